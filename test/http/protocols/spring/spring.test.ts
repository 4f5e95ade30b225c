import cloudConfig from 'cloud-config-client';
import { describe, expect, onTestFinished, test } from 'vitest';
import { api, inProcess } from '../../../support/api.js';
import { startFunctionApp } from '../../../support/processes.js';
import { newStorage, storageProxy } from '../../../support/storage.js';

const areas = (configs) => Object.entries(configs).map(([area, config]) => ({ area, config }));
const sourceAt = async (call, path: string) => (await call.read(`/spring/${path}`)).propertySources[0].source;

async function overlay(...set) {
  const call = inProcess();
  await call.set(...set);
  return sourceAt(call, 'shop/a');
}

describe('precedence', () => {
  test('each area beats those after it in the order of Spring', async () => {
    const order = ['shop-b', 'application-b', 'shop-a', 'application-a', 'shop', 'application'];
    const call = inProcess();
    await call.set(...order.map((area) => ({ area, config: { winner: area } })));
    for (const area of order) {
      expect(await sourceAt(call, 'shop/a,b')).toEqual({ winner: area });
      await call.ok('DELETE', `/areas/${area}`);
    }
  });

  test('of two apps the later wins, and a profile beats both', async () => {
    const call = inProcess();
    await call.set(...areas({ one: { x: 1, y: 1 }, two: { x: 2, y: 2 }, 'one-a': { y: 3 } }));
    expect(await sourceAt(call, 'one,two/a')).toEqual({ x: 2, y: 3 });
  });

  test('the answer has one source, even when no area exists', async () => {
    expect(await inProcess().read('/spring/shop/a%2Cb')).toEqual({
      name: 'shop',
      profiles: ['a', 'b'],
      label: null,
      version: '0',
      propertySources: [{ name: 'shop-a,b', source: {} }],
    });
  });

  test('too many profiles are refused', async () => {
    const { status, body } = await inProcess()('GET', `/spring/shop/${'p,'.repeat(129)}`);
    expect([status, body.code]).toEqual([422, 'too_many_layers']);
  });
});

describe('flattening', () => {
  test('scalars keep their types, and what is empty is as Spring sends it', async () => {
    const config = { n: 8, s: '8', on: false, l: [{ a: [1] }], nil: null, none: [], section: {}, text: '${x}' };
    expect(await overlay({ area: 'shop', config })).toEqual({
      n: 8,
      s: '8',
      on: false,
      'l[0].a[0]': 1,
      nil: '',
      none: '',
      text: '${x}',
    });
  });

  test.each([
    [{ a: { b: 1, c: 1 } }, { 'a.b': 2 }, { 'a.b': 2, 'a.c': 1 }],
    [{ 'a.b': 1 }, { a: { b: 2 } }, { 'a.b': 2 }],
    [{ l: [{ n: 1, m: 1 }, { n: 2 }] }, { l: [{ n: 9 }] }, { 'l[0].n': 9 }],
    [{ a: { l: [1, 2] } }, { 'a.l[0]': 9 }, { 'a.l[0]': 9 }],
    [{ 'a.l': [1, 2] }, { a: { l: 'x,y' } }, { 'a.l': 'x,y' }],
    [{ a: { x: 1 } }, { a: null }, { a: '', 'a.x': 1 }],
    [{ a: { b: 1 } }, { a: { b: { c: 2 } } }, { 'a.b': 1, 'a.b.c': 2 }],
    [{ a: 1 }, { a: {} }, { a: 1 }],
    [{ db: { 'max-pool': 5, root: 1 } }, { DB: { maxPool: 9, ROOT: 2 } }, { 'DB.maxPool': 9, 'DB.ROOT': 2 }],
    [{ 'my-list': [1, 2] }, { my_list: [3] }, { 'my_list[0]': 3 }],
    [
      { 'm[Key]': 1, 'm[a.b]': 1 },
      { 'm[key]': 2, 'm.a.b': 2 },
      { 'm[Key]': 1, 'm[a.b]': 1, 'm[key]': 2, 'm.a.b': 2 },
    ],
    [{ 'e[404]': 1, 'e[500]': 1 }, { 'e[500]': 2 }, { 'e[404]': 1, 'e[500]': 2 }],
    [{}, { h: { Key: 1, key: 2 } }, { 'h.Key': 1, 'h.key': 2 }],
    [{ 'level.org.x': 'DEBUG' }, { 'level.org': 'WARN' }, { 'level.org.x': 'DEBUG', 'level.org': 'WARN' }],
    [{}, { a: { b: 1 }, 'a.b': 2 }, { 'a.b': 2 }],
    [{}, JSON.parse('{"__proto__":1}'), JSON.parse('{"__proto__":1}')],
  ])('%j under %j gives %j', async (lower, upper, expected) => {
    expect(await overlay(...areas({ shop: lower, 'shop-a': upper }))).toEqual(expected);
  });
});

describe('inheritance', () => {
  test("an area brings its parents, and a shared parent does not hide a lower area's values", async () => {
    const source = await overlay(
      { area: 'base', config: { inherited: 1, x: 'base' } },
      { area: 'application', extend: 'base', config: { x: 'application', y: 'application' } },
      { area: 'shop', extend: 'base', config: { y: 'shop' } },
      { area: 'application-a', config: { y: 'application-a' } },
      { area: 'shop-a', extend: 'shop' },
    );
    expect(source).toEqual({ inherited: 1, x: 'application', y: 'application-a' });
  });

  test("a value replaces a section of the area's own ancestors, as in any area", async () => {
    const source = await overlay(
      { area: 'base', config: { db: { url: 'u' }, log: 'on' } },
      { area: 'shop', extend: 'base' },
      { area: 'shop-a', extend: 'shop', config: { db: null, log: { level: 1 } } },
    );
    expect(source).toEqual({ db: '', 'log.level': 1 });
  });

  test('unset hides a key below in either spelling, and no key that only starts alike', async () => {
    const source = await overlay(
      { area: 'application', config: { 'db.user': 'u', 'db.hosts': ['h'], dbx: 1 } },
      { area: 'shop', config: { db: { pool: 1 } } },
      { area: 'shop-a', unset: ['/db'], config: { db: { url: 'x' } } },
    );
    expect(source).toEqual({ dbx: 1, 'db.url': 'x' });
  });

  test("the classic merge holds for an area's parents, but not between Spring's areas", async () => {
    const call = inProcess({ merge: 'classic' });
    await call.set(...areas({ base: { db: { gone: 1 } }, application: { db: { shared: 1 } } }), {
      area: 'shop',
      extend: 'base',
      config: { db: { own: 1 } },
    });
    expect(await sourceAt(call, 'shop/a')).toEqual({ 'db.shared': 1, 'db.own': 1 });
  });
});

test('the label is a revision, or a name for the latest', async () => {
  const call = inProcess();
  await call.set(...areas({ shop: { n: 1 } }));
  await call.set(...areas({ shop: { n: 2 }, 'shop-a': { m: 2 } }));
  const past = await call('GET', '/spring/shop/a/1');
  expect(past.body).toMatchObject({ label: '1', version: '1' });
  expect([past.body.propertySources[0].source, past.headers['concentrate-revision']]).toEqual([{ n: 1 }, '1']);
  for (const label of ['main', 'master']) expect(await sourceAt(call, `shop/a/${label}`)).toEqual({ n: 2, m: 2 });
  for (const label of ['3', 'develop']) expect((await call('GET', `/spring/shop/a/${label}`)).status).toBe(404);
});

describe('access', () => {
  const [admin, shop, prod] = ['admin', 'shop', 'prod'].map((name) => `${name}-key-0123456789abcdef`);
  const grants = [
    { name: 'admin', key: admin, write: ['*'] },
    { name: 'shop', key: shop, read: ['shop'] },
    { name: 'prod', key: prod, read: ['shop-prod'] },
  ];

  test('an area that the caller may not read looks the same as one that is not there', async () => {
    const [withHidden, without] = [inProcess({ grants }), inProcess({ grants })];
    await withHidden
      .as(admin)
      .set(...areas({ shop: { a: 1 }, 'shop-prod': { b: 1 }, application: { c: 1 }, bank: {} }));
    await without.as(admin).set(...areas({ shop: { a: 1 } }));
    for (const [path, status] of [
      ['/spring/shop/prod', 200],
      ['/spring/bank/prod', 403],
      ['/spring/shop,bank/prod', 403],
    ]) {
      const answer = await withHidden.as(shop)('GET', path);
      expect(answer.status).toBe(status);
      expect(answer).toEqual(await without.as(shop)('GET', path));
    }
    expect(withHidden.logs).toContain('warn /spring left out shop-prod, application, which shop may not read.');
  });

  test("a grant on one profile's area gives that area as it resolves", async () => {
    const call = inProcess({ grants });
    await call.as(admin).set({ area: 'shop', config: { a: 1 } }, { area: 'shop-prod', extend: 'shop' });
    expect(await sourceAt(call.as(prod), 'shop/prod')).toEqual({ a: 1 });
    expect((await call('GET', '/spring/shop/prod')).status).toBe(401);
  });
});

test('cloud-config-client reads from the Function App on Azurite, also while storage is down', async () => {
  const [proxy, key] = [await storageProxy(), 'spring-key-0123456789abcdef'];
  onTestFinished(() => proxy.close());
  const app = await startFunctionApp({
    ...newStorage().env,
    CONCENTRATE_STORAGE: proxy.storage,
    CONCENTRATE_MAX_STALE_MS: '0',
    CONCENTRATE_KEYS: JSON.stringify([{ name: 'app', key, write: ['*'] }]),
  });
  const call = api(app.url).as(key);
  await call.set(
    ...areas({
      shop: { server: { port: 0, shutdown: 'graceful' }, hosts: ['a', 'b'] },
      'shop-docker': { 'server.port': 8081, hosts: ['c'] },
      'shop-default': { local: true },
    }),
  );
  const load = (options) =>
    cloudConfig.load({ endpoint: `${app.url}/spring`, name: 'shop', auth: { user: 'any', pass: key }, ...options });
  const expected = { server: { port: 8081, shutdown: 'graceful' }, hosts: ['c'] };
  expect((await load({ profiles: ['eu', 'docker'], label: 'main' })).toObject()).toEqual(expected);
  expect((await load({})).properties).toMatchObject({ 'server.port': 0, local: true });

  proxy.fault = () => 'refuse';
  const [known, unknown] = await Promise.all(['shop', 'other'].map((name) => call('GET', `/spring/${name}/docker`)));
  expect(known.body.propertySources[0].source['server.port']).toBe(8081);
  expect([known.headers['concentrate-stale'], unknown.status]).toEqual([expect.any(String), 503]);
});
