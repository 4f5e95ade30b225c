import { expect, it } from 'vitest';
import { entryName } from '../../../src/providers/containers.js';
import { newStage } from './stage.js';

it('never deletes or rewrites an entry, not for a removal, a rollback or an instance that is behind', async () => {
  const { start, startProxied, storage } = newStage();
  const [service, behind] = [await startProxied(), start()];
  const etagOf = async (revision) => (await storage.journal.getBlobClient(entryName(revision)).getProperties()).etag;
  await behind.set({ area: 'a' }, { area: 'b' });
  await service.ok('DELETE', '/areas/a');
  const etags = [await etagOf(1), await etagOf(2)];

  // It takes revision 2 to be free.
  expect(await behind.set({ area: 'c' })).toMatchObject({ revision: 3 });
  await service.ok('POST', '/rollback', { revision: 0 });
  await service.ok('POST', '/reconcile');

  expect(service.proxy.calls.filter((call) => /^DELETE .*-journal/.test(call))).toEqual([]);
  expect([await etagOf(1), await etagOf(2)]).toEqual(etags);
  expect((await start().read('/history')).map(({ revision }) => revision)).toEqual([4, 3, 2, 1]);
});

it('reports an old entry that somebody deleted, and a new instance does not give its number out again', async () => {
  const { start, storage } = newStage();
  const writer = start();
  for (const n of [1, 2, 3]) await writer.set({ area: 'a', config: { n } });
  await storage.journal.deleteBlob(entryName(2));

  const service = start();
  expect((await service('GET', '/areas/a?revision=2')).body).toMatchObject({ status: 500, code: 'journal_damaged' });
  expect(await service.set({ area: 'b' })).toMatchObject({ revision: 4 });
});
