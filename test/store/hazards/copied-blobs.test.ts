import { beforeAll, expect, it } from 'vitest';
import { newStage } from './stage.js';

/** Its blobs have the revisions 1 (`early`) and 5 (`late`) in their metadata. */
const source = newStage();
beforeAll(async () => {
  const service = source.start();
  await service.set({ area: 'early', config: { from: 'source' } });
  for (const n of [2, 3, 4, 5]) await service.set({ area: 'late', extend: 'early', config: { n } });
});

async function copyTo({ storage }) {
  for (const name of await source.storage.blobNames()) {
    const { metadata } = await source.storage.areas.getBlobClient(name).getProperties();
    expect(metadata.revision).toBe(name === 'early.json' ? '1' : '5');
    await storage.upload(name, await source.storage.download(name), { metadata });
  }
}

it('makes a working store of copies whose revisions it has not reached', async () => {
  const target = newStage();
  await copyTo(target);
  const service = target.start();
  const answer = { body: { from: 'source', n: 5 }, headers: { 'concentrate-revision': '1' } };
  expect(await service('GET', '/areas/late')).toMatchObject(answer);

  await service.ok('PATCH', '/areas/late', { n: 6 });
  expect(await target.blobConfig('late')).toEqual({ n: 6 });
  expect(await target.start().ok('POST', '/reconcile')).toMatchObject({ revision: 2, changes: [] });
});

it('takes in a copy whose revision is older than the removal of its name, and one laid over its own blob', async () => {
  const target = newStage();
  const service = target.start();
  await service.set({ area: 'early' }, { area: 'late' });
  await service.ok('DELETE', '/areas/early');
  await copyTo(target);

  expect((await service.ok('POST', '/reconcile')).changes).toEqual([
    { area: 'early', action: 'create' },
    { area: 'late', action: 'update' },
  ]);
  expect(await target.start().read('/areas/late')).toEqual({ from: 'source', n: 5 });
});
