import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Core, unrouted } from '../../../src/http/core.js';
import { createClient } from '../../../src/index.js';
import { unavailable } from '../../../src/providers/provider.js';
import { customProvider, jsonLocalProvider, memoryProvider } from '../../../src/server.js';
import { systemClock } from '../../../src/store/clock.js';
import { inProcess } from '../../support/api.js';
import { scratchFolder } from '../../support/processes.js';
import { newStage } from '../hazards/stage.js';

const SECRET = 'pa"ss\\wörd-Zq7x';
/** This much of it is the same in every encoding and escaping. */
const TELLTALE = 'Zq7x';
const BLOT = '*'.repeat(18);
const MESSAGE = `message=${encodeURIComponent(`Set ${SECRET}`)}`;

/** The secret is in revisions 2 to 4, and in a full index, and is then taken out. */
async function leak(service, whileInUse = () => {}) {
  await service.set({ area: 'base', config: { n: 1 } }, { area: 'app', extend: 'base' });
  const config = { n: 2, db: { url: `pg://me:${SECRET}@host`, password: SECRET }, list: ['a', SECRET] };
  await service.ok('PUT', `/areas/base?${MESSAGE}`, { config, description: `Uses ${SECRET}` });
  await service.set(...Array.from({ length: 80 }, (_, n) => ({ area: `filler${n}` })));
  await service.set({ area: 'app', extend: 'base', description: `Also ${SECRET}` });
  await whileInUse();
  await service.set({ area: 'base', config: { n: 5 } }, { area: 'app', extend: 'base' });
}

async function everyAnswer(service) {
  const paths = ['/history', '/areas/base/history', '/areas/app/history?inherited=true'];
  for (let revision = 1; revision <= 5; revision++) {
    const routes = [
      '/areas/app',
      '/areas/app,base',
      '/areas/app/explain',
      '/areas/base/definition',
      '/definitions',
      '/graph',
    ];
    paths.push(
      ...routes.map((route) => `${route}?revision=${revision}`),
      ...['yaml', 'env', 'properties', 'env-file', 'configmap'].map(
        (format) => `/areas/app?revision=${revision}&format=${format}`,
      ),
      `/history/${revision}`,
      `/spring/app/default/${revision}`,
      `/kv?snapshot=app@${revision}`,
      `/search?q=pa&revision=${revision}`,
    );
  }
  const answers = {};
  for (const path of paths) {
    const { status, text } = await service('GET', path);
    expect([path, status]).toEqual([path, 200]);
    answers[path] = text;
  }
  return answers;
}

const holding = (answers) => Object.keys(answers).filter((path) => answers[path].includes(TELLTALE));
const erase = (service, body = {}, query = '') => service('POST', `/erase${query}`, { text: SECRET, ...body });

async function everyBlob({ areas, journal }) {
  const found = {};
  for (const container of [areas, journal]) {
    for await (const { name, metadata } of container.listBlobsFlat({ includeMetadata: true })) {
      const bytes = await container.getBlobClient(name).downloadToBuffer();
      found[name] = `${bytes}${JSON.stringify(metadata)}${Buffer.from(metadata?.index ?? '', 'base64')}`;
    }
  }
  return found;
}

it('leaves a text in no answer of three warm instances, and in no blob, metadata or log', async () => {
  const { start, storage } = newStage();
  const instances = [start(), start(), start()];
  const [service] = instances;
  await leak(service, async () => {
    for (const each of instances)
      for (const path of ['/areas/app', '/kv?label=app', '/spring/app/default']) await each.read(path);
  });
  const before = await everyAnswer(service);
  for (const each of instances) expect(holding(await everyAnswer(each)).length).toBeGreaterThan(40);
  expect(holding(await everyBlob(storage))).toHaveLength(3);

  expect((await erase(service, {}, '?dryRun=true')).body).toMatchObject({ revision: 5, count: 6 });
  expect(holding(await everyBlob(storage))).toHaveLength(3);
  expect((await erase(service, { message: 'Rotated' })).body).toEqual({
    revision: 6,
    count: 6,
    places: [
      ...['/config/db/url', '/config/db/password', '/config/list/1', '/description'].map((path) => ({
        revision: 2,
        area: 'base',
        path,
      })),
      { revision: 2 },
      { revision: 4, area: 'app', path: '/description' },
    ],
  });

  for (const each of [...instances, start()]) {
    const [erasure] = await each.read('/history');
    expect(erasure).toMatchObject({ revision: 6, author: 'local', message: 'Rotated', changes: [], erasure: true });
    const after = await everyAnswer(each);
    expect(holding(after)).toEqual([]);
    // All else is as it was.
    const blotted = (path) => before[path].replaceAll(JSON.stringify(SECRET).slice(1, -1), BLOT);
    for (const path of Object.keys(after).filter((path) => /^\/(areas\/\w+\/|defin|graph|history\/)/.test(path))) {
      expect(after[path]).toBe(blotted(path));
    }
    expect(each.logs.join()).not.toContain(TELLTALE);
  }
  expect(holding(await everyBlob(storage))).toEqual([]);
  expect(await service.read('/history/6')).toMatchObject({ erasure: true, affected: [] });
  expect(await service.ok('POST', '/reconcile')).toMatchObject({ revision: 6, changes: [], rejected: [] });
});

describe.each([
  ['memory', () => ({ provider: memoryProvider() })],
  [
    'json-local',
    () => {
      const folder = scratchFolder();
      const files = () =>
        readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
      const stored = () =>
        files()
          .map((file) => readFileSync(join(file.parentPath, file.name), 'utf8'))
          .join();
      return { provider: jsonLocalProvider({ source: join(folder, 'areas.json') }), stored };
    },
  ],
  [
    'a custom provider',
    () => {
      const rows = new Map();
      const get = (name) => (name === undefined ? [...rows.keys()] : rows.get(name));
      return {
        provider: customProvider({
          get,
          set: (area) => rows.set(area.area, area),
          remove: (name) => rows.delete(name),
        }),
      };
    },
  ],
])('on %s', (_, make) => {
  it('erases too', async () => {
    const { provider, stored } = make();
    const service = inProcess({ provider });
    await leak(service);
    await everyAnswer(service);
    expect((await erase(service)).body).toMatchObject({ revision: 6, count: 6 });
    expect(holding(await everyAnswer(service))).toEqual([]);
    expect(stored?.() ?? '').not.toContain(TELLTALE);
  });
});

it('refuses while an area holds the text, names the places, and changes nothing', async () => {
  const service = inProcess();
  await leak(service);
  await service.set({ area: 'copy', config: { a: [`x${SECRET}`] }, description: SECRET });
  expect((await erase(service)).body).toMatchObject({
    status: 409,
    code: 'still_in_use',
    places: ['/config/a/0', '/description'].map((path) => ({ area: 'copy', path })),
  });
  expect((await service.read('/areas/base?revision=2')).db.password).toBe(SECRET);
});

it('refuses while an uploaded blob holds it, in a comment or where it does not parse', async () => {
  const { start, storage } = newStage();
  const service = start();
  await leak(service);
  await storage.upload('noted.json', `// was ${SECRET}\n{}`);
  await storage.upload('broken.json', `{"config": ${JSON.stringify(SECRET)}`);
  expect((await erase(service)).body.places).toEqual([{ area: 'broken' }, { area: 'noted' }]);
});

it('refuses while a stray blob holds it, or a comment in the json-local file', async () => {
  const { start, storage } = newStage();
  const source = join(scratchFolder(), 'areas.json');
  await storage.upload('base.json.bak', { config: { password: SECRET } });
  writeFileSync(source, `{\n// "password": ${JSON.stringify(SECRET)}\n}`);
  for (const [service, area] of [
    [start(), 'base.json.bak'],
    [inProcess({ provider: jsonLocalProvider({ source }) }), 'areas.json'],
  ]) {
    await leak(service);
    expect((await erase(service)).body.places).toEqual([{ area }]);
  }
});

it('reaches an instance that is only ever asked for a past revision', async () => {
  const provider = memoryProvider();
  const [service, pinned] = [0, 1].map(() => inProcess({ provider, maxStaleMs: 0 }));
  await leak(service);
  expect((await pinned.read('/areas/base?revision=2')).db.password).toBe(SECRET);
  await erase(service);
  expect((await pinned.read('/areas/base?revision=2')).db.password).toBe(BLOT);
});

it('moves the store to format 2, which a release that would keep the text in its cache refuses', async () => {
  const provider = memoryProvider();
  const service = inProcess({ provider });
  await leak(service);
  await erase(service);
  const formatAt = async (revision) => JSON.parse(Buffer.from(await provider.journal.read(revision, 0, 127))).format;
  expect([await formatAt(5), await formatAt(6)]).toEqual([1, 2]);
});

it('says which revisions hold the text in a key, and leaves keys and names alone', async () => {
  const service = inProcess();
  await service.set({ area: 'revision', config: { revision: 'a revision' } });
  await service.ok('DELETE', '/areas/revision');
  expect((await erase(service, { text: 'revision' })).body).toMatchObject({ count: 1, remaining: [1, 2] });
  expect(await service.read('/areas/revision?revision=1')).toEqual({ revision: 'a ********' });
});

it.each([
  [{ text: 'seven77' }, 400],
  [{ text: 12345678 }, 400],
  [{ text: '********' }, 400],
  [{ text: 'abcdefgh\ud83d' }, 400],
  [{ message: `Erase ${SECRET}` }, 400],
  [{ from: -1 }, 400],
  [{ from: 7 }, 400],
  [{ expectRevision: 4 }, 412],
])('refuses %j', async (body, status) => {
  const service = inProcess();
  await leak(service);
  const answer = await erase(service, body);
  expect([answer.status, answer.text.includes(TELLTALE)]).toEqual([status, false]);
  expect(await service.read('/history')).toHaveLength(5);
});

it('needs the right to write every area, and shows the erasure only to who may read them all', async () => {
  const grants = [
    { name: 'admin', key: 'admin', write: ['*'] },
    { name: 'team', key: 'team', write: ['base', 'app'] },
  ];
  const service = inProcess({ grants });
  await leak(service.as('admin'));
  expect((await erase(service.as('team'))).status).toBe(403);
  for (const revision of [6, 7]) expect((await erase(service.as('admin'))).body.revision).toBe(revision);
  await service.as('admin').set({ area: 'app' });
  const revisions = async (key) => (await service.as(key).read('/history?limit=4')).map(({ revision }) => revision);
  expect([await revisions('admin'), await revisions('team')]).toEqual([
    [8, 7, 6, 5],
    [8, 5, 4, 2],
  ]);
});

describe('a rollback or revert that would bring an erased value back', () => {
  it('is refused, and others are not', async () => {
    const service = inProcess();
    await leak(service);
    await service.set({ area: 'stars', config: { mask: '*'.repeat(20) } });
    await service.ok('DELETE', '/areas/stars');
    await erase(service);
    for (const [path, revision] of [
      ['/rollback', 2],
      ['/areas/base/rollback', 3],
      ['/revert', 5],
    ]) {
      expect((await service('POST', path, { revision })).body).toMatchObject({ status: 409, code: 'erased' });
    }
    await service.ok('POST', '/revert', { revision: 7 });
    await service.ok('POST', '/rollback', { revision: 1 });
  });

  it('is told by where the asterisks are, not by how many', async () => {
    const service = inProcess();
    await service.set({ area: 'a', config: { password: SECRET } });
    await service.set({ area: 'a', config: { password: 'new', hint: BLOT } });
    await erase(service);
    expect((await service('POST', '/revert', { revision: 2 })).body.code).toBe('erased');
  });

  it('is refused for an uploaded area too', async () => {
    const { start, storage } = newStage();
    const service = start();
    for (const password of ['*'.repeat(20), SECRET, 'new']) {
      await storage.upload('up.json', { config: { password } });
      await service.ok('POST', '/reconcile');
    }
    await erase(service);
    expect((await service('POST', '/rollback', { revision: 2 })).body.code).toBe('erased');
    await service.ok('POST', '/rollback', { revision: 1 });
  });
});

it.each([
  ['an overwrite', 'overwrite', 1],
  ['its revision', 'create', 0],
])('finishes when it is run again after a failure at %s', async (_, method, allowed) => {
  const provider = memoryProvider();
  const [service, other] = [0, 1].map(() => inProcess({ provider, maxStaleMs: 0 }));
  await leak(service);
  await everyAnswer(other);
  const real = provider.journal[method];
  let calls = 0;
  provider.journal[method] = (...args) => (calls++ < allowed ? real(...args) : Promise.reject(unavailable('down.')));
  expect((await erase(service)).status).toBe(503);
  provider.journal[method] = real;
  expect((await inProcess({ provider })('POST', '/rollback', { revision: 2 })).body.code).toBe('erased');
  expect((await erase(inProcess({ provider }))).status).toBe(200);
  for (const each of [service, other]) {
    await each.read('/areas');
    expect(holding(await everyAnswer(each))).toEqual([]);
  }
});

it.each([
  ['in a message, that is erased too', (other) => other.ok('PATCH', `/areas/app?${MESSAGE}`, { late: true }), 200],
  ['in a value, that stays and the erasure is refused', (other) => other.ok('POST', '/rollback', { revision: 2 }), 409],
])('if a write puts the text back meanwhile %s', async (_, write, status) => {
  const provider = memoryProvider();
  const [service, other] = [0, 1].map(() => inProcess({ provider, maxStaleMs: 0 }));
  await leak(other);
  await everyAnswer(other);
  const { overwrite } = provider.journal;
  provider.journal.overwrite = async (...args) => {
    provider.journal.overwrite = overwrite;
    await overwrite(...args);
    return Boolean(await write(other));
  };
  expect((await erase(service)).status).toBe(status);
  const cold = inProcess({ provider });
  if (status === 200) expect((await cold('GET', '/history')).text).not.toContain(TELLTALE);
  else expect((await cold.read('/areas/app')).db.password).toBe(SECRET);
});

it('keeps nothing of a read that began before the erasure and ended after it', async () => {
  const provider = memoryProvider();
  const service = inProcess({ provider });
  await leak(service);
  let resume;
  const held = new Promise((resolve) => {
    resume = resolve;
  });
  let holds = false;
  let reading = 0;
  const read = async (revision, ...range) => {
    const bytes = await provider.journal.read(revision, ...range);
    if (holds && revision < 5 && ++reading) await held;
    return bytes;
  };
  const slow = inProcess({ provider: { ...provider, journal: { ...provider.journal, read } }, maxStaleMs: 0 });
  await slow.read('/areas');
  holds = true;
  const early = ['/areas/app?revision=2', '/graph?revision=4'].map((path) => slow.read(path));
  await expect.poll(() => reading).toBe(2);
  holds = false;
  await erase(service);
  await slow.read('/areas');
  resume();
  await Promise.all(early);
  expect(holding(await everyAnswer(slow))).toEqual([]);
});

it('takes several calls for a long journal, which the client makes, with progress', async () => {
  let now = 0;
  const provider = memoryProvider();
  const writer = inProcess({ provider });
  await writer.set({ area: 'a' });
  for (let n = 2; n <= 150; n++)
    await writer.ok('PATCH', '/areas/a', { n, key: n === 10 || n === 140 ? SECRET : null });
  const { read } = provider.journal;
  provider.journal.read = (...args) => {
    now += 400;
    return read(...args);
  };
  const core = new Core({ provider, loopback: true, clock: { ...systemClock, now: () => now } });
  const fetch = async (url, init) => {
    const { status, headers, body } = await core.route(unrouted(new Request(url, init)), () => {});
    return new Response(body, { status, headers });
  };
  const progress = [];
  const client = createClient({ url: 'http://localhost', fetch });
  const result = await client.erase(SECRET, { expectRevision: 150, onProgress: (...done) => progress.push(done) });
  expect(progress).toEqual([
    [64, 151],
    [128, 151],
  ]);
  expect(result).toEqual({
    revision: 152,
    count: 2,
    places: [10, 140].map((revision) => ({ revision, area: 'a', path: '/config/key' })),
  });
});
