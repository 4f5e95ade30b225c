import { expect, it } from 'vitest';
import { newStage } from './stage.js';

it.each([
  ['has the old blob in hand', 'pauseAfter'],
  ['has yet to fetch the blob', 'pauseBefore'],
])('a read that %s when a write passes it answers for its own revision, and spoils no cache', async (_, pause) => {
  const { start, startPausable } = newStage();
  await start().set({ area: 'base', config: { n: 1 } }, { area: 'app', extend: 'base' });
  const service = startPausable({ maxStaleMs: 3_600_000 });
  await service.read('/areas/app/definition');

  const paused = service[pause]('read');
  const slow = service('GET', '/areas/app');
  const resume = await paused;
  await start().ok('PATCH', '/areas/base', { n: 2 });
  expect(await service.read('/areas/app?minRevision=2')).toEqual({ n: 2 });
  resume();

  expect(await slow).toMatchObject({ body: { n: 1 }, headers: { 'concentrate-revision': '1' } });
  expect(await service.read('/areas/app')).toEqual({ n: 2 });
  expect(await service.read('/areas/base')).toEqual({ n: 2 });
});
