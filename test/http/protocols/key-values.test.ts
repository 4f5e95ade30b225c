/** App Configuration's protocol on the wire, on both hosts. */
import { beforeAll, describe, expect, test } from 'vitest';
import { createClient } from '../../../src/index.js';
import { api } from '../../support/api.js';
import { startFunctionApp, startServe } from '../../support/processes.js';
import { GRANTS, KEY } from './service.js';

const ODD_KEYS = ['a/b', '50%2F', 'é?#+ &', 'x,y*', 'back\\slash', '/rooted'];
const signed = (id, between = '&') => ({
  authorization: `HMAC-SHA256 ${[`Credential=${id}`, 'SignedHeaders=x-ms-date;host', 'Signature=AA=='].join(between)}`,
});

describe.each([
  ['the Function App', startFunctionApp],
  ['concentrate serve', startServe],
])('on %s', (_, start) => {
  let host;
  let admin;
  const get = (path, id = `orders:${KEY}`, headers = {}) =>
    api(host.url)('GET', path, undefined, { ...signed(id), ...headers });
  const valuesAt = async (...args) => {
    const { status, body } = await get(...args);
    return status === 200
      ? Object.fromEntries(body.items.map(({ key, value }) => [key, value]))
      : `${status} ${body.code}`;
  };

  beforeAll(async () => {
    const grants = [
      ...GRANTS,
      { name: 'narrow', key: 'narrow-key', read: ['orders', 'orders-test'] },
      { name: 'odd', key: 'a:b&c, d=', read: ['orders'] },
    ];
    host = await start({ CONCENTRATE_PROVIDER: 'memory', CONCENTRATE_KEYS: JSON.stringify(grants) });
    admin = api(host.url).as('admin-key');
    await admin.set(
      { area: 'orders', config: { db: { host: 'a', pool: 5 } } },
      { area: 'orders-prod', extend: 'orders', config: { db: { host: 'b' } }, flags: { dark: true } },
      { area: 'orders-Gone' },
      { area: 'café', config: { a: 'b' } },
      { area: 'odd', config: Object.fromEntries(ODD_KEYS.map((key) => [key, key])) },
    );
    await admin.ok('DELETE', '/areas/orders-Gone');
  });

  const ORDERS = { 'db:host': 'a', 'db:pool': '5' };
  const PROD = { ...ORDERS, 'db:host': 'b', '.appconfig.featureflag/dark': '{"id":"dark","enabled":true}' };

  test.each([
    [`orders:${KEY}`, '%00', ORDERS],
    [`orders:${KEY}`, '', ORDERS],
    [`orders:${KEY}`, 'PROD', PROD],
    [`orders:${KEY}`, 'Staging', {}],
    [`orders:${KEY}`, 'no/name', {}],
    [`orders:${KEY}`, 'gone', '404 area_not_found'],
    [`nowhere:${KEY}`, '%00', '404 area_not_found'],
    [`nowhere:${KEY}`, 'prod', '404 area_not_found'],
    [`caf%C3%A9:${KEY}`, '%00', { a: 'b' }],
    [`caf%E9:${KEY}`, '%00', '400 invalid_request'],
    [KEY, 'orders-prod', PROD],
    [KEY, 'nowhere', '404 area_not_found'],
    [KEY, '../x', '404 area_not_found'],
    [KEY, '%00', {}],
    ['orders:a:b&c, d=', '%00', ORDERS],
    [':a:b&c, d=', 'orders', ORDERS],
    ['orders:narrow-key', 'Test', {}],
    ['orders:narrow-key', 'prod', '403 forbidden'],
    ['orders:narrow-key', 'staging', '403 forbidden'],
    ['orders:wrong-key', '%00', '401 unauthorized'],
    [`${KEY}:orders`, '%00', '401 unauthorized'],
  ])('the Id %s with the label %s gives %j, cold and warm', async (id, label, expected) => {
    for (const _ of [1, 2]) expect(await valuesAt(`/kv?api-version=1.0&key=*&label=${label}`, id)).toEqual(expected);
  });

  test("Go's header and a bearer key work too", async () => {
    expect(await valuesAt('/kv?$Select=key,value&tags=', '', signed(`orders:${KEY}`, ', '))).toEqual(ORDERS);
    expect((await admin.read('/kv?label=orders')).items).toHaveLength(2);
  });

  test('a refusal does not tell how a hidden area is spelt', async () => {
    expect((await get('/kv?label=PROD', 'orders:narrow-key')).body.message).toContain('may not read orders-PROD.');
  });

  test.each([
    ['key=db:host', ['db:host']],
    ['key=db', []],
    ['key=DB:*', []],
    ['key=db:p*,db:host,db:*', ['db:host', 'db:pool']],
    ['key=db:host&key=db:pool', ['db:host', 'db:pool']],
    ['key=.appconfig.featureflag/*', ['.appconfig.featureflag/dark']],
    ['key=/application/*', ['/application/db.host', '/application/db.pool']],
  ])('%s selects %j', async (query, keys) => {
    expect(Object.keys(await valuesAt(`/kv?label=prod&${query}`))).toEqual(keys);
  });

  test.each([
    ['/kv?tags=a%3Db', 'no tags'],
    ['/kv?after=x', '"after" is not served'],
    ['/kv?Label=prod', '"Label" is not served'],
    ['/kv?label=*', 'one label'],
    ['/kv?label=a&label=b', 'one label'],
    ['/kv?key=*host', 'prefixes'],
    ['/kv?key=a%5C&label=staging', 'backslash'],
    [`/kv?key=${'a,'.repeat(40)}`, 'limit of 32'],
    ['/kv/db:host?key=a', '"key" is not served'],
    ['/kv?snapshot=orders@1&label=prod', 'takes no label'],
    ['/kv?snapshot=release-1', '<area>@<revision>'],
    ['/snapshots/release-1', '<area>@<revision>'],
    ['/kv', 'Accept-Datetime', { 'accept-datetime': 'Sat, 12 May 2018 02:10:00 GMT' }],
  ])('%s is a 400 that says %s', async (path, reason, headers) => {
    const { status, body } = await get(path, undefined, headers);
    expect([status, body.message]).toEqual([400, expect.stringContaining(reason)]);
  });

  test.each(ODD_KEYS)('the key %s can be read alone and by a filter', async (key) => {
    const filter = encodeURIComponent(key.replace(/[\\*,]/g, '\\$&'));
    const { items } = (await get(`/kv?key=${filter}&label=odd`, KEY)).body;
    const one = await get(`/kv/${encodeURIComponent(key)}?label=odd`, KEY);
    expect(one.body).toEqual({ key, value: key, label: 'odd', content_type: null, etag: expect.any(String), tags: {} });
    expect([items, one.headers.etag]).toEqual([[one.body], `"${one.body.etag}"`]);
  });

  test("a key's slashes need no escapes", async () => {
    expect((await get('/kv/.appconfig.featureflag/dark?label=prod')).body.value).toContain('dark');
    expect((await get('/kv//application/db.pool')).body.value).toBe('5');
  });

  test('a list has its ETag twice, its 304 has none, and both have a Sync-Token', async () => {
    const { headers, body } = await get('/kv');
    expect(headers).toMatchObject({ etag: `"${body.etag}"`, 'sync-token': 'rev=Mg==;sn=2' });
    for (const known of [body.etag, headers.etag]) {
      const again = await get('/kv', undefined, { 'if-none-match': known, 'sync-token': 'rev=Mg==' });
      expect([again.status, again.headers.etag, again.headers['sync-token']]).toEqual([
        304,
        undefined,
        'rev=Mg==;sn=2',
      ]);
    }
    const head = await api(host.url)('HEAD', '/kv', undefined, signed(`orders:${KEY}`));
    expect([head.status, head.headers.etag, head.text]).toEqual([200, headers.etag, '']);
  });

  test.each([
    ['orders-Gone@1', KEY, 200],
    ['orders-Gone@2', KEY, 404],
    ['orders@99', KEY, 404],
    ['orders-prod@1', 'narrow-key', 403],
    ['nowhere@1', 'narrow-key', 403],
  ])('the snapshot %s, for %s, is a %i', async (name, id, status) => {
    for (const path of [`/snapshots/${name}`, `/kv?snapshot=${name}`])
      expect((await get(path, id)).status).toBe(status);
  });

  test.each(['PUT /kv/a', 'DELETE /kv/a%2Fb', 'POST /kv', 'PUT /snapshots/a', 'PATCH /snapshots/a'])(
    '%s is a 405 that says how to write',
    async (line) => {
      const { status, headers, body } = await admin(...line.split(' '), {});
      expect([status, headers.allow, body.message]).toEqual([
        405,
        'GET, HEAD',
        expect.stringContaining('concentrate apply'),
      ]);
    },
  );

  test('the client has a call for each route', async () => {
    const client = createClient({ url: host.url, key: KEY });
    expect((await client.keyValues('orders-prod', { key: 'db:h*' })).items).toMatchObject([{ value: 'b' }]);
    expect((await client.keyValues('orders-Gone', { revision: 1 })).items).toEqual([]);
    expect(await client.keyValue('odd', 'a/b')).toMatchObject({ value: 'a/b' });
    expect(await client.snapshot('café', 1)).toMatchObject({ name: 'café@1', status: 'ready' });
    expect(await client.evaluateFlag('orders-prod', 'dark', { targetingKey: 'ada' })).toMatchObject({ value: true });
    expect((await client.evaluateFlags('orders-prod')).flags).toMatchObject([{ key: 'dark', value: true }]);
    await expect(client.evaluateFlag('orders', 'dark')).rejects.toMatchObject({ code: 'not_found', status: 404 });
    await expect(client.keyValue('orders', '..')).rejects.toMatchObject({ code: 'invalid_request' });
  });

  test('no key has reached the log', () => {
    expect(host.output()).toContain('401 unauthorized');
    expect(host.output()).not.toMatch(new RegExp(`${KEY}|narrow-key|wrong-key`));
  });
});
