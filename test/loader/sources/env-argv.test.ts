import { describe, expect, test, vi } from 'vitest';
import yargs from 'yargs';
import { argv, env, literal, loadConfig } from '../../../src/index.js';

const read = async (...sources) => (await loadConfig(sources)).value;

describe('env', () => {
  const variables = { APP_DB__POOL: '20', APP_DEBUG: 'true', HOME: '/home/a', CC_SERVER: 's', UNSET: undefined };

  test.each([
    [{ prefix: 'APP_' }, { DB: { POOL: '20' }, DEBUG: 'true' }],
    [
      { prefix: 'APP_', lowerCase: true, parseValues: true },
      { db: { pool: 20 }, debug: true },
    ],
    [{ allow: ['HOME', 'UNSET'] }, { HOME: '/home/a' }],
    [
      { match: /^APP_/g, separator: false },
      { APP_DB__POOL: '20', APP_DEBUG: 'true' },
    ],
    [
      { match: /DEBUG/, allow: ['CC_SERVER'], separator: /_+/ },
      { APP: { DEBUG: 'true' }, CC: { SERVER: 's' } },
    ],
    [{ prefix: 'APP_', allow: ['APP_DEBUG', 'HOME'] }, { DEBUG: 'true' }],
    [{ map: { CC_SERVER: 'dbServer', UNSET: 'x' } }, { dbServer: 's' }],
    [
      { prefix: 'APP_', map: { APP_DB__POOL: 'db.maxPool', HOME: ['a.b'] }, parseValues: true },
      { DEBUG: true, db: { maxPool: 20 }, 'a.b': '/home/a' },
    ],
  ])('with %o', async (options, expected) => {
    expect(await read(env({ env: variables, ...options }))).toEqual(expected);
  });

  test('transform renames, changes and drops', async () => {
    const transform = ({ key, value }) => key === 'HOME' && { key: 'paths__home', value: `${value}/x` };
    expect(await read(env({ env: variables, transform }))).toEqual({ paths: { home: '/home/a/x' } });
  });

  test('loses neither of two names when one is the start of the other', async () => {
    const config = await loadConfig([env({ env: { A__B: '2', A: '1', __X: '3' } })]);
    expect(['A', 'A.B', '__X'].map((key) => config.get(key))).toEqual(['1', '2', '3']);
  });

  test('reads the process environment by default, and again on reload', async () => {
    vi.stubEnv('LOADER_TEST_N', '1');
    const config = await loadConfig([env({ prefix: 'LOADER_TEST_' })]);
    vi.stubEnv('LOADER_TEST_N', '2');
    expect(config.value).toEqual({ N: '1' });
    await config.reload();
    expect(config.value).toEqual({ N: '2' });
    vi.unstubAllEnvs();
  });
});

describe('argv', () => {
  test.each([
    ['--a 1 --b=x=y --c', { a: 1, b: 'x=y', c: true }],
    ['--db.pool 2 --hosts:a.example up', { db: { pool: 2 }, hosts: { 'a.example': 'up' } }],
    ['--offset -5 --ratio -0.5 --input - --empty=', { offset: -5, ratio: -0.5, input: '-', empty: '' }],
    ['-vq -p 80', { v: true, q: true, p: 80 }],
    ['--tag a --tag 2', { tag: ['a', 2] }],
    ['--l.0 null --l.1 0 --l:1 false', { l: [null, false] }],
    ['--cache --no-cache', { cache: false }],
    ['serve --a -- --b 1', { a: true }],
    ['--json {"a":[1]}', { json: { a: [1] } }],
  ])('reads %s', async (line, expected) => {
    expect(await read(argv({ argv: line.split(' ') }))).toEqual(expected);
  });

  test('keeps text when parseValues is off, and lets a switch stand before a word', async () => {
    const source = argv({ argv: ['--n', '1', '--fast', 'input.txt'], parseValues: false, booleans: ['fast'] });
    expect(await read(source)).toEqual({ n: '1', fast: true });
  });

  test('takes a transform and a separator', async () => {
    const transform = ({ key, value }) => key !== 'drop' && { key: key.toLowerCase(), value };
    const source = argv({ argv: ['--DB-POOL=1', '--drop'], separator: '-', transform });
    expect(await read(source)).toEqual({ db: { pool: 1 } });
  });
});

describe("argv with the caller's yargs", () => {
  const parser = (words: string[]) =>
    yargs(words)
      .exitProcess(false)
      .option('db-server', { alias: 's', type: 'string', demandOption: true, describe: 'The database' })
      .option('max-pool', { type: 'number', default: 3 })
      .option('log.level', { default: 'info' });

  test('gives aliases, types and defaults', async () => {
    expect(await read(argv({ yargs: parser(['-s', '12', 'word']) }))).toEqual({
      s: '12',
      'db-server': '12',
      'max-pool': 3,
      dbServer: '12',
      maxPool: 3,
      log: { level: 'info' },
    });
  });

  test('ranks a default below other sources, and a typed flag above them', async () => {
    const lower = literal({ maxPool: 9, log: { level: 'warn' } });
    expect(await read(argv({ yargs: parser(['-s', 'x']) }), lower)).toMatchObject({
      maxPool: 9,
      log: { level: 'warn' },
    });
    const typed = argv({ yargs: parser([]), argv: ['-s', 'x', '--max-pool', '3'] });
    expect(await read(typed, lower)).toMatchObject({ maxPool: 3, log: { level: 'warn' } });
  });

  test('fails when a required flag is missing', async () => {
    await expect(read(argv({ yargs: parser([]).fail(false) }))).rejects.toThrow('Missing required argument: db-server');
  });

  test('shows its help', async () => {
    const print = vi.spyOn(console, 'log').mockImplementation(() => {});
    await read(argv({ yargs: parser(['--help']) }));
    expect(print.mock.calls.join()).toMatch(/--db-server\s+The database/);
    print.mockRestore();
  });
});
