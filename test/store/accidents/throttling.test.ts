import { expect, it } from 'vitest';
import { unavailable } from '../../../src/providers/provider.js';
import { blobProvider, memoryProvider } from '../../../src/server.js';
import { Chance } from '../../simulation/chance.js';
import { inProcess } from '../../support/api.js';
import { BLOB_WRITE, newStage } from '../hazards/stage.js';

const wide = (count) => Array.from({ length: count }, (_, n) => ({ area: `wide${n}` }));

it('makes the writes that follow an apply of 1,000 areas, while 15% of calls are answered ServerBusy', async () => {
  const { startProxied, storage } = newStage();
  const instances = [await startProxied(), await startProxied()];
  const chance = new Chance(1);
  for (const { proxy } of instances) proxy.fault = () => (chance.happens(0.15) ? 'busy' : undefined);
  await instances[0].set(...wide(1000));
  const statuses = [];
  for (let n = 0; n < 28; n++) statuses.push((await instances[n % 2]('PATCH', `/areas/wide${n}`, { n })).status);
  expect(statuses.filter((status) => status === 200).length).toBeGreaterThanOrEqual(27);
  expect(await storage.blobNames()).toHaveLength(1000);
}, 180_000);

/** Instances on one store in memory. `gate` comes before each write of a blob, and `written` counts those. */
function counted(gate = () => {}) {
  const provider = memoryProvider();
  const { write } = provider.areas;
  const store = { written: 0, provider, start: () => inProcess({ provider }) };
  provider.areas.write = async (writes, revision) => {
    for (const { name } of writes) await gate(name, store.written++);
    return write(writes, revision);
  };
  return store;
}

const busy = () => Promise.reject(unavailable('503 ServerBusy.'));

it('outlasts failures that even the tries of a call do not, if they are scattered', async () => {
  const store = counted((_, n) => n % 10 === 9 && n < 600 && busy());
  await store.start().set(...wide(600));
  expect(await store.provider.areas.list()).toHaveLength(600);
});

it('goes on from where the blobs of a wide apply stopped, on another instance', async () => {
  let down = true;
  const store = counted((_, n) => down && n >= 900 && busy());
  await store.start().set(...wide(1000));
  [down, store.written] = [false, 0];
  await store.start().ok('PATCH', '/areas/wide0', { n: 1 });
  expect(store.written).toBeLessThan(200);
  expect(await store.provider.areas.list()).toHaveLength(1000);
});

it('lets other writers wait for the blobs of a wide apply, and not upload them again', async () => {
  const { storage, start, startProxied } = newStage();
  const others = [await startProxied(), await startProxied(), await startProxied()];
  // The uploads are only counted, so that a busy machine cannot make them look stalled.
  const provider = blobProvider(storage);
  provider.areas.write = ({ length }) => new Promise((resolve) => setTimeout(resolve, 10 * Math.ceil(length / 16), []));
  const applying = start(provider).set(...wide(3000));
  await expect.poll(() => start().read('/areas/wide0'), { timeout: 20_000 }).toEqual({});
  await Promise.all([applying, ...others.map((other, n) => other.set({ area: `own${n}` }))]);
  const uploads = others.flatMap(({ proxy }) => proxy.calls.filter((call) => BLOB_WRITE.test(call)));
  expect(uploads.filter((call) => call.includes('wide'))).toEqual([]);
});
