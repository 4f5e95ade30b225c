import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { replaceFile } from '../../../src/base/node/whole-file.js';
import { withLock } from '../../../src/providers/file/lock.js';
import { jsonLocalProvider } from '../../../src/server.js';
import { api, inProcess } from '../../support/api.js';
import { root, scratchFolder } from '../../support/processes.js';

const AREAS = { a: { config: { n: 1 } }, b: { config: {} } };

function withFile(areas = AREAS) {
  const source = join(scratchFolder(), 'areas.json');
  writeFileSync(source, JSON.stringify(areas));
  const start = (options) => inProcess({ provider: jsonLocalProvider({ source }), maxStaleMs: 0, ...options });
  return { source, start, stored: () => JSON.parse(readFileSync(source, 'utf8')) };
}

describe.each([
  ['truncated', (source) => writeFileSync(source, '')],
  ['blank', (source) => writeFileSync(source, '\n')],
  ['deleted', (source) => rmSync(source)],
])('a file that is %s', (_, spoil) => {
  it('removes no area, warm or cold, and is written again by a reconcile', async () => {
    const { source, start, stored } = withFile();
    const warm = start();
    await warm.read('/areas');
    spoil(source);
    for (const service of [warm, start()]) expect(await service.read('/areas')).toEqual(['a', 'b']);
    expect((await warm.ok('POST', '/reconcile')).changes).toEqual([]);
    expect(stored()).toEqual(AREAS);
  });

  it('is whole after a write that nobody looked before', async () => {
    const { source, start, stored } = withFile();
    const service = start({ maxStaleMs: 3_600_000 });
    await service.read('/areas');
    spoil(source);
    await service.set({ area: 'c' });
    expect(stored()).toEqual({ ...AREAS, c: { config: {} } });
  });
});

it('leaves an emptied file to the program that is about to fill it, and then takes what that wrote', async () => {
  const { source, start } = withFile();
  const service = start();
  await service.read('/areas');
  writeFileSync(source, '');
  await service.read('/areas');
  expect(readFileSync(source, 'utf8')).toBe('');
  writeFileSync(source, '{"b": {}}');
  expect(await service.read('/areas')).toEqual(['b']);
});

it('removes no area when somebody adds one to a file that was emptied', async () => {
  const { source, start, stored } = withFile();
  const service = start();
  await service.read('/areas');
  writeFileSync(source, '');
  await service.read('/areas');
  writeFileSync(source, '{"c": {}}');
  expect(await service.read('/areas')).toEqual(['a', 'b', 'c']);
  await service.ok('POST', '/reconcile');
  expect(stored()).toEqual({ ...AREAS, c: {} });
});

it('applies 5,000 areas to a file with a comment, and keeps the comment', async () => {
  const all = (n) => Array.from({ length: 5000 }, (_, at) => ({ area: `area${at}`, config: { n } }));
  const { source, start } = withFile();
  writeFileSync(source, '// ours\n{}\n');
  const service = start();
  for (const n of [1, 2]) await service.set(...all(n));
  expect(readFileSync(source, 'utf8')).toMatch(/^\/\/ ours\n/);
  expect(await service.ok('POST', '/reconcile')).toMatchObject({ revision: 2, changes: [] });
});

describe('a process that has lost the lock', () => {
  function locked() {
    const { source } = withFile();
    const lock = join(`${source}.journal`, 'lock');
    mkdirSync(`${source}.journal`);
    const takeOver = (work) => {
      utimesSync(lock, 0, 0);
      return withLock(lock, source, work);
    };
    return { source, lock, takeOver, text: () => readFileSync(source, 'utf8') };
  }

  it('cannot write, and does not release the lock of the next', async () => {
    const { source, lock, takeOver, text } = locked();
    const stalled = withLock(lock, source, async (old) => {
      await takeOver((next) => next.replace(source, 'acknowledged'));
      writeFileSync(lock, 'a third process');
      await old.replace(source, 'outdated');
    });
    await expect(stalled).rejects.toThrow(/took over the lock/);
    expect([text(), existsSync(lock)]).toEqual(['acknowledged', true]);
  });

  it('cannot write even if it was stopped after it had checked the lock', async () => {
    const { source, lock, takeOver, text } = locked();
    const stopped = () => takeOver((next) => next.replace(source, 'acknowledged'));
    await expect(withLock(lock, source, () => replaceFile(source, 'outdated', undefined, stopped))).rejects.toThrow(
      /ENOENT/,
    );
    expect(text()).toBe('acknowledged');
  });
});

describe('on a disk that takes no more', () => {
  /** With a file size limit of 0, the system refuses every write to a file. */
  async function serveWithoutRoom(source) {
    const command = ['-c', 'ulimit -f 0; exec "$@"', 'sh', process.execPath, join(root, 'dist/lib/cli.js'), 'serve'];
    const env = { PORT: '0', CONCENTRATE_SOURCE: source, CONCENTRATE_MAX_STALE_MS: '0' };
    const child = spawn('/bin/sh', command, { env });
    onTestFinished(() => child.kill('SIGKILL'));
    const [line] = await Promise.race([once(child.stdout, 'data'), once(child.stderr, 'data')]);
    return api(/http:\S+\d/.exec(line)[0]);
  }

  it('a file with no journal is served, with its edits, and writes are refused', async () => {
    const { source } = withFile();
    const service = await serveWithoutRoom(source);
    expect(await service.read('/areas/a')).toEqual({ n: 1 });
    expect((await service('PATCH', '/areas/a', { n: 2 })).body).toMatchObject({
      status: 503,
      code: 'storage_unavailable',
    });
    writeFileSync(source, JSON.stringify({ ...AREAS, a: { config: { n: 33 } } }));
    expect(await service.read('/areas/a')).toEqual({ n: 33 });
  });

  it('a write that reached the journal but not the file is served', async () => {
    const { source, start } = withFile();
    const before = start();
    await before.read('/areas');
    const [file, mark] = [source, `${source}.journal/mark.json`].map((path) => [path, readFileSync(path)]);
    await before.ok('PATCH', '/areas/a', { n: 2 });
    for (const old of [file, mark]) writeFileSync(...old);
    expect(await (await serveWithoutRoom(source))('GET', '/areas/a')).toMatchObject({ status: 200, body: { n: 2 } });
  });
});
