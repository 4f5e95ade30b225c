import { expect, it } from 'vitest';
import { blobProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';
import { newStorage } from '../../support/storage.js';

async function setUp() {
  const storage = newStorage();
  const start = () => inProcess({ provider: blobProvider(storage) });
  const service = start();
  await service.set(
    { area: 'base', config: { pool: 5 }, schema: { properties: { pool: { maximum: 50 } } } },
    { area: 'app', extend: 'base' },
    { area: 'lone' },
  );
  return { storage, start, service, reconcile: (query = '') => service.ok('POST', `/reconcile${query}`) };
}

const codes = ({ rejected }) => Object.fromEntries(rejected.map(({ area, code }) => [area, code]));

it('commits uploads, edits and deletions as one revision by "storage", and leaves the uploads as they are', async () => {
  const { storage, service, start, reconcile } = await setUp();
  const upload = Buffer.from('\ufeff{ // by hand\r\n"extend": "base", }', 'utf16le');
  await storage.upload('new.json', upload);
  await storage.upload('base.json', { config: { pool: 6 } });
  await storage.areas.deleteBlob('lone.json');
  const changes = [
    { area: 'base', action: 'update' },
    { area: 'lone', action: 'remove' },
    { area: 'new', action: 'create' },
  ];
  expect(await reconcile('?dryRun=true')).toMatchObject({ revision: 1, changes });
  expect(await reconcile()).toMatchObject({ revision: 2, changes, rejected: [] });
  expect(await reconcile()).toMatchObject({ revision: 2, changes: [] });
  expect((await service.read('/history'))[0]).toMatchObject({ author: 'storage', changes });
  expect(await start().read('/areas/new')).toEqual({ pool: 6 });
  expect(await storage.areas.getBlobClient('new.json').downloadToBuffer()).toEqual(upload);
});

it("sees an edit that kept the blob's metadata, as the portal's editor does", async () => {
  const { storage, reconcile } = await setUp();
  const { metadata } = await storage.areas.getBlobClient('lone.json').getProperties();
  await storage.upload('lone.json', { config: { edited: true } }, { metadata });
  expect((await reconcile()).changes).toEqual([{ area: 'lone', action: 'update' }]);
});

it('takes in the good blobs, reports the bad, and keeps serving the last good version of each', async () => {
  const { storage, service, start, reconcile } = await setUp();
  await storage.upload('good.json', { config: { n: 1 } });
  await storage.upload('base.json', '{"config": {"password": hunter2');
  await storage.upload('app.json', { extend: 'base', config: { pool: 51 } });
  await storage.upload('LONE.json', {});
  await storage.upload('renamed.json', { area: 'other' });
  await storage.upload('empty.json', '');
  await storage.upload('huge.json', `{"config": {"a": "${'x'.repeat(5 * 1024 * 1024)}"}}`);
  await storage.upload('notes.txt', 'hello');
  await storage.upload('folder/a.json', {});
  const result = await reconcile();
  expect(result.changes).toEqual([{ area: 'good', action: 'create' }]);
  expect(codes(result)).toEqual({
    base: 'invalid_syntax',
    app: 'schema_violation',
    LONE: 'area_exists',
    renamed: 'invalid_area',
    empty: 'invalid_syntax',
    huge: 'too_large',
    'notes.txt': 'invalid_area',
    'folder/a': 'invalid_area',
  });
  expect(await start().read('/areas/app')).toEqual({ pool: 5 });
  await reconcile();
  expect(service.logs.filter((line) => line.includes('"base"'))).toHaveLength(1);
  expect(service.logs.join()).not.toContain('hunter2');
});

it('puts back the blob of a parent that was deleted', async () => {
  const { storage, reconcile } = await setUp();
  const blob = await storage.download('base.json');
  await storage.areas.deleteBlob('base.json');
  expect(codes(await reconcile())).toEqual({ base: 'area_in_use' });
  expect(await storage.download('base.json')).toBe(blob);
});

it('restores a deleted container from the journal, and removes no area', async () => {
  const { storage, reconcile } = await setUp();
  await storage.areas.delete();
  expect((await reconcile()).changes).toEqual([]);
  expect(await storage.blobNames()).toEqual(['app.json', 'base.json', 'lone.json']);
});

it('finds an uploaded area when it is first asked for, by a read or a write', async () => {
  const { storage, service } = await setUp();
  await storage.upload('read.json', { extend: 'base' });
  expect(await service.read('/areas/read')).toEqual({ pool: 5 });
  await storage.upload('written.json', { config: { a: 1 } });
  expect(await service.ok('PATCH', '/areas/written', { b: 2 })).toEqual({ a: 1, b: 2 });
  await storage.upload('taken.json', {});
  expect((await service('POST', '/areas', { area: 'taken' })).body.code).toBe('area_exists');
});

it('does not let an outside edit outlive a later write that restates the journal', async () => {
  const { storage, service, reconcile } = await setUp();
  await storage.upload('lone.json', { config: { outside: true } });
  await service.ok('PUT', '/areas/lone', {});
  await reconcile();
  expect(await service.read('/areas/lone')).toEqual({});
});

it('finds an uploaded parent, and the history of an uploaded area', async () => {
  const { storage, service } = await setUp();
  expect((await service('GET', '/areas/parent')).status).toBe(404);
  await storage.upload('parent.json', { config: { n: 1 } });
  expect(await service.ok('POST', '/areas', { area: 'kid', extend: 'parent' })).toEqual({ n: 1 });
  await storage.upload('told.json', {});
  expect(await service.read('/areas/told/history')).toMatchObject([{ author: 'storage' }]);
});

it('serves a broken upload as soon as it is mended', async () => {
  const storage = newStorage();
  const service = inProcess({ provider: blobProvider(storage), maxStaleMs: 0 });
  await storage.upload('a.json', '{broken');
  expect((await service('GET', '/areas/a')).body.code).toBe('broken_area');
  await storage.upload('a.json', { config: { n: 1 } });
  expect(await service.read('/areas/a')).toEqual({ n: 1 });
});

it('lets neither a patch nor a create overwrite a broken edit', async () => {
  const { storage, service } = await setUp();
  const edit = '{"config": {"mine": "hours of work"}';
  for (const name of ['lone', 'fresh']) await storage.upload(`${name}.json`, edit);
  for (const request of [
    ['PATCH', '/areas/lone', { y: 1 }],
    ['PATCH', '/areas/fresh', { y: 1 }],
    ['POST', '/areas', { area: 'fresh' }],
  ]) {
    expect((await service(...request)).body).toMatchObject({ status: 422, code: 'broken_area' });
  }
  expect([await storage.download('lone.json'), await storage.download('fresh.json')]).toEqual([edit, edit]);
});

it('replaces a broken blob by PUT and deletes one by DELETE, whether or not that makes a revision', async () => {
  const { storage, service, reconcile } = await setUp();
  for (const name of ['lone', 'put', 'deleted']) await storage.upload(`${name}.json`, '{broken');
  await service.ok('PUT', '/areas/lone', {});
  await service.ok('PUT', '/areas/put', { config: { n: 1 } });
  await service.ok('DELETE', '/areas/deleted');
  expect((await service('DELETE', '/areas/deleted')).status).toBe(404);
  expect(await reconcile()).toMatchObject({ revision: 2, changes: [], rejected: [] });
  expect(await storage.blobNames()).toEqual(['app.json', 'base.json', 'lone.json', 'put.json']);
});

it('refuses a write to a leased blob, and holds up no other', async () => {
  const { storage, service } = await setUp();
  await storage.areas.getBlobClient('lone.json').getBlobLeaseClient().acquireLease(-1);
  expect((await service('PATCH', '/areas/lone', { n: 1 })).body).toMatchObject({
    status: 503,
    written: 'none',
    detail: expect.stringContaining('lone is leased'),
  });
  expect(await service.ok('PATCH', '/areas/app', { n: 1 })).toEqual({ pool: 5, n: 1 });
});

it('takes in the first blobs of a store that it has already found empty', async () => {
  const storage = newStorage();
  const service = inProcess({ provider: blobProvider(storage), maxStaleMs: 0 });
  expect(await service.read('/areas')).toEqual([]);
  await storage.upload('a.json', {});
  expect(await service.read('/areas')).toEqual(['a']);
});
