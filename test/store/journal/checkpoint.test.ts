import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { distant, Instance } from '../../../scripts/bench/distant.js';
import { timedReconcile } from '../../../src/host/timed-reconcile.js';
import { unavailable } from '../../../src/providers/provider.js';
import { blobProvider, memoryProvider } from '../../../src/server.js';
import { newStorage, storageProxy } from '../../support/storage.js';

const timer = (provider) => timedReconcile(new Instance(provider).core.store, (_, message) => expect.fail(message));
const everything = async (provider) => JSON.parse(await new Instance(provider).send('GET', '/definitions'));
const stored = async ({ journal }) => Buffer.from((await journal.checkpoint.read(0, 2 ** 30))?.bytes ?? []).toString();
const areaOf = (n, value = `é ${n}`) => ({
  area: `app${String(n).padStart(4, '0')}`,
  extend: 'base',
  config: { value },
});

/** Writes each area by a revision of its own. */
async function age(provider, count, valueFor = () => undefined) {
  const writer = new Instance(provider);
  const areas = [
    { area: 'base', config: { n: 0 } },
    ...Array.from({ length: count }, (_, n) => areaOf(n, valueFor(n))),
  ];
  for (const area of areas) await writer.send('POST', '/apply', { set: [area] });
  return writer;
}

describe('an aged store of 1,000 areas', () => {
  const store = memoryProvider();
  const { provider, costOf } = distant(store, 0);
  const reads = [
    ['GET', '/definitions'],
    ['PATCH', '/areas/base?dryRun=true', { n: 1 }],
    ['GET', '/search?q=999'],
    ['POST', '/rollback?dryRun=true', { revision: 990 }],
  ];
  const answers = new Map();
  beforeAll(async () => {
    const writer = await age(store, 1000);
    await timer(store);
    for (let n = 0; n < 8; n++) await writer.send('POST', '/apply', { set: [areaOf(n * 100, 'later')] });
    const before = await stored(store);
    await timer(store);
    expect(await stored(store)).toBe(before);
    const without = { ...store, journal: { ...store.journal, checkpoint: undefined } };
    for (const read of reads) answers.set(read[1], await new Instance(without).send(...read));
  });

  it.each(reads)(
    'answers %s %s cold in at most 50 calls, as it does with no checkpoint',
    async (method, path, body) => {
      const { calls } = await costOf(async () =>
        expect(await new Instance(provider).send(method, path, body)).toBe(answers.get(path)),
      );
      // A dry run also reads an entry for each revision that last wrote one of its areas.
      const { lastWritten = [] } = JSON.parse(answers.get(path));
      expect(calls - lastWritten.length).toBeLessThanOrEqual(50);
    },
  );

  it('renews the checkpoint from the old one once it lacks more', async () => {
    await new Instance(store).send('POST', '/apply', { set: [areaOf(1, 'the ninth')] });
    expect((await costOf(() => timer(provider))).calls).toBeLessThan(25);
    expect(await stored(store)).toContain('the ninth');
    expect((await costOf(() => everything(provider))).calls).toBe(5);
  });
});

const LARGE = 'x y '.repeat(20_000);

it.each([
  ['large documents', { n: 0 }, LARGE],
  ['a large base', { n: 0, LARGE }, undefined],
])(
  'reads a store with %s in few calls, though a batch has only a few areas',
  async (_, config, value) => {
    const store = memoryProvider();
    const writer = await age(store, 120, () => value);
    const { revision } = JSON.parse(
      await writer.send('POST', '/apply', { set: [{ area: 'base', config: { ...config, n: 1 } }] }),
    );
    await timer(store);
    const { provider, costOf } = distant(store, 0);
    for (const read of [
      ['GET', '/definitions'],
      ['PATCH', '/areas/base?dryRun=true', { n: 2 }],
      ['GET', `/history/${revision}`],
    ]) {
      const expected = await writer.send(...read);
      const { calls } = await costOf(async () => expect(await new Instance(provider).send(...read)).toBe(expected));
      expect(calls, read[1]).toBeLessThan(20);
    }
  },
  60_000,
);

it('keeps no document of a journal that took the place of its own while it was being made', async () => {
  const [one, other] = [memoryProvider(), memoryProvider()];
  await age(one, 40, () => 'ours');
  await age(other, 40, () => 'them');
  const expected = await everything(one);
  let entries = one.journal;
  const { store } = new Instance({ ...one, journal: { ...one.journal, read: (...range) => entries.read(...range) } })
    .core;
  await store.tracker.view(() => {});
  entries = other.journal;
  await expect(store.renewCheckpoint()).rejects.toThrow('deleted or replaced');
  expect(await everything(one)).toEqual(expected);
});

it('reads the journal if the checkpoint is refused at once', async () => {
  const store = memoryProvider();
  await age(store, 40);
  const checkpoint = { read: () => Promise.reject(unavailable('409 BlobArchived')) };
  expect(await everything({ ...store, journal: { ...store.journal, checkpoint } })).toEqual(await everything(store));
});

it('keeps none for a small store', async () => {
  const store = memoryProvider();
  await age(store, 20);
  await timer(store);
  expect(await stored(store)).toBe('');
});

it("takes nothing from another journal's checkpoint, though every document is in the same place", async () => {
  const [one, other] = [memoryProvider(), memoryProvider()];
  await age(one, 40, () => 'ours');
  await age(other, 40, () => 'them');
  await timer(other);
  const mixed = { ...one, journal: { ...one.journal, checkpoint: other.journal.checkpoint } };
  expect(await everything(mixed)).toEqual(await everything(one));
});

it('reads a checkpoint that has replaced the one whose directory it holds', async () => {
  const store = memoryProvider();
  const writer = await age(store, 200);
  await timer(store);
  const { provider, costOf } = distant(store, 0);
  const reader = new Instance(provider);
  const { documents, tracker } = reader.core.store;
  await documents.load((await tracker.sync()).rows().slice(0, 50));
  await writer.send('POST', '/apply', { set: Array.from({ length: 10 }, (_, n) => areaOf(n, 'a longer value')) });
  await timer(store);
  const { calls } = await costOf(async () => {
    const areas = await documents.load(tracker.snapshot.rows().slice(50, 200));
    expect(areas).toEqual(Array.from({ length: 150 }, (_, n) => areaOf(50 + n)));
  });
  expect(calls).toBe(4);
});

it.each(['none', 'an older one'])('lets no timer bring an erased text back, where there was %s', async (before) => {
  const store = memoryProvider();
  const writer = await age(store, 40);
  if (before !== 'none') await timer(store);
  for (let n = 0; n < 10; n++)
    await writer.send('POST', '/apply', { set: [areaOf(n, n === 0 ? 'hunter2-secret' : 'new')] });
  const { checkpoint } = store.journal;
  const outcomes = [];
  const write = async (bytes, replaces) => {
    expect(Buffer.from(bytes).toString()).toContain('hunter2-secret');
    await writer.send('POST', '/apply', { set: [areaOf(0)] });
    await writer.send('POST', '/erase', { text: 'hunter2-secret' });
    outcomes.push(await checkpoint.write(bytes, replaces));
  };
  await timer({ ...store, journal: { ...store.journal, checkpoint: { ...checkpoint, write } } });
  expect(outcomes).toEqual([false]);
  expect(await stored(store)).not.toContain('hunter2');
});

describe('on Azurite', () => {
  const { container, journal } = newStorage();
  const blob = journal.getBlockBlobClient('checkpoint.jsonl');
  const text = async () => (await blob.downloadToBuffer()).toString();
  let proxy, provider, writer, areas, good;
  beforeAll(async () => {
    proxy = await storageProxy();
    provider = blobProvider({ storage: proxy.storage, container });
    writer = await age(provider, 40, (n) => (n === 7 ? 'hunter2-secret' : undefined));
    areas = await everything(provider);
    await timer(provider);
    good = await text();
  }, 120_000);
  afterAll(() => proxy.close());

  it('finds the newest entry first, and then needs three calls', async () => {
    const calls = await proxy.during(async () => expect(await everything(provider)).toEqual(areas));
    expect(calls).toEqual([
      expect.stringContaining('comp=list'),
      ...Array(3).fill(`GET /${container}-journal/checkpoint.jsonl`),
    ]);
  });

  // The timer reads only the directory.
  it.each([
    ['deleted', () => undefined],
    ['empty', () => ''],
    ['cut short in its directory', (text) => text.slice(0, 200)],
    ['cut short after its directory', (text) => text.slice(0, text.indexOf(']]\n') + 3), false],
    ['cut short in a document', (text) => text.slice(0, -500), false],
    ['edited', (text) => text.replace('é 12', 'é 21'), false],
    ['in a later layout', (text) => text.replace('"checkpoint":1', '"checkpoint":2')],
    ['no JSON', () => 'null\n\u0000'],
    ['a directory of nonsense', () => `${'{"checkpoint":1,"directory":18}'.padEnd(63)}\n[null,["a",-1],3]\n`],
  ])('gives the right areas if the checkpoint is %s', async (_, spoil, isRenewed = true) => {
    const spoilt = spoil(good);
    if (spoilt === undefined) await blob.delete();
    else await blob.uploadData(Buffer.from(spoilt));
    expect(await everything(provider)).toEqual(areas);
    await timer(provider);
    expect(await text()).toBe(isRenewed ? good : spoilt);
  });

  it('leaves no erased text in it', async () => {
    await blob.uploadData(Buffer.from(good));
    expect(good).toContain('hunter2-secret');
    await writer.send('POST', '/apply', { set: [areaOf(7)] });
    await writer.send('POST', '/erase', { text: 'hunter2-secret' });
    expect(await text()).not.toContain('hunter2');
    await timer(provider);
    expect(await text()).toContain('é 7');
  });
});
