/** What the migration guide says about nconf, with nconf itself as the judge. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import nconf from 'nconf';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import yargs from 'yargs';
import { argv, env, file, literal, loadConfig } from '../../../src/index.js';
import { workspace } from '../workspace.js';

const provider = () => new nconf.Provider({});

/** Both libraries read the process's own variables and arguments. */
function given(variables, line = '') {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  const before = process.argv;
  process.argv = ['node', 'app.js', ...line.split(' ').filter(Boolean)];
  onTestFinished(() => {
    process.argv = before;
  });
}

/** Each key has the expected value in both. */
function agree(theirs, ours, expected) {
  const read = (config) => Object.fromEntries(Object.keys(expected).map((key) => [key, config.get(key)]));
  expect({ nconf: read(theirs), loader: read(ours) }).toEqual({ nconf: expected, loader: expected });
}

/** An empty store for edits, over the same defaults. */
async function overDefaults(defaults) {
  return [provider().use('memory').defaults(structuredClone(defaults)), await loadConfig([], { defaults })];
}

describe('the same as nconf', () => {
  test('the order of overrides, flags, variables, files and defaults, and how objects and lists merge', async () => {
    given({ db__a: 'env', db__b: 'env', db__c: 'env' }, '--db:a flag --db:b flag');
    const path = join(workspace({ 'c.json': { db: { c: 'file', d: 'file' }, list: [1] } }), 'c.json');
    const [overrides, defaults] = [{ db: { a: 'override' } }, { db: { d: 'default', e: 'default' }, list: [2, 3] }];
    const ours = await loadConfig([argv(), env(), file(path)], { overrides, defaults });
    const theirs = provider().overrides(overrides).argv().env({ separator: '__' }).file(path).defaults(defaults);
    const db = { a: 'override', b: 'flag', c: 'env', d: 'file', e: 'default' };
    agree(theirs, ours, { db, 'db:c': 'env', list: [1], 'list:0': 1, 'db:none': undefined });
  });

  test('the whole config, any and required', async () => {
    const [theirs, ours] = await overDefaults({ a: { b: 1 }, c: 2, off: null });
    const { type, ...whole } = theirs.get();
    expect(ours.value).toEqual(whole);
    for (const config of [theirs, ours]) {
      expect([config.any('x', 'a:b', 'c'), config.any(['x', 'c'])]).toEqual([1, 2]);
      expect(() => config.required(['a:b', 'off'])).not.toThrow();
      expect(() => config.required(['x', 'c', 'y'])).toThrow('x, y');
    }
  });

  test('set of a value or a list, and clear of a key that only set gave', async () => {
    const [theirs, ours] = await overDefaults({ db: { host: 'h' }, list: [1, 2] });
    for (const config of [theirs, ours]) {
      config.set('db:port', 5984);
      config.set('list', [3]);
      config.set('gone', 1);
      config.clear('gone');
    }
    agree(theirs, ours, { db: { host: 'h', port: 5984 }, list: [3], gone: undefined });
  });

  test('add, use and remove by name', async () => {
    const root = workspace({ a: { n: 'a' }, b: { n: 'b', b: 1 }, c: { n: 'c', c: 1 } });
    const [theirs, ours] = [provider(), await loadConfig([], { cwd: root })];
    const store = (name: string) => ({ type: 'file', file: join(root, name) });
    theirs.add('user', store('a')).use('global', store('b'));
    await ours.add(file('a', { name: 'user' }));
    await ours.use('global', file('b'));
    agree(theirs, ours, { n: 'a', b: 1 });
    theirs.use('global', store('c')).remove('user');
    await ours.use('global', file('c'));
    await ours.remove('user');
    agree(theirs, ours, { n: 'c', b: undefined, c: 1 });
  });

  const rename = ({ key, value }) => key.startsWith('nc_') && key !== 'nc_b' && { key: `x${key}`, value: `${value}0` };
  test.each([
    [{ separator: '__' }, { NC_DB: { HOST: 'h' }, 'nc:colon': 'c', NC_N: '3' }],
    [
      { separator: /_+/, match: /^NC_/ },
      { NC: { DB: { HOST: 'h' }, N: '3', B: 'false', NULL: 'null', JSON: '{"a":[5.1]}' } },
    ],
    [{ lowerCase: true }, { nc_n: '3', NC_N: undefined }],
    [{ parseValues: true }, { NC_N: 3, NC_B: false, NC_NULL: null, NC_JSON: { a: [5.1] }, 'nc:colon': 'c' }],
    [{ match: /^NC_N$/ }, { NC_N: '3', NC_B: undefined }],
    [{ whitelist: ['NC_B'] }, { NC_N: undefined, NC_B: 'false' }],
    [
      { whitelist: ['NC_B'], match: /^NC_N$/ },
      { NC_N: '3', NC_B: 'false', NC_JSON: undefined },
    ],
    [
      { lowerCase: true, parseValues: true, transform: rename },
      { xnc_n: 30, nc_n: undefined, xnc_b: undefined },
    ],
  ])('env with %o', async (options, expected) => {
    given({ NC_DB__HOST: 'h', NC_N: '3', NC_B: 'false', NC_NULL: 'null', NC_JSON: '{"a":[5.1]}', 'nc:colon': 'c' });
    const { whitelist: allow, ...shared } = options;
    agree(provider().env({ ...options }), await loadConfig([env({ ...shared, allow })]), expected);
  });

  test('NODE_ENV beside NODE, over defaults', async () => {
    given({ NODE: '/bin/node', NODE_ENV: 'production' });
    const [options, defaults] = [{ lowerCase: true, separator: '_' }, { node: { env: 'development', heap: 5 } }];
    const ours = await loadConfig([env(options)], { defaults });
    agree(provider().env(options).defaults(defaults), ours, { 'node:env': 'production', 'node:heap': 5 });
  });

  const drop = ({ key, value }) => key !== 'drop' && { key: key.toUpperCase(), value };
  test.each([
    ['--a 1 --b=x --c --no-d --e true', {}, { a: 1, b: 'x', c: true, d: false, e: true }],
    ['-vq -p 80 -n5 --t a --t b', {}, { v: true, q: true, p: 80, n: 5, t: ['a', 'b'] }],
    ['--db.pool 2 --db:host h --j {"a":1}', {}, { db: { pool: 2, host: 'h' }, j: { a: 1 } }],
    ['--db__pool 2', { separator: '__' }, { db: { pool: 2 } }],
    ['--a x --drop 1', { transform: drop }, { A: 'x', a: undefined, DROP: undefined }],
  ])('the flags %s', async (line, options, expected) => {
    given({}, line);
    agree(provider().argv({ parseValues: true, ...options }), await loadConfig([argv(options)]), expected);
  });

  test('hyphenated flags, with camelCase', async () => {
    given({}, '--foo-bar 1 --no-dry-run --db.max-pool 2');
    const expected = { fooBar: 1, 'foo-bar': 1, dryRun: false, db: { maxPool: 2, 'max-pool': 2 } };
    agree(provider().argv(), await loadConfig([argv({ camelCase: true })]), expected);
  });

  test("yargs's options", async () => {
    given({}, '--example typed');
    const options = () => ({ x: { alias: 'example', demandOption: true }, y: { default: 'some-value' } });
    const ours = await loadConfig([argv({ yargs: yargs(process.argv.slice(2)).options(options()) })]);
    for (const passed of [options(), yargs(process.argv.slice(2)).options(options())]) {
      agree(provider().argv(passed), ours, { x: 'typed', example: 'typed', y: 'some-value' });
    }
  });

  test('a search from dir, and a missing file that is optional', async () => {
    const root = workspace({ 'c.json': { at: 'root' }, 'a/c.json': { at: 'a' }, 'a/b/other': '' });
    const options = { search: true, dir: join(root, 'a/b') };
    const none = join(root, 'none.json');
    const theirs = provider()
      .file('none', none)
      .file({ file: 'c.json', ...options });
    agree(theirs, await loadConfig([file(none, { optional: true }), file('c.json', options)]), { at: 'a' });
  });

  test.each([
    ['json', '{"db":{"host":"h"},"old":1}'],
    ['ini', 'old=1\n[db]\nhost=h\n'],
  ])('save and load, with the format %s of nconf', async (name, text) => {
    const [root, format] = [workspace({ theirs: text, ours: text }), nconf.formats[name]];
    const theirs = provider().file({ file: join(root, 'theirs'), format });
    const ours = await loadConfig([file('ours', { format })], { cwd: root });
    for (const config of [theirs, ours]) {
      config.set('db:port', '1');
      config.clear('old');
      await config.save();
    }
    const saved = ['theirs', 'ours'].map((each) => format.parse(readFileSync(join(root, each), 'utf8')));
    expect(saved).toEqual(Array(2).fill({ db: { host: 'h', port: '1' } }));
    for (const each of ['theirs', 'ours']) writeFileSync(join(root, each), text);
    theirs.load();
    await ours.reload();
    agree(theirs, ours, { db: { host: 'h' } });
  });
});

describe('not the same as nconf', () => {
  test.each([null, 0, false, ''])('any takes %j for a value', async (value) => {
    const [theirs, ours] = await overDefaults({ a: value, b: 'next' });
    expect([theirs.any('a', 'b'), ours.any('a', 'b'), ours.get('a') || ours.get('b')]).toEqual(['next', value, 'next']);
    expect([theirs.any('x'), ours.any('x')]).toEqual([null, undefined]);
  });

  test('clear hides a default too, until it is saved', async () => {
    const root = workspace({ 'c.json': { a: 'file' } });
    const theirs = provider().file(join(root, 'c.json')).defaults({ a: 'default' });
    const ours = await loadConfig([file('c.json')], { cwd: root, defaults: { a: 'default' } });
    theirs.clear('a');
    expect([theirs.get('a'), ours.clear('a').get('a')]).toEqual(['default', undefined]);
    await ours.save();
    expect(ours.get('a')).toBe('default');
  });

  test('an object that is set hides the lower keys, and one that is added does not', async () => {
    const [theirs, ours] = await overDefaults({ db: { host: 'h' } });
    theirs.set('db', { port: 1 });
    expect([theirs.get('db'), ours.set('db', { port: 1 }).get('db')]).toEqual([{ host: 'h', port: 1 }, { port: 1 }]);
    await ours.reset().add(literal({ db: { port: 1 } }), { first: true });
    expect(ours.get('db')).toEqual(theirs.get('db'));
  });

  test('set beats a variable, or throws if that is read-only', async () => {
    given({ NC_A: 'env' });
    const theirs = provider().env().use('memory');
    theirs.set('NC_A', 'set');
    expect([theirs.get('NC_A'), (await loadConfig([env()])).set('NC_A', 'set').get('NC_A')]).toEqual(['env', 'set']);
    const readOnly = await loadConfig([env({ readOnly: true })]);
    expect(() => readOnly.set('NC_A', 'set')).toThrow('read-only');
    expect(process.env.NC_A).toBe('env');
  });

  test("reset keeps a file's values", async () => {
    const path = join(workspace({ 'c.json': { a: 1 } }), 'c.json');
    const [theirs, ours] = [provider().file(path), await loadConfig([file(path)])];
    theirs.reset();
    expect([theirs.get('a'), ours.reset().get('a')]).toEqual([undefined, 1]);
  });

  test('use keeps the rank of an old name, and puts a new one above the defaults', async () => {
    const store = (values) => ({ type: 'literal', store: values });
    const theirs = provider().add('top', store({})).defaults({ a: 'default', b: 'default' });
    const ours = await loadConfig([literal({}, { name: 'top' })], { defaults: { a: 'default', b: 'default' } });
    theirs.use('top', store({ a: 'top' })).use('new', store({ b: 'new' }));
    await ours.use('top', literal({ a: 'top' }));
    await expect(ours.replace('new', literal({}))).rejects.toThrow('no source named');
    await ours.use('new', literal({ b: 'new' }));
    expect([theirs.get('a'), theirs.get('b'), ours.value]).toEqual(['default', 'default', { a: 'top', b: 'new' }]);
  });

  test('a value hides the keys of a lower object', async () => {
    const theirs = provider()
      .overrides({ db: 'off' })
      .defaults({ db: { host: 'h' } });
    const ours = await loadConfig([], { overrides: { db: 'off' }, defaults: { db: { host: 'h' } } });
    expect([theirs.get('db:host'), ours.get('db:host')]).toEqual(['h', undefined]);
  });

  test.each([
    ['False', 'False', false],
    ['1.10', 1.1, '1.10'],
    ['undefined', undefined, 'undefined'],
    ['"quoted"', 'quoted', '"quoted"'],
  ])('parseValues of %s', async (text, inNconf, here) => {
    given({ NC_A: text });
    const options = { parseValues: true };
    expect([provider().env(options).get('NC_A'), (await loadConfig([env(options)])).get('NC_A')]).toEqual([
      inNconf,
      here,
    ]);
  });

  test.each([
    ['__ nests by default', {}, 'NC_A:B', undefined, '1'],
    ['prefix is taken off', { prefix: 'NC_' }, 'C', undefined, '2'],
    ['match sees a name before lowerCase', { lowerCase: true, match: /^nc_c/ }, 'nc_c', '2', undefined],
  ])('in env, %s', async (_, options, key, inNconf, here) => {
    given({ NC_A__B: '1', NC_C: '2' });
    expect([provider().env(options).get(key), (await loadConfig([env(options)])).get(key)]).toEqual([inNconf, here]);
  });

  test.each([
    ['--foo-bar 1', 'fooBar', 1, undefined],
    ['--on true', 'on', 'true', true],
    ['word', '_', ['word'], undefined],
  ])('by default, the flags %s', async (line, key, inNconf, here) => {
    given({}, line);
    expect([provider().argv().get(key), (await loadConfig([argv()])).get(key)]).toEqual([inNconf, here]);
  });

  test('a default of yargs loses to a variable', async () => {
    given({ NC_A: 'env' });
    const options = () => ({ NC_A: { default: 'default' } });
    const ours = await loadConfig([argv({ yargs: yargs([]).options(options()) }), env()]);
    expect([provider().argv(options()).env().get('NC_A'), ours.get('NC_A')]).toEqual(['default', 'env']);
  });

  test('dir counts without search, and a missing file is an error', async () => {
    const dir = workspace({ 'nc.json': { a: 1 } });
    const ours = await loadConfig([file('nc.json', { dir })]);
    expect([provider().file({ file: 'nc.json', dir }).get('a'), ours.get('a')]).toEqual([undefined, 1]);
    await expect(loadConfig([file('nc.json')])).rejects.toThrow('there is no file');
  });
});
