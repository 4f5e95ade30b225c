/** In a rolling upgrade, a newer release commits an entry that a warm instance of this one cannot read. */
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { blobProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';
import { newStorage, storageProxy } from '../../support/storage.js';

const ENTRY = '{"format":99,"layout":"unknown"}\n';
const proxy = await storageProxy();
afterAll(proxy.close);
const isStale = ({ headers }) => 'concentrate-stale' in headers;

async function warmInstance(maxStaleMs) {
  const storage = newStorage();
  const call = inProcess({ provider: blobProvider({ ...storage, storage: proxy.storage }), maxStaleMs });
  onTestFinished(() => call.service.close());
  await call.set({ area: 'app', config: { n: 1 } }, { area: 'unread', config: { n: 2 } });
  const { etag } = (await call('GET', '/areas/app')).headers;
  const entry = storage.journal.getBlockBlobClient('999999999997-2.jsonl');
  const upgrade = () => entry.upload(ENTRY, ENTRY.length, { metadata: { index: btoa('{"format":99}') } });
  return { call, storage, etag, entry, upgrade };
}

it('serves what it has as stale, on every protocol, and says why once', async () => {
  const { call, upgrade } = await warmInstance(0);
  await upgrade();
  const paths = ['/areas/app', '/areas/unread', '/areas/app?revision=1', '/kv?label=app', '/spring/app/default'];
  for (const path of [...paths, '/history']) {
    const answer = await call('GET', path);
    expect([path, answer.status, isStale(answer), answer.headers['concentrate-revision']]).toEqual([
      path,
      200,
      true,
      '1',
    ]);
  }
  expect(call.logs.filter((line) => !line.startsWith('info'))).toEqual([
    expect.stringMatching(/^error .*format 99.*Upgrade.*marked stale/),
  ]);
});

it('says why at /health', async () => {
  const { call, upgrade } = await warmInstance(0);
  await upgrade();
  expect(await call.read('/health')).toEqual({ status: 'stale', detail: expect.stringMatching(/format 99.*Upgrade/) });
});

it('sends a client elsewhere for what only the newer entry may have', async () => {
  const { call, upgrade } = await warmInstance(0);
  await upgrade();
  for (const path of ['/areas/app?minRevision=2', '/areas/app?revision=2', '/areas/new']) {
    expect(await call('GET', path)).toMatchObject({ status: 503, headers: { 'retry-after': '1' } });
  }
});

it('refuses writes, dry runs and reconciles, and changes nothing in storage', async () => {
  const { call, upgrade, storage } = await warmInstance(0);
  await upgrade();
  await storage.upload('app.json', { area: 'app', config: { n: 'of the newer release' } });
  await call.read('/areas/app');
  const calls = await proxy.during(async () => {
    for (const request of [
      ['PATCH', '/areas/app', { n: 3 }],
      ['PATCH', '/areas/app', { n: 1 }],
      ['PATCH', '/areas/app?dryRun=true', { n: 3 }],
      ['DELETE', '/areas/unread'],
      ['POST', '/reconcile'],
      ['POST', '/erase', { text: 'a long enough text' }],
    ]) {
      expect([request, (await call(...request)).body.code]).toEqual([request, 'unsupported_format']);
    }
  });
  // An attempt at the next entry is conditional, and finds it taken.
  expect(calls.filter((each) => !/^(GET|HEAD)|-2\.jsonl/.test(each))).toEqual([]);
  expect(await call.read('/areas/app')).toEqual({ n: 1 });
});

it('checks once in each interval, however many read', async () => {
  const { call, upgrade } = await warmInstance(500);
  await upgrade();
  await expect.poll(async () => isStale(await call('GET', '/areas/app')), { timeout: 10_000 }).toBe(true);
  const began = performance.now();
  const calls = await proxy.during(async () => {
    for (let n = 0; n < 100; n++) {
      await Promise.all([call.read('/areas/app'), call('GET', '/areas/app?minRevision=2'), sleep(10)]);
    }
  });
  const intervals = Math.ceil((performance.now() - began) / 500);
  expect(calls.length).toBeGreaterThan(0);
  expect(calls.length).toBeLessThanOrEqual(intervals);
});

it('ends a long poll with a 304, marked stale', async () => {
  const { call, upgrade, etag } = await warmInstance(100);
  const poll = () => call('GET', '/areas/app?wait=1', undefined, { 'if-none-match': etag });
  const [during] = await Promise.all([poll(), upgrade()]);
  const after = await poll();
  expect([during.status, after.status, isStale(after)]).toEqual([304, 304, true]);
});

it('goes on as before if the journal is put back', async () => {
  const { call, upgrade, entry } = await warmInstance(0);
  await upgrade();
  await call.read('/areas/app');
  await entry.delete();
  await expect.poll(() => call.read('/health'), { timeout: 10_000 }).toEqual({ status: 'ok' });
  expect(await call.ok('PATCH', '/areas/app', { n: 3 })).toEqual({ n: 3 });
});
