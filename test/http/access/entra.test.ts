import { UnsecuredJWT } from 'jose';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { createClient } from '../../../src/index.js';
import { serve } from '../../../src/server.js';
import { unpackZip } from '../../deploy/unpack.js';
import { api } from '../../support/api.js';
import { startFunctionApp } from '../../support/processes.js';
import {
  API_URI,
  CLIENT_ID,
  claimsOf,
  OID,
  OTHER_TENANT,
  sign,
  signingKey,
  startIssuer,
  TENANT,
} from './entra-issuer.js';

const [current, next] = await Promise.all([signingKey('current'), signingKey('next')]);
const STRANGER = 'bbbbbbbb-7777-4777-8777-777777777777';
const GRANTS = [
  { name: 'admin', key: 'admin-key', write: ['*'] },
  { name: 'orders-app', oid: OID.toUpperCase(), write: ['orders'] },
  { name: 'readers', role: 'Config.Read', read: ['*'] },
];

let issuer;
let server;
let env;
let logs;

async function as(claims, key = current) {
  return api(server.url).as(await sign(key, claims));
}

function pass(seconds: number): void {
  vi.setSystemTime(Date.now() + seconds * 1000);
}

beforeEach(async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  issuer = await startIssuer([current]);
  env = {
    CONCENTRATE_PROVIDER: 'memory',
    CONCENTRATE_KEYS: JSON.stringify(GRANTS),
    CONCENTRATE_ENTRA_TENANT: TENANT,
    CONCENTRATE_ENTRA_AUDIENCE: `${CLIENT_ID},${API_URI}`,
    CONCENTRATE_ENTRA_AUTHORITY: `${issuer.url}/`,
  };
  logs = [];
  server = await serve({ env, port: 0, log: (_, line) => logs.push(line) });
  await api(server.url)
    .as('admin-key')
    .set({ area: 'orders', config: { pool: 5 } }, { area: 'billing' });
});

afterEach(async () => {
  vi.useRealTimers();
  issuer.close();
  await server.close();
});

describe.each([1, 2] as const)('a v%i token', (version) => {
  test("has the rights of its object id's grant, and writes under that grant's name", async () => {
    const app = await as(claimsOf(version));
    expect(await app.ok('PATCH', '/areas/orders', { pool: 6 })).toEqual({ pool: 6 });
    expect((await app.read('/history'))[0].author).toBe('orders-app');
    expect((await app('GET', '/areas/billing')).status).toBe(403);
  });

  test("has the rights of its role's grant", async () => {
    const reader = await as({ ...claimsOf(version), oid: STRANGER, roles: ['Other', 'Config.Read'] });
    expect(await reader.read('/areas')).toEqual(['billing', 'orders']);
    expect((await reader('DELETE', '/areas/orders')).status).toBe(403);
  });

  test('has the rights of every grant that it matches', async () => {
    const both = await as({ ...claimsOf(version), roles: ['Config.Read'] });
    expect(await both.read('/areas/billing')).toEqual({});
    expect(await both.ok('PATCH', '/areas/orders', { pool: 7 })).toEqual({ pool: 7 });
  });

  test('gets 403 if it matches no grant', async () => {
    const stranger = await as({ ...claimsOf(version), oid: STRANGER, roles: ['config.read'] });
    expect((await stranger('GET', '/areas')).body).toMatchObject({ status: 403, code: 'forbidden' });
  });

  test.each([
    ['expired', () => sign(current, { ...claimsOf(version), exp: Date.now() / 1000 - 120 }), 'expired'],
    ['unsigned', () => new UnsecuredJWT(claimsOf(version)).encode(), 'not signed'],
    ['for another audience', () => sign(current, { ...claimsOf(version), aud: STRANGER }), 'another audience'],
    ['from another tenant', () => sign(current, claimsOf(version, OTHER_TENANT)), 'another tenant'],
  ])('gets 401 if it is %s, and appears in neither the answer nor the log', async (_, make, reason) => {
    const token = await make();
    const { status, headers, text } = await api(server.url).as(token)('GET', '/areas/orders');
    expect([status, headers['www-authenticate']]).toEqual([401, expect.stringMatching(/^Bearer/)]);
    expect(text).toContain(reason);
    expect(logs.at(-1)).toContain('401');
    expect(text + logs.join()).not.toContain(token.split('.')[1]);
  });

  test('works through a key rollover, until its own key is withdrawn', async () => {
    const status = async (key) => (await (await as(claimsOf(version), key))('GET', '/areas/orders')).status;
    expect([await status(current), await status(next)]).toEqual([200, 401]);
    issuer.keys = [current, next];
    pass(10);
    expect([await status(next), await status(current)]).toEqual([200, 200]);
    issuer.keys = [next];
    pass(3601);
    expect([await status(next), await status(current)]).toEqual([200, 401]);
  });
});

test('while the issuer is down, a token gets 503 until Retry-After has passed, and keys still work', async () => {
  const app = await as(claimsOf(2));
  issuer.down = true;
  const { body, headers } = await app('GET', '/areas/orders');
  expect(body).toMatchObject({ status: 503, code: 'issuer_unavailable' });
  expect(await app.as('admin-key').read('/areas/orders')).toEqual({ pool: 5 });
  issuer.down = false;
  pass(Number(headers['retry-after']));
  expect(await app.read('/areas/orders')).toEqual({ pool: 5 });
});

test('the client signs in to the packaged Function App with a credential and no key', async () => {
  const app = await startFunctionApp({ ...env, WEBSITE_SITE_NAME: 'concentrate-test' }, await unpackZip());
  const getToken = async (scope) => ({
    token: await sign(current, { ...claimsOf(1), aud: String(scope).replace('/.default', '') }),
    expiresOnTimestamp: Date.now() + 3_600_000,
  });
  const client = createClient({ url: app.url, credential: { getToken }, scope: `${API_URI}/.default` });
  await client.set({ area: 'orders', config: { pool: 8 } });
  expect(await client.get('orders')).toEqual({ pool: 8 });
  await app.stop();
});
