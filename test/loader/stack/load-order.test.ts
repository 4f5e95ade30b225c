import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { argv, file, folder, literal, loadConfig, remote } from '../../../src/index.js';
import { wired } from '../../client/wiring.js';
import { workspace } from '../workspace.js';

const FILES = {
  'user.json': { who: 'user', next: 'next.json' },
  'next.json': { deep: true },
  'other.json': { who: 'other' },
  'd/a.json': { who: 'folder' },
};
const load = (sources, options = {}) => loadConfig(sources, { cwd: workspace(FILES), ...options });
const named = (key: string, options = {}) => file((config) => config.get(key), options);

describe('a path that leads to nothing in the config so far', () => {
  test.each([[{ optional: true }], [{}], [{ skipBroken: true }]])(
    'with %o is taken from a lower source, and keeps its rank',
    async (options) => {
      const log = vi.fn();
      const config = await load([named('configFile', options), literal({ configFile: 'user.json', who: 'low' })], {
        log,
      });
      expect([config.get('who'), config.sources]).toEqual(['user', ['file', 'literal']]);
      expect(log.mock.calls.map(([{ level }]) => level)).toEqual(['debug', 'debug']);
    },
  );

  test('is taken from defaults, unless a flag gives it', async () => {
    const who = async (words) =>
      (await load([argv({ argv: words }), named('f')], { defaults: { f: 'user.json' } })).get('who');
    expect([await who([]), await who(['-f', 'other.json'])]).toEqual(['user', 'other']);
    const files = [file((config) => `${config.get('stage')}.json`, { optional: true })];
    const standard = await loadConfig({
      cwd: workspace(FILES),
      argv: false,
      env: false,
      files,
      defaults: { stage: 'user' },
    });
    expect(standard.get('who')).toBe('user');
  });

  test('may come from another source that waits, above or below', async () => {
    const pair = [named('next'), named('f')];
    for (const sources of [pair, pair.toReversed()]) {
      expect((await load(sources, { defaults: { f: 'user.json' } })).get('deep')).toBe(true);
    }
  });

  test('is asked again for a folder and a remote area too', async () => {
    const wire = wired();
    await wire.call.set({ area: 'app', config: { n: 1 } });
    const area = remote({ url: (config) => config.get('url'), area: 'app', fetch: wire.fetch, refreshMs: 0 });
    const config = await load([folder((soFar) => soFar.get('dir')), area], { defaults: { dir: 'd', url: wire.url } });
    expect(config.value).toMatchObject({ who: 'folder', n: 1 });
  });

  test('is asked again if the function trips over the missing value', async () => {
    const joined = file((config) => join(config.get('dir'), 'a.json'), { optional: true });
    expect((await load([joined, literal({ dir: 'd' })])).get('who')).toBe('folder');
    await expect(load([joined, literal({})])).rejects.toThrow('Source file failed');
  });

  test('is still missing if no source gives it', async () => {
    await expect(load([named('a'), named('b'), literal({})])).rejects.toThrow('it was given no path');
    expect((await load([named('a', { optional: true }), literal({ n: 1 })])).value).toEqual({ n: 1 });
  });

  test('is not asked again once it has led to a file', async () => {
    const path = vi.fn((config) => config.get('f', 'other.json'));
    expect((await load([file(path), literal({ f: 'user.json' })])).get('who')).toBe('other');
    expect(path).toHaveBeenCalledTimes(1);
  });

  test('is found again by reload, add and save', async () => {
    const cwd = workspace(FILES);
    const config = await loadConfig([named('f'), literal({ f: 'user.json', g: 'next.json' })], { cwd });
    writeFileSync(join(cwd, 'user.json'), '{"who":"edited"}');
    await config.reload('file');
    await config.add(named('g'), { first: true });
    await config.set('n', 1).save('file');
    expect(config.value).toMatchObject({ who: 'edited', deep: true });
    expect(JSON.parse(readFileSync(join(cwd, 'user.json'), 'utf8'))).toEqual({ who: 'edited', n: 1 });
  });
});

describe('a late source', () => {
  const keys = (name: string, late?) => ({
    name,
    late,
    load: (config) => ({ [name]: Object.keys(config.value).sort().join('') }),
  });

  test('sees all the others, or those down to the one that it names', async () => {
    const config = await load([keys('a', true), keys('b', true), keys('c', 'd'), keys('d'), keys('e')]);
    expect(config.value).toEqual({ a: 'bcde', b: 'cde', c: 'd', d: '', e: 'cd' });
    expect(config.sources).toEqual(['a', 'b', 'c', 'd', 'e']);
  });

  test('may be a file or a registered source, and wins over what it saw', async () => {
    const register = { double: () => (config) => ({ n: config.get('n') * 2 }) };
    const byName = file((config) => config.get('f', 'other.json'), { late: true });
    const config = await load([byName, { use: 'double', late: true }], {
      register,
      defaults: { f: 'user.json', n: 2 },
    });
    await config.reload();
    expect(config.value).toMatchObject({ who: 'user', n: 4 });
  });

  test('that fails stops the sources that have loaded', async () => {
    const lower = vi.fn();
    await expect(load([file('none.json', { late: true }), lower])).rejects.toThrow('there is no file');
    expect(lower.mock.lastCall[1].signal.aborted).toBe(true);
  });
});

describe('a hook with override', () => {
  const standard = (options) =>
    loadConfig({
      cwd: workspace(FILES),
      argv: { argv: ['--a', 'argv'] },
      env: { env: { a: 'env', b: 'env' } },
      ...options,
    });

  test('beats its own step but not a higher one, and sees no lower one', async () => {
    const override = (config) => ({ a: 'hook', b: `${config.get('b')}!`, sawDefault: config.has('d') });
    const config = await standard({ hooks: { env: { override } }, defaults: { d: 1 } });
    await config.reload();
    expect(config.value).toEqual({ a: 'argv', b: 'env!', sawDefault: false, d: 1 });
    expect(config.sources.slice(0, 3)).toEqual(['argv', 'hook:env', 'env']);
  });

  test('is seen by the steps after it, and sees every file of its own step', async () => {
    const hooks = {
      argv: { override: () => ({ a: 'user.json' }) },
      files: { override: (config) => ({ who: `${config.get('who')} ${config.get('deep')}` }) },
    };
    expect((await standard({ hooks, files: [named('a'), named('next')] })).get('who')).toBe('user true');
  });

  test('runs when its step is off, and must be a function', async () => {
    expect((await standard({ env: false, hooks: { env: { override: () => ({ b: 1 }) } } })).get('b')).toBe(1);
    await expect(standard({ hooks: { env: { overide: () => ({}) } } })).rejects.toThrow('or { override: function }');
  });
});
