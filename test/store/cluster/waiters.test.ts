import { expect, it } from 'vitest';
import { startCluster, times } from './cluster.js';

/** Half of this is the room that a busy machine has. */
const MAX_STALE_MS = 3000;
const WAITERS = 25;

it("tells other instances' waiters of a change within 1.5 intervals, with one check an interval for all", async () => {
  const [app, server, writer] = (await startCluster(MAX_STALE_MS)).instances;
  await writer.set({ area: 'base', config: { n: 1 } }, { area: 'app', extend: 'base' });
  const wait = async (instance, etag) => {
    const answer = await instance('GET', '/areas/app?wait=30', undefined, { 'if-none-match': etag });
    return { ...answer, at: performance.now() };
  };
  const watchers = await Promise.all(
    [app, server].map(async (instance) => {
      const { etag } = (await instance('GET', '/areas/app')).headers;
      const { proxy } = instance;
      const checked = new Promise((resolve) => {
        proxy.fault = () => void resolve();
      });
      return { proxy, checked, callsBefore: proxy.calls.length, answers: times(WAITERS, () => wait(instance, etag)) };
    }),
  );

  // The worst moment for a change is just after a check.
  await Promise.all(watchers.map(({ checked }) => checked));
  await writer.ok('PATCH', '/areas/base', { n: 2 });
  const changedAt = performance.now();

  for (const { proxy, callsBefore, answers } of watchers) {
    for (const { status, body, at } of await answers) {
      expect({ status, body }).toEqual({ status: 200, body: { n: 2 } });
      expect(at - changedAt).toBeLessThan(1.5 * MAX_STALE_MS);
    }
    // One check finds nothing. The next finds the change, and then that it is the last. A slow write allows one more.
    expect(proxy.calls.length - callsBefore).toBeLessThanOrEqual(4);
  }
});
