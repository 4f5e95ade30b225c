import { expect, it } from 'vitest';
import { memoryProvider } from '../../../src/server.js';
import { systemClock } from '../../../src/store/clock.js';
import { Store } from '../../../src/store/store.js';
import { inProcess } from '../../support/api.js';

it('counts freshness from when a check asked, not from when its answer came', async () => {
  const provider = memoryProvider();
  const other = inProcess({ provider });
  await other.set({ area: 'a' });
  let now = 0;
  let onTheWayBack;
  const read = async (...args) => {
    const answer = await provider.journal.read(...args);
    await onTheWayBack?.();
    return answer;
  };
  const slow = { ...provider, journal: { ...provider.journal, read } };
  const store = new Store({ provider: slow, maxStaleMs: 1000, clock: { ...systemClock, now: () => now } });
  const revision = async () => (await store.view(() => {})).snapshot.revision;
  await revision();

  now = 2000;
  onTheWayBack = async () => {
    onTheWayBack = undefined;
    await other.set({ area: 'b' });
    now = 2900;
  };
  expect(await revision()).toBe(1);
  now = 3100;
  expect(await revision()).toBe(2);
});
