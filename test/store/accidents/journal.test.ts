import { describe, expect, it } from 'vitest';
import { entryName } from '../../../src/providers/containers.js';
import { blobProvider } from '../../../src/server.js';
import { newStage } from '../hazards/stage.js';

const REFUSED = { status: 503, code: 'storage_unavailable', written: 'none' };

/** A warm instance at revision 4, and a way to copy its journal and to put a copy in its place. */
async function setUp(options) {
  const stage = newStage();
  const { journal } = stage.storage;
  const warm = stage.start(undefined, options);
  const entries = async () => {
    const found = [];
    for await (const { name, metadata } of journal.listBlobsFlat({ includeMetadata: true })) {
      found.push({ name, metadata, bytes: await journal.getBlobClient(name).downloadToBuffer() });
    }
    return found;
  };
  const restore = async (copy) => {
    await journal.deleteIfExists();
    await journal.create();
    for (const { name, metadata, bytes } of copy) {
      await journal.getBlockBlobClient(name).upload(bytes, bytes.length, { metadata });
    }
  };
  for (const n of [1, 2]) await warm.set({ area: 'a', config: { n } });
  const older = await entries();
  for (const n of [3, 4]) await warm.set({ area: 'a', config: { n } });
  return { ...stage, journal, warm, older, entries, restore };
}

async function expectHeldBack(warm, cause) {
  for (const [method, path, body] of [
    ['PATCH', '/areas/a', { n: 5 }],
    ['POST', '/areas', { area: 'b' }],
    ['POST', '/reconcile'],
  ]) {
    expect((await warm(method, path, body)).body).toMatchObject({ ...REFUSED, detail: expect.stringMatching(cause) });
  }
  expect(await warm('GET', '/areas/a')).toMatchObject({
    body: { n: 4 },
    headers: { 'concentrate-revision': '4', 'concentrate-stale': expect.any(String) },
  });
  expect(warm.logs.join('\n')).toMatch(/Reads are served from revision 4, marked stale/);
}

it('does not make a deleted journal again, and goes on when it has been restored', async () => {
  const { warm, journal, entries, restore } = await setUp();
  const whole = await entries();
  await journal.delete();
  await expectHeldBack(warm, /container .* is missing/);
  expect(await journal.exists()).toBe(false);

  await restore(whole);
  expect(await warm.ok('PATCH', '/areas/a', { n: 5 })).toEqual({ n: 5 });
  await expect.poll(() => warm.read('/health')).toEqual({ status: 'ok' });
});

it.each([0, 5])('commits nothing on a new journal that another instance has begun, and added %i to', async (more) => {
  const { warm, journal, start, entries } = await setUp();
  await journal.delete();
  const cold = start();
  await cold.read('/areas/a');
  for (let n = 0; n < more; n++) await cold.set({ area: 'a', config: { other: n } });
  const before = await entries();
  await expectHeldBack(warm, /no longer has revision 4/);
  expect(await entries()).toEqual(before);
});

it('commits nothing on an older journal, marks even a cached answer stale, and says so at /health', async () => {
  const { warm, journal, older, restore, storage } = await setUp({ maxStaleMs: 3_600_000 });
  await warm.read('/areas/a');
  await restore(older);
  await expectHeldBack(warm, /no longer has revision 4/);
  expect(await warm.read('/health')).toEqual({ status: 'stale', detail: expect.stringContaining('Restore it') });
  expect(await journal.getBlobClient(entryName(5)).exists()).toBe(false);
  expect(JSON.parse(await storage.download('a.json')).config).toEqual({ n: 4 });
});

it('does not follow an older journal once other instances have written past its own revision', async () => {
  const { warm, older, restore, start } = await setUp();
  await restore(older);
  const cold = start();
  for (const other of [1, 2, 3]) await cold.set({ area: 'a', config: { other } });
  await expectHeldBack(warm, /no longer has revision 4/);
});

it("serves no other journal's document from the place where its own was", async () => {
  const { storage, start, older, restore } = await setUp();
  const unread = start(undefined, { maxStaleMs: 3_600_000 });
  await unread.read('/areas');
  await restore(older);
  await storage.upload('a.json', { config: { n: 7 } });
  expect(await start().set({ area: 'a', config: { n: 8 } })).toMatchObject({ revision: 4 });
  expect((await unread('GET', '/areas/a')).body).toMatchObject({ status: 503 });
});

describe('with createContainers: false', () => {
  const strict = ({ start, storage }) => start(blobProvider({ ...storage, createContainers: false }));

  it('a missing journal is an outage, and no container is made', async () => {
    const stage = await setUp();
    await stage.journal.delete();
    const cold = strict(stage);
    for (const request of [
      ['GET', '/areas'],
      ['GET', '/areas/a'],
      ['GET', '/health'],
      ['POST', '/areas', { area: 'b' }],
    ]) {
      expect((await cold(...request)).status).toBe(503);
    }
    expect(await stage.journal.exists()).toBe(false);
  });

  it('missing areas are read from the journal, and nothing is written', async () => {
    const stage = await setUp();
    await stage.storage.areas.delete();
    const cold = strict(stage);
    expect(await cold.read('/areas/a')).toEqual({ n: 4 });
    expect((await cold('GET', '/areas/unknown')).status).toBe(503);
    expect((await cold('POST', '/reconcile')).body).toMatchObject(REFUSED);
    expect((await cold('PATCH', '/areas/a', { n: 5 })).body).toMatchObject(REFUSED);
    expect(await stage.storage.areas.exists()).toBe(false);
  });

  it('a store works once both containers are there', async () => {
    const stage = newStage();
    await stage.storage.journal.create();
    expect((await strict(stage)('GET', '/areas')).status).toBe(503);
    await stage.storage.areas.create();
    expect(await strict(stage).set({ area: 'a' })).toMatchObject({ revision: 1 });
  });
});
