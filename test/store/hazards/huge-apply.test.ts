import { expect, it } from 'vitest';
import { blobProvider, memoryProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';
import { newStorage } from '../../support/storage.js';

const KIB = 1024;

/** What a cold instance asks of `provider` to read one area. It may not write. */
async function coldRead({ journal, areas }, name) {
  const cost = { calls: 0, bytes: 0 };
  const metered =
    (call) =>
    async (...args) => {
      const result = await call(...args);
      cost.calls++;
      cost.bytes += (result?.bytes ?? result?.hint ?? result)?.length ?? 0;
      return result;
    };
  const provider = {
    journal: { newest: metered(journal.newest), read: metered(journal.read) },
    areas: { read: metered(areas.read) },
  };
  return { config: await inProcess({ provider, maxStaleMs: 3_600_000 }).read(`/areas/${name}`), ...cost };
}

function hugeApply(count, bytes) {
  const bulk = Array.from({ length: count }, (_, n) => ({ area: `bulk${n}`, config: { text: 'x'.repeat(bytes) } }));
  return [...bulk, { area: 'small', config: { n: 1 } }];
}

it('reads only the index and its own area after an apply of thousands of areas', async () => {
  const provider = memoryProvider();
  await inProcess({ provider }).set(...hugeApply(3000, 2 * KIB));
  const { config, calls, bytes } = await coldRead(provider, 'small');
  expect({ config, calls }).toEqual({ config: { n: 1 }, calls: 3 });
  expect(bytes).toBeLessThan(3000 * 100);
});

it('reads its own area by range, and leaves the rest alone, if the writer died before it wrote the blobs', async () => {
  const provider = blobProvider(newStorage());
  const dying = { ...provider, areas: { ...provider.areas, write: () => Promise.reject(new Error('Stopped.')) } };
  await inProcess({ provider: dying }).set(...hugeApply(6, 900 * KIB));
  const { config, calls, bytes } = await coldRead(provider, 'small');
  expect({ config, calls }).toEqual({ config: { n: 1 }, calls: 3 });
  expect(bytes).toBeLessThan(2 * KIB);
});
