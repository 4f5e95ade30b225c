import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { blobProvider, jsonLocalProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';
import { root, scratchFolder } from '../../support/processes.js';
import { newStorage } from '../../support/storage.js';

// Users' stores look like this sample. It is never regenerated: a new format gets a sample of its own.
const sample = join(root, 'test/fixtures/format-1');
const jsonIn = (folder, name) => JSON.parse(readFileSync(join(folder, name), 'utf8'));

async function restore({ from = sample, folders = ['areas', 'areas-journal'], keepMetadata = true } = {}) {
  const storage = newStorage();
  const metadata = jsonIn(from, 'metadata.json');
  for (const folder of folders) {
    const container = folder === 'areas' ? storage.areas : storage.journal;
    await container.create();
    for (const name of readdirSync(join(from, folder))) {
      const bytes = readFileSync(join(from, folder, name));
      const options = keepMetadata ? { metadata: metadata[`${folder}/${name}`] } : {};
      await container.getBlockBlobClient(name).upload(bytes, bytes.length, options);
    }
  }
  return storage;
}

async function asJsonLocal() {
  const source = join(scratchFolder(), 'areas.json');
  const withoutComments = (name) => readFileSync(join(sample, 'areas', name), 'utf8').replace(/^ *\/\/.*$/m, '');
  const areas = readdirSync(join(sample, 'areas')).map((name) => [
    name.slice(0, -5),
    JSON.parse(withoutComments(name)),
  ]);
  writeFileSync(source, JSON.stringify(Object.fromEntries(areas)));
  cpSync(join(sample, 'areas-journal'), `${source}.journal`, { recursive: true });
  return jsonLocalProvider({ source });
}

const NAMES = ['base', 'bulk-0', 'orders', 'orders eu'];
const ORDERS_EU = { db: { pool: 20, timeoutMs: 2000 }, greeting: 'Grüße 😀' };

describe('a store of format 1', () => {
  it.each([
    ['as it was written', async () => blobProvider(await restore())],
    ['from a backup that lost its metadata', async () => blobProvider(await restore({ keepMetadata: false }))],
    ['from its journal alone', async () => blobProvider(await restore({ folders: ['areas-journal'] }))],
    ['as a json-local file and folder', asJsonLocal],
  ])('opens whole %s', async (_, open) => {
    const service = inProcess({ provider: await open() });
    expect(await service.read('/areas')).toEqual(NAMES);
    expect(await service.read('/areas/orders%20eu')).toEqual(ORDERS_EU);
    expect((await service.read('/graph'))[0]).toEqual({
      area: 'base',
      parents: [],
      template: true,
      description: 'Shared by all. '.repeat(15),
    });
    expect(
      (await service.read('/history')).map(({ revision, author, message, changes }) => [
        revision,
        author,
        message,
        changes.length,
      ]),
    ).toEqual([
      [5, 'ci', 'Add a timeout', 1],
      [4, 'storage', '', 1],
      [3, 'ci', 'Tidy', 30],
      [2, 'ci', 'Bulk', 30],
      [1, 'ci', 'First areas', 3],
    ]);
    expect(await service.read('/areas/bulk-29?revision=2')).toEqual({ db: { pool: 10 }, debug: true });
    expect((await service.ok('POST', '/reconcile')).changes).toEqual([]);
    expect((await service('PATCH', '/areas/orders', { db: { pool: 51 } })).body.code).toBe('schema_violation');
    expect((await service.ok('POST', '/areas/old/rollback', { revision: 1 })).revision).toBe(6);
    expect(await service.read('/areas/old')).toEqual({ n: 1 });
  });

  it('opens from its area blobs alone, with a new history', async () => {
    const service = inProcess({ provider: blobProvider(await restore({ folders: ['areas'] })) });
    expect(await service.read('/areas/orders%20eu')).toEqual(ORDERS_EU);
    expect(await service.read('/history')).toMatchObject([
      { revision: 1, author: 'storage', changes: NAMES.map((area) => ({ area })) },
    ]);
  });
});

it('answers as the first release did for a store whose values look like references and flags', async () => {
  const from = join(root, 'test/fixtures/format-1-placeholders');
  const service = inProcess({ provider: blobProvider(await restore({ from })) });
  const answers = jsonIn(from, 'answers.json');
  expect(Object.keys(answers)).toHaveLength(7);
  for (const [path, text] of Object.entries(answers)) {
    const answer = await service('GET', path);
    // The order of Spring's properties means nothing.
    if (path.startsWith('/spring')) expect(answer.body).toEqual(JSON.parse(text));
    else expect(answer.text).toBe(text);
  }
  expect((await service.ok('PATCH', '/areas/base', { n: 1 })).n).toBe(1);
});

describe('a store of format 2', () => {
  const from = join(root, 'test/fixtures/format-2');

  it.each([
    ['as it was written', {}],
    ['from a backup that lost its metadata', { keepMetadata: false }],
    ['from its journal alone', { folders: ['areas-journal'] }],
    ['from its area blobs alone', { folders: ['areas'] }],
  ])('opens whole %s', async (_, options) => {
    const service = inProcess({ provider: blobProvider(await restore({ from, ...options })) });
    const filter = { name: 'Microsoft.Targeting', parameters: { Audience: { DefaultRolloutPercentage: 10 } } };
    expect(await service.read('/areas/orders')).toEqual({
      db: { host: 'db.internal', url: 'postgres://db.internal/shop' },
      feature_management: {
        feature_flags: [{ id: 'checkout', enabled: true, conditions: { client_filters: [filter] } }],
      },
    });
    // Only the rows say that these writes have anything to check.
    expect((await service('PUT', '/areas/hosts', {})).body.code).toBe('bad_reference');
    const twin = { area: 'twin', flags: { Checkout: true } };
    await service.set(twin);
    expect((await service('POST', '/areas', { area: 'both', extend: ['twin', 'switches'] })).body.code).toBe(
      'invalid_flag',
    );
  });

  it('has a past in format 1', async () => {
    const service = inProcess({ provider: blobProvider(await restore({ from })) });
    expect(await service.read('/areas/orders?revision=1')).toEqual({ db: { host: 'localhost' } });
  });

  it.each([{ flags: { f: true } }, { expand: true }])(
    'begins with the first write of %j, and stays',
    async (fields) => {
      const storage = newStorage();
      const start = () => inProcess({ provider: blobProvider(storage) });
      const service = start();
      await service.set({ area: 'a', flags: {}, expand: false, config: { feature_management: { feature_flags: [] } } });
      await service.ok('PUT', '/areas/a?dryRun=true', fields);
      await service.set({ area: 'b' });
      await service.set({ area: 'a', ...fields });
      await service.ok('DELETE', '/areas/a');
      await start().set({ area: 'c' });
      const formats = [];
      for await (const { name, metadata } of storage.journal.listBlobsFlat({ includeMetadata: true })) {
        if (!name.endsWith('.jsonl')) continue;
        const [prelude] = String(await storage.journal.getBlobClient(name).downloadToBuffer()).split('\n');
        formats.unshift([JSON.parse(prelude).format, JSON.parse(atob(metadata.index)).format]);
      }
      expect(formats).toEqual([1, 1, 2, 2, 2].map((format) => [format, format]));
    },
  );
});

it.each([
  ['a newer format', '{"format":3,"layout":"unknown"}\n', 'unsupported_format', /format 3.* Upgrade/],
  ['a damaged entry', '{"format":1,"head', 'journal_damaged', /revision 6/],
])('does not open a store with %s, and writes nothing to it, warm or cold', async (_, entry, code, detail) => {
  const storage = await restore();
  const start = () => inProcess({ provider: blobProvider(storage), maxStaleMs: 0 });
  const warm = start();
  await warm.read('/areas/orders');
  const index = btoa('{"format":3}');
  await storage.journal.getBlockBlobClient('999999999993-6.jsonl').upload(entry, entry.length, { metadata: { index } });
  for (const service of [warm, start()]) {
    for (const request of [
      ['GET', '/areas/orders'],
      ['PATCH', '/areas/orders', { n: 1 }],
      ['POST', '/reconcile'],
    ].slice(service === warm && code === 'unsupported_format' ? 1 : 0)) {
      expect((await service(...request)).body).toMatchObject({
        status: 500,
        code,
        detail: expect.stringMatching(detail),
      });
    }
  }
  expect(await storage.download('orders.json')).toBe(readFileSync(join(sample, 'areas/orders.json'), 'utf8'));
  expect(await storage.journal.getBlobClient('999999999992-7.jsonl').exists()).toBe(false);
});
