/** Routes whose answer depends on how a host hands over a path or a header. */
import { OFREPProvider } from '@openfeature/ofrep-provider';
import { OpenFeature } from '@openfeature/server-sdk';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createClient } from '../../../src/client/client.js';
import { api, inProcess } from '../../support/api.js';
import { startFunctionApp, startServe } from '../../support/processes.js';
import { GRANTS, KEY } from './service.js';

const KEYS = ['50/', '50%2F', '50%2f', 'a/b/c', 'a/b%2Fc', 'x.y/(z)', '%41', 'A', '%25', '%', '%252F', 'p/../A'];
const ROOT = '/ofrep/v1/evaluate/flags';

afterAll(() => OpenFeature.close());

describe.each([
  ['the Function App', startFunctionApp],
  ['concentrate serve', startServe],
])('on %s', (name, start) => {
  let host;
  let admin;
  let shop;
  beforeAll(async () => {
    const grants = [...GRANTS, { name: 'shop', key: 'shop-key', read: ['shop'] }];
    host = await start({ CONCENTRATE_PROVIDER: 'memory', CONCENTRATE_KEYS: JSON.stringify(grants) });
    [admin, shop] = ['admin-key', 'shop-key'].map((key) => api(host.url).as(key));
    await admin.set(
      { area: 'odd', config: Object.fromEntries(KEYS.map((key) => [key, key])) },
      { area: 'shop', flags: { dark: true, old: false, 'team/beta': true } },
      { area: 'café', flags: { dark: false } },
    );
  });

  test("/kv/{key} gives no other key's value", async () => {
    const refused = [];
    for (const key of KEYS) {
      const { status, body } = await admin('GET', `/kv/${encodeURIComponent(key)}?label=odd`);
      if (status === 200) expect(body.value).toBe(key);
      else refused.push([key, status, body.detail.includes('/kv?key=')]);
    }
    const blurred = name === 'the Function App' ? KEYS.slice(0, 5) : [];
    expect(refused).toEqual(blurred.map((key) => [key, 400, true]));
  });

  test('a key that is repeated in the query is exact', async () => {
    const client = createClient({ url: host.url, key: KEY });
    expect((await client.keyValue('odd', '50%2F')).value).toBe('50%2F');
    await expect(client.keyValue('odd', 'x.y%2F(z)')).rejects.toMatchObject({ status: 404 });
    expect((await admin.read('/kv/50%2F?label=odd&key=50%2F')).value).toBe('50/');
    expect((await admin('GET', '/kv/50%2F?label=odd&key=A')).status).toBe(400);
    await expect(client.evaluateFlag('shop', 'team%2Fbeta')).rejects.toMatchObject({ code: 'invalid_request' });
  });

  test.each([
    ['GET', '/areas/%2573hop', 404],
    ['GET', '/areas/%2573hop/definition', 404],
    ['GET', '/areas/shop%252Fdefinition', 404],
    ['GET', '/spring/%2573hop/default', 404],
    ['GET', '/snapshots/%2573hop@1', 404],
    ['GET', '/kv?label=%2573hop', 404],
    ['GET', '/kv?label=odd&LABEL=shop', 400],
    ['POST', `/areas/shop${ROOT}/%2564ark`, 404],
    ['POST', '/areas/%2573hop/flags', 404],
  ])('%s %s is not taken for another name', async (method, path, status) => {
    expect((await admin(method, path, method === 'POST' ? { context: {} } : undefined)).status).toBe(status);
  });

  test('/ff is an empty list for any key and filter, whose ETag outlasts writes', async () => {
    const path = '/ff?api-version=2026-05-01-preview&name=*&label=%00&tags=a%3Db';
    const { status, body, headers } = await shop('GET', path);
    expect([status, body]).toEqual([200, { items: [], etag: JSON.parse(headers.etag) }]);
    const { revision } = await admin.set({ area: 'other', flags: { dark: true } });
    const again = await shop('GET', path, undefined, {
      'if-none-match': headers.etag,
      'sync-token': headers['sync-token'],
    });
    expect([again.status, again.headers.etag]).toEqual([304, undefined]);
    expect(again.headers['sync-token']).toContain(`sn=${revision}`);
    expect((await shop('HEAD', path)).headers.etag).toBe(headers.etag);
    expect((await api(host.url)('GET', path)).status).toBe(401);
    expect((await admin('PUT', path, {})).status).toBe(405);
  });

  test("OpenFeature's provider finds its area at the root", async () => {
    const headers = [
      ['X-API-Key', 'shop-key'],
      ['Concentrate-Area', 'shop'],
    ];
    await OpenFeature.setProviderAndWait(name, new OFREPProvider({ baseUrl: host.url, headers }));
    const client = OpenFeature.getClient(name);
    expect(await client.getBooleanValue('team/beta', false)).toBe(true);
    expect(await client.getBooleanDetails('old', true)).toMatchObject({ value: false, reason: 'STATIC' });
  });

  test("at the root, one area's answer is not another's, nor is it kept or shared with a page", async () => {
    const ask = (area, more = {}) => admin('POST', ROOT, {}, { 'concentrate-area': area, ...more });
    const { headers } = await ask('shop', { origin: 'https://app.example' });
    expect(headers['cache-control']).toBe('no-store');
    expect(headers).not.toHaveProperty('access-control-allow-origin');
    expect((await ask('shop', { 'if-none-match': headers.etag })).status).toBe(304);
    expect((await ask('caf%C3%A9', { 'if-none-match': headers.etag })).body.flags).toMatchObject([{ value: false }]);
  });

  test.each([
    [undefined, 400],
    ['shop, shop', 400],
    ['caf%E9', 400],
    ['odd', 403],
    ['nowhere', 403],
  ])('Concentrate-Area: %s is refused', async (area, expected) => {
    const { status, body } = await shop('POST', `${ROOT}/dark`, {}, area ? { 'concentrate-area': area } : {});
    expect([status, body.key, body.errorCode]).toEqual([expected, 'dark', 'GENERAL']);
  });

  test('a chunked evaluation is served, or refused with its cause', async () => {
    const headers = { 'x-api-key': KEY, 'concentrate-area': 'shop' };
    const body = new Blob(['{"context":{}}']).stream();
    const answer = await (
      await fetch(`${host.url}${ROOT}/dark`, { method: 'POST', headers, body, duplex: 'half' })
    ).json();
    expect(answer).toMatchObject(
      name === 'the Function App' ? { errorDetails: expect.stringContaining('chunked') } : { value: true },
    );
  });
});

test.each([
  ['GET', 'ff'],
  ['POST', 'ofrep/v1/evaluate/flags'],
  ['POST', 'areas/a/flags'],
])("a user's own route for %s /%s keeps working", async (method, route) => {
  const service = inProcess({ routes: [{ route, methods: [method], handle: () => ({ jsonBody: 'mine' }) }] });
  expect(await service.ok(method, `/${route}`)).toBe('mine');
});
