import { expect, it } from 'vitest';
import { outlastFullDisk } from '../../../src/providers/file/full-disk.js';
import { unavailable } from '../../../src/providers/provider.js';
import { memoryProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';

async function onFullDisk() {
  const provider = memoryProvider();
  await provider.areas.write([{ name: 'a', content: { bytes: Buffer.from('{"config": {"n": 1}}') } }], 0);
  const disk = { full: true };
  const create = (...entry) =>
    disk.full ? Promise.reject(unavailable('ENOSPC', { code: 'ENOSPC' })) : provider.journal.create(...entry);
  const service = inProcess({ provider: { ...provider, journal: outlastFullDisk({ ...provider.journal, create }) } });
  expect(await service.read('/areas/a')).toEqual({ n: 1 });
  return { disk, service, another: () => inProcess({ provider }) };
}

it('stores the entry that waited, before the first write for which there is room', async () => {
  const { disk, service, another } = await onFullDisk();
  expect((await service('PATCH', '/areas/a', { n: 2 })).status).toBe(503);
  disk.full = false;
  await service.ok('PATCH', '/areas/a', { n: 3 });
  expect(await another().read('/history')).toMatchObject([{ author: 'local' }, { author: 'storage' }]);
  expect(await another().read('/areas/a?revision=1')).toEqual({ n: 1 });
});

it('writes nothing on top of an entry whose number another process has taken meanwhile', async () => {
  const { disk, service, another } = await onFullDisk();
  disk.full = false;
  await another().read('/areas');
  for (const n of [2, 3]) expect((await service('PATCH', '/areas/a', { n })).body.detail).toContain('Restart');
  expect(await another().read('/history')).toHaveLength(1);
});
