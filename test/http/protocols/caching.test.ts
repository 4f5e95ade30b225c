/** What the protocols cost, and what they say when an instance is behind or storage is down. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Core, unrouted } from '../../../src/http/core.js';
import { blobProvider, memoryProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';
import { root } from '../../support/processes.js';
import { newStorage, storageProxy } from '../../support/storage.js';

const APP = { area: 'app', config: { a: 1, b: 2 }, flags: { dark: true } };
const AS_APP = { authorization: 'HMAC-SHA256 Credential=app:any&SignedHeaders=host&Signature=AA==' };
const OFREP = '/areas/app/ofrep/v1/evaluate/flags';

async function onAzurite(maxStaleMs) {
  const proxy = await storageProxy();
  onTestFinished(proxy.close);
  const { container } = newStorage();
  const instance = () => inProcess({ provider: blobProvider({ storage: proxy.storage, container }), maxStaleMs });
  const call = instance();
  await call.set(APP);
  return { proxy, call, instance };
}

test('a warm read makes no storage call and logs nothing, nor does a key or a label that is missing', async () => {
  const { proxy, instance } = await onAzurite(60_000);
  const call = instance();
  const round = async () => [
    ...(await Promise.all(
      ['/kv', '/kv?label=Staging', '/kv/a', '/kv/none', '/kv/a?label=Staging'].map((path) =>
        call('GET', path, undefined, AS_APP),
      ),
    )),
    ...(await Promise.all([OFREP, `${OFREP}/dark`, `${OFREP}/none`].map((path) => call('POST', path, {})))),
  ];
  expect((await round()).map(({ status }) => status)).toEqual([200, 200, 200, 404, 404, 200, 200, 404]);
  expect(await proxy.during(round)).toEqual([]);
  expect(call.logs).toEqual([]);
});

test("a warm list is the cached bytes, at once, and callers' own filters share the cache's bound", async () => {
  const provider = memoryProvider();
  await inProcess({ provider }).set(APP);
  const core = new Core({ provider, loopback: true, maxStaleMs: 60_000, cacheMb: 0.1 });
  const get = (query) => core.route(unrouted(new Request(`http://localhost/kv?label=app${query}`)), vi.fn());
  const { body } = await get('');
  expect(get('').body).toBe(body);
  for (let n = 0; n < 200; n++) await get(`&key=${n}`);
  expect(get('&key=199').status).toBe(200);
  expect(get('&key=0')).toBeInstanceOf(Promise);
});

test("an item's ETag changes with that item alone", async () => {
  const call = inProcess();
  const etags = async (config) => {
    await call.set({ area: 'app', config });
    return (await call.read('/kv?label=app')).items.map(({ etag }) => etag);
  };
  const [a, b] = await etags({ a: 1, b: 2 });
  expect(await etags({ a: 1, b: '2' })).toEqual([a, expect.not.stringMatching(b)]);
});

test('a Sync-Token makes an instance catch up, and one from a store that is gone does no harm', async () => {
  const { call, instance } = await onAzurite(60_000);
  const behind = instance();
  const aAt = async (token) => (await behind('GET', '/kv/a?label=app', undefined, { 'sync-token': token })).body.value;
  expect(await aAt('nonsense')).toBe('1');
  await call.ok('PATCH', '/areas/app', { a: 3 });
  const [token] = (await call('GET', '/kv?label=app')).headers['sync-token'].split(';');
  expect([await aAt(''), await aAt(`other=AA==,${token}`), await aAt(`rev=${btoa('99')}`)]).toEqual(['1', '3', '3']);
});

test('an outage is never an empty list or a missing key of an area that is not known', async () => {
  const { proxy, call, instance } = await onAzurite(0);
  const get = (path, from = call) => from('GET', path, undefined, AS_APP);
  const [{ text }] = await Promise.all([get('/kv'), get('/kv?label=Staging')]);
  proxy.fault = () => 'refuse';
  expect(await get('/kv')).toMatchObject({ text, headers: { 'concentrate-stale': expect.any(String) } });
  const refusals = await Promise.all([
    ...['/kv?label=Staging', '/kv/a?label=Staging', '/snapshots/app@2', '/kv?snapshot=app@2'].map((path) => get(path)),
    get('/kv', instance()),
    instance()('POST', `${OFREP}/dark`, {}),
  ]);
  for (const { status, body } of refusals)
    expect([status, body.code, body.written]).toEqual([503, 'storage_unavailable', undefined]);
});

test("a user's own route wins over each of them", async () => {
  const own = (route, methods) => ({ route, methods, handle: () => ({ body: 'mine' }) });
  const call = inProcess({
    routes: [own('kv/{name}'), own('snapshots/{id}'), own('areas/{a}/ofrep/{*rest}', ['POST'])],
  });
  const answers = [call('GET', '/kv/a'), call('GET', '/snapshots/a'), call('POST', OFREP, {})];
  expect((await Promise.all(answers)).map(({ text }) => text)).toEqual(['mine', 'mine', 'mine']);
  expect((await call.read('/kv')).items).toEqual([]);
});

test.each(['appconfig.kvset+json; charset', 'onFeatureEvaluated'])(
  'the app loads the code with %s only when it is needed',
  (text) => {
    const folder = join(root, 'dist/app');
    const read = (file) => readFileSync(join(folder, file), 'utf8');
    const atStart = new Set(['index.mjs']);
    for (const file of atStart)
      for (const [, chunk] of read(file).matchAll(/(?:from|import)\s*"\.\/([^"]+)"/g)) atStart.add(chunk);
    const holders = readdirSync(folder).filter((file) => file.endsWith('.mjs') && read(file).includes(text));
    expect(holders).not.toEqual([]);
    expect(holders.filter((file) => atStart.has(file))).toEqual([]);
  },
);
