import { expect, it } from 'vitest';
import { BLOB_WRITE, newStage } from './stage.js';

const FIRST = [{ area: 'changed', config: { n: 1 } }, { area: 'removed' }];
const SECOND = { set: [{ area: 'changed', config: { n: 2 } }, { area: 'created' }], remove: ['removed'] };

it('a reconcile finishes a revision whose blobs were never written, and does not undo it', async () => {
  const { start, startProxied, storage, authors, blobConfig } = newStage();
  const writer = await startProxied();
  await writer.set(...FIRST);
  writer.proxy.fault = (call) => (BLOB_WRITE.test(call) ? 'refuse' : undefined);
  await writer.ok('POST', '/apply', SECOND);
  expect(await storage.blobNames()).toEqual(['changed.json', 'removed.json']);

  expect(await start().ok('POST', '/reconcile')).toMatchObject({ revision: 2, changes: [], rejected: [] });
  expect(await storage.blobNames()).toEqual(['changed.json', 'created.json']);
  expect(await blobConfig('changed')).toEqual({ n: 2 });
  expect(await authors()).toEqual(['local', 'local']);
});

it('a reconcile does not take the writes that pass it for edits', async () => {
  const { start, startPausable, authors } = newStage();
  const [writer, reconciler] = [start(), startPausable()];
  await writer.set(...FIRST);

  const beforeListing = reconciler.pauseBefore('list');
  const reconciled = reconciler.ok('POST', '/reconcile');
  const list = await beforeListing;
  await writer.ok('POST', '/apply', SECOND);
  const afterReading = reconciler.pauseAfter('read');
  list();
  const judge = await afterReading;
  await writer.ok('POST', '/rollback', { revision: 1 });
  judge();

  expect(await reconciled).toMatchObject({ changes: [], rejected: [] });
  expect(await authors()).toEqual(['local', 'local', 'local']);
});
