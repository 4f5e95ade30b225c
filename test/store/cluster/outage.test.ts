import { beforeAll, expect, it } from 'vitest';
import { startCluster, timed } from './cluster.js';

let instances;
beforeAll(async () => {
  ({ instances } = await startCluster(0));
  await instances[0].set({ area: 'warm', config: { n: 1 } }, { area: 'written' });
});

it.each([
  ['refuses every call', 'refuse', 1],
  ['answers no call', 'hang', 2],
])('serves what it knows, refuses the rest in time and recovers, when storage %s', async (_, fault, coldAt) => {
  const [warm, cold] = [instances[0], instances[coldAt]];
  await warm.read('/areas/warm');
  for (const { proxy } of [warm, cold]) proxy.fault = () => fault;

  const reads = [await timed(() => warm('GET', '/areas/warm'))];
  const refusals = Promise.all([
    ...[1, 2, 3, 4].map((n) => timed(() => warm('PATCH', '/areas/written', { [`${fault}${n}`]: true }))),
    timed(() => cold('PATCH', '/areas/written', { cold: true })),
    timed(() => cold('GET', '/areas/warm')),
    timed(() => cold('GET', '/areas/missing')),
    timed(() => warm('GET', '/areas/missing')),
  ]);
  while (reads.length < 21) reads.push(await timed(() => warm('GET', '/areas/warm')));
  for (const { status, body, headers, ms } of reads) {
    expect({ status, body }).toEqual({ status: 200, body: { n: 1 } });
    expect(Number(headers['concentrate-stale'])).toBeGreaterThan(0);
    expect(ms).toBeLessThan(2000);
  }
  // A read that waits for storage at all does so for 250 ms.
  expect(reads.filter(({ ms }) => ms >= 250).length).toBeLessThan(reads.length / 2);

  for (const [n, { status, body, headers, ms }] of (await refusals).entries()) {
    expect([status, body.code, body.written]).toEqual([503, 'storage_unavailable', n < 5 ? 'none' : undefined]);
    expect(headers['retry-after']).toBe('1');
    expect(ms).toBeLessThan(10_000);
  }

  for (const { proxy } of [warm, cold]) proxy.fault = () => undefined;
  for (const instance of [warm, cold]) {
    await expect.poll(async () => (await instance('GET', '/health')).body.status, { timeout: 15_000 }).toBe('ok');
  }
  expect(await warm.read('/areas/written')).toEqual({});
  const { revision } = await warm.set({ area: `after-${fault}` });
  expect(await cold.read(`/areas/after-${fault}?minRevision=${revision}`)).toEqual({});
});
