import { describe, expect, it } from 'vitest';
import { BLOB_WRITE, ENTRY_WRITE, MARK_WRITE, newStage } from './stage.js';

describe.each([
  ['the journal entry', ENTRY_WRITE],
  ['the area blob', BLOB_WRITE],
  ['the mark', MARK_WRITE],
])('when the reply to the write of %s is lost, and the SDK sends it again', (_, pattern) => {
  it('a create, a patch and a removal each succeed, once', async () => {
    const { startProxied, storage, authors, blobConfig } = newStage();
    const service = await startProxied();
    await service.set({ area: 'first' });
    const resending = async (...request) => {
      let copies = 0;
      service.proxy.fault = (call) => (pattern.test(call) && ++copies === 1 ? 'lose-reply' : undefined);
      const { status, headers } = await service(...request);
      return [status, headers['concentrate-revision'], copies];
    };

    // A repeated create or removal would be refused, so a 200 shows that the service knew the write for its own.
    expect(await resending('POST', '/areas', { area: 'a', config: { n: 1 } })).toEqual([200, '2', 2]);
    expect(await resending('PATCH', '/areas/a?expectRevision=2', { n: 2 })).toEqual([200, '3', 2]);
    expect(await blobConfig('a')).toEqual({ n: 2 });
    expect(await resending('DELETE', '/areas/a')).toEqual([200, '4', 2]);
    expect(await storage.blobNames()).toEqual(['first.json']);
    expect(await authors()).toEqual(Array(4).fill('local'));
  });
});

it("does not take another instance's entry for its own, when its first copy never arrived", async () => {
  const { startProxied, start } = newStage();
  const [service, rival] = [await startProxied(), start()];
  await service.set({ area: 'a' });
  service.proxy.fault = async (call) => {
    if (!ENTRY_WRITE.test(call)) return undefined;
    service.proxy.fault = () => undefined;
    await rival.ok('PATCH', '/areas/a', { theirs: true });
    return 'refuse';
  };
  expect(await service.ok('PATCH', '/areas/a', { ours: true })).toEqual({ theirs: true, ours: true });
});

it.each([
  ['a patch', 'PATCH', '/areas/a', { n: 2 }],
  ['a reconcile', 'POST', '/reconcile', undefined],
])('says that the outcome of %s is unknown if storage goes away at its commit', async (_, method, path, body) => {
  const { startProxied, start, storage } = newStage();
  const service = await startProxied();
  await service.set({ area: 'a', config: { n: 1 } });
  if (!body) await storage.upload('a.json', { config: { n: 2 } });
  service.proxy.fault = (call) => {
    if (!ENTRY_WRITE.test(call)) return undefined;
    service.proxy.fault = () => 'refuse';
    return 'lose-reply';
  };
  expect((await service(method, path, body)).body).toMatchObject({ status: 503, written: 'unknown' });
  expect(await start().read('/areas/a')).toEqual({ n: 2 });
});
