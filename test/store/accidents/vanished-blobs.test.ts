import { describe, expect, it } from 'vitest';
import { unavailable } from '../../../src/providers/provider.js';
import { blobProvider, customProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';
import { newStage } from '../hazards/stage.js';

const names = (count, stem = 'area') => Array.from({ length: count }, (_, n) => `${stem}${String(n).padStart(3, '0')}`);
const areas = (count, stem) => names(count, stem).map((area) => ({ area, config: { area } }));

async function storeOf(count) {
  const stage = newStage();
  const service = stage.start();
  await service.set(...areas(count));
  const deleteBlobs = (gone) => Promise.all(gone.map((name) => stage.storage.areas.deleteBlob(`${name}.json`)));
  const expectWhole = async (...more) => {
    const all = [...names(count), ...more].sort();
    expect(await stage.start().read('/areas')).toEqual(all);
    expect(await stage.storage.blobNames()).toEqual(all.map((name) => `${name}.json`));
  };
  return { ...stage, service, deleteBlobs, expectWhole };
}

/** An instance whose writes of area blobs go through `gate`, which is told how many it has made. */
function gated({ storage, start }, gate) {
  const provider = blobProvider(storage);
  const { write } = provider.areas;
  let made = 0;
  provider.areas.write = async (writes, revision) => {
    const conflicts = [];
    for (const one of writes) {
      await gate(made++);
      conflicts.push(...(await write([one], revision)));
    }
    return conflicts;
  };
  return start(provider);
}

describe.each([3, 40])('when all %i blobs are deleted', (count) => {
  it.each([1, 60])('they are restored, though %i areas are created first', async (created) => {
    const { service, deleteBlobs, expectWhole } = await storeOf(count);
    await deleteBlobs(names(count));
    await service.set(...areas(created, 'new'));
    expect((await service.ok('POST', '/reconcile')).changes).toEqual([]);
    await expectWhole(...names(created, 'new'));
  });

  it('they are restored, though a read takes in other uploads first', async () => {
    const { service, storage, deleteBlobs, expectWhole } = await storeOf(count);
    await deleteBlobs(names(count));
    for (const name of names(8, 'up')) await storage.upload(`${name}.json`, {});
    await service.read('/areas/up000');
    await service.ok('POST', '/reconcile');
    await expectWhole(...names(8, 'up'));
  });
});

it('finishes a repair that was cut short, on another instance, however few are left', async () => {
  const store = await storeOf(40);
  await store.deleteBlobs(names(40));
  const failing = gated(store, (made) => made >= 37 && Promise.reject(unavailable('503 ServerBusy.')));
  expect((await failing('POST', '/reconcile')).status).toBe(503);
  await expect.poll(async () => (await store.storage.blobNames()).length).toBe(37);
  expect((await store.start().ok('POST', '/reconcile')).changes).toEqual([]);
  await store.expectWhole();
});

it('removes nothing on an instance that reconciles during a repair', async () => {
  const store = await storeOf(40);
  await store.deleteBlobs(names(40));
  let resume;
  const held = new Promise((resolve) => {
    resume = resolve;
  });
  const repairing = gated(store, (made) => made >= 37 && held).ok('POST', '/reconcile');
  await expect.poll(async () => (await store.storage.blobNames()).length, { timeout: 20_000 }).toBe(37);
  expect((await store.start().ok('POST', '/reconcile')).changes).toEqual([]);
  resume();
  await repairing;
  await store.expectWhole();
});

it('restores the rest of a deletion that is still going on during the repair', async () => {
  const store = await storeOf(40);
  await store.deleteBlobs(names(40).slice(3));
  await gated(store, (made) => made === 0 && store.deleteBlobs(names(3))).ok('POST', '/reconcile');
  expect((await store.service.ok('POST', '/reconcile')).changes).toEqual([]);
  await store.expectWhole();
});

it('says what it took for an accident, once, and afterwards removes a few areas as before', async () => {
  const { service, deleteBlobs } = await storeOf(40);
  await deleteBlobs(names(11));
  const { changes, rejected } = await service.ok('POST', '/reconcile');
  expect([changes, rejected.map(({ area }) => area)]).toEqual([[], names(11)]);
  expect(service.logs.filter((line) => line.includes('allowRemovals'))).toEqual([`error ${rejected[0].detail}`]);

  await deleteBlobs(names(10));
  expect((await service.ok('POST', '/reconcile')).changes).toEqual(
    names(10).map((area) => ({ area, action: 'remove' })),
  );
});

it('removes any number with allowRemovals, and its dry run restores and removes nothing', async () => {
  const { service, storage, deleteBlobs } = await storeOf(40);
  await deleteBlobs(names(40));
  expect((await service.ok('POST', '/reconcile?dryRun=true')).rejected).toHaveLength(40);
  expect((await service.ok('POST', '/reconcile?dryRun=true&allowRemovals=true')).changes).toHaveLength(40);
  expect([await storage.blobNames(), await service.read('/areas')]).toEqual([[], names(40)]);
  expect(await service.ok('POST', '/reconcile?allowRemovals=true')).toMatchObject({ revision: 2, rejected: [] });
  expect(await service.read('/areas')).toEqual([]);
  expect((await service('POST', '/apply?allowRemovals=true', {})).body.code).toBe('invalid_request');
});

it("restores the areas that a user's own provider suddenly lacks", async () => {
  const rows = new Map(areas(5).map((area) => [area.area, area]));
  const provider = customProvider({
    get: (name) => (name === undefined ? [...rows.keys()] : rows.get(name)),
    set: (area) => rows.set(area.area, area),
    remove: (name) => rows.delete(name),
  });
  const service = inProcess({ provider, maxStaleMs: 0 });
  await service.read('/areas');
  rows.clear();
  expect(await service.read('/areas')).toEqual(names(5));
  await service.ok('POST', '/reconcile');
  expect([...rows.keys()]).toEqual(names(5));
});
