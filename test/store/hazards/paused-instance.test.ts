import { expect, it } from 'vitest';
import { blobProvider } from '../../../src/server.js';
import { newStage } from './stage.js';

/** Commits a write on an instance that then sleeps, before its blobs are written, until `wake` is called. */
async function commitAndSleep(stage, ...request) {
  const sleeper = stage.startPausable();
  const paused = sleeper.pauseBefore('write');
  const answered = sleeper.ok(...request);
  const resume = await paused;
  return () => {
    resume();
    return answered;
  };
}

it('does not write an old blob over a newer one', async () => {
  const stage = newStage();
  const other = stage.start();
  await other.set({ area: 'a', config: { n: 1 } });
  const wake = await commitAndSleep(stage, 'PATCH', '/areas/a', { n: 2 });
  await other.ok('PATCH', '/areas/a', { n: 3 });
  expect(await wake()).toEqual({ n: 2 });
  expect(await stage.blobConfig('a')).toEqual({ n: 3 });
});

it('does not delete the blob of an area that was created again', async () => {
  const stage = newStage();
  const other = stage.start();
  await other.set({ area: 'a', config: { n: 1 } });
  const wake = await commitAndSleep(stage, 'DELETE', '/areas/a');
  await other.set({ area: 'a', config: { n: 1 } });
  await wake();
  expect(await stage.blobConfig('a')).toEqual({ n: 1 });
});

it.each([
  ['creation', 'POST', '/areas', { area: 'b' }, 'b', 'a.json'],
  ['update', 'PATCH', '/areas/a', { n: 2 }, 'a', undefined],
])('leaves no blob when it finishes the %s of an area since removed', async (_, method, path, body, name, left) => {
  const stage = newStage();
  const other = stage.start();
  await other.set({ area: 'a' });
  const wake = await commitAndSleep(stage, method, path, body);
  await other.ok('DELETE', `/areas/${name}`);
  await wake();
  expect(await stage.storage.blobNames()).toEqual(left ? [left] : []);
  expect((await stage.start()('GET', `/areas/${name}`)).status).toBe(404);
});

it('never serves a blob that lands after its area was removed and its writer died, and a reconcile deletes it', async () => {
  const { storage, start, authors } = newStage();
  const service = start();
  await service.set({ area: 'kept' }, { area: 'gone' });
  const { areas } = blobProvider(storage);
  const content = await areas.read('gone');
  await service.ok('DELETE', '/areas/gone');
  expect(await areas.write([{ name: 'gone', replaces: undefined, content }], 1)).toEqual([]);

  expect((await start()('GET', '/areas/gone')).status).toBe(404);
  expect(await service.ok('POST', '/reconcile')).toMatchObject({ changes: [], rejected: [] });
  expect(await storage.blobNames()).toEqual(['kept.json']);
  expect(await authors()).toEqual(['local', 'local']);
});
