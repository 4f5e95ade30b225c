import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { parseGrants } from '../../../src/host/parse-grants.js';
import { serve } from '../../../src/server.js';
import { api, inProcess } from '../../support/api.js';
import { CLIENT_ID, claimsOf, OID, sign, signingKey, startIssuer, TENANT } from './entra-issuer.js';

beforeEach(() => vi.useFakeTimers({ toFake: ['Date'], now: new Date('2030-01-01T00:00:00Z') }));
afterEach(() => vi.useRealTimers());

/** It asks to wait for longer than a test may take. */
async function longPoll(caller) {
  const { etag } = (await caller('GET', '/areas/a')).headers;
  return caller('GET', '/areas/a?wait=60', undefined, { 'if-none-match': etag });
}

test('a key holds until its time, in whichever way it is sent', async () => {
  const service = inProcess({
    grants: [
      { name: 'ci', key: 'old', read: ['*'], expires: '2030-01-01T02:00+01:00' },
      { name: 'ci', key: 'new', read: ['*'] },
    ],
  });
  const ways = [{ authorization: 'Bearer old' }, { 'x-api-key': 'old' }, { authorization: `Basic ${btoa('a:old')}` }];
  vi.setSystemTime('2030-01-01T00:59:59.999Z');
  for (const headers of ways) expect((await service('GET', '/whoami', undefined, headers)).status).toBe(200);
  vi.setSystemTime('2030-01-01T01:00:00Z');
  for (const headers of ways) {
    const { status, text } = await service('GET', '/whoami', undefined, headers);
    expect([status, text]).toEqual([401, expect.stringContaining('The grant of ci expired at 2030-01-01T01:00:00Z.')]);
  }
  expect((await service.as('old')('GET', '/whoami', undefined, { 'x-api-key': 'new' })).status).toBe(200);
});

test('a long poll ends when its grant does, and so never gets a later write', async () => {
  const grants = [{ name: 'ci', key: 'old', write: ['*'], expires: '2030-01-01T00:00:00.050Z' }];
  const caller = inProcess({ grants }).as('old');
  await caller.set({ area: 'a' });
  expect((await longPoll(caller)).status).toBe(304);
});

test('a service whose only grant has expired starts, and stays closed', async () => {
  const service = inProcess({ grants: [{ name: 'ci', key: 'old', read: ['*'], expires: '2020-01-01T00:00:00Z' }] });
  expect((await service('GET', '/whoami')).status).toBe(401);
});

test('of the grants that match an Entra token, the unexpired hold', async () => {
  const key = await signingKey('current');
  const issuer = await startIssuer([key]);
  onTestFinished(() => void issuer.close());
  const env = {
    CONCENTRATE_PROVIDER: 'memory',
    CONCENTRATE_KEYS: JSON.stringify([
      { name: 'on-call', oid: OID, write: ['*'], expires: '2030-01-01T00:10:00Z' },
      { name: 'readers', role: 'Read', read: ['*'], expires: '2030-01-01T00:20:00Z' },
    ]),
    CONCENTRATE_ENTRA_TENANT: TENANT,
    CONCENTRATE_ENTRA_AUDIENCE: CLIENT_ID,
    CONCENTRATE_ENTRA_AUTHORITY: issuer.url,
  };
  const server = await serve({ env, port: 0, log: () => {} });
  onTestFinished(() => server.close());
  const caller = api(server.url).as(await sign(key, { ...claimsOf(2), roles: ['Read'] }));
  await caller.set({ area: 'a' });
  vi.setSystemTime('2030-01-01T00:09:59.950Z');
  expect((await longPoll(caller)).status).toBe(304);
  vi.setSystemTime('2030-01-01T00:15:00Z');
  expect((await caller('DELETE', '/areas/a')).status).toBe(403);
  expect(await caller.read('/whoami')).toMatchObject({ name: 'readers' });
  vi.setSystemTime('2030-01-01T00:25:00Z');
  const { status, text } = await caller('GET', '/areas/a');
  expect([status, text]).toEqual([401, expect.stringContaining('readers expired at 2030-01-01T00:20:00Z')]);
});

test.each([
  'soon',
  '',
  '2030-01-31',
  '2030-01-31T00:00:00',
  '2030-02-30T00:00:00Z',
  '2030-13-01T00:00Z',
  1900000000,
  null,
])('the settings are refused if expires is %j', (expires) => {
  const value = [{ name: 'ci', key: 'k', expires }];
  expect(() => parseGrants({ value, name: 'CONCENTRATE_KEYS' })).toThrow(/grant 1.*a zone in "expires"/);
});
