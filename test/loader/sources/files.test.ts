import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { env, file, folder, literal, loadConfig } from '../../../src/index.js';
import { workspace } from '../workspace.js';

const readOne = async (name: string, content, log = () => {}) =>
  (await loadConfig([file(name)], { cwd: workspace({ [name]: content }), log })).value;

const warnings = (log) => log.mock.calls.filter(([{ level }]) => level === 'warn').map(([{ message }]) => message);

describe('file', () => {
  test.each([
    ['c.json', '\ufeff{ // why\r\n"a": 1, }', { a: 1 }],
    ['c.json', Buffer.from('\ufeff{"a":"é"}\r\n', 'utf16le'), { a: 'é' }],
    ['c.json', '{"a":[],"b":{},"n":8,"s":"8"}', { a: [], b: {}, n: 8, s: '8' }],
    ['c.yml', 'level: OFF\ncountry: no\nday: 2026-01-02', { level: 'OFF', country: 'no', day: '2026-01-02' }],
    ['c.yml', 'a: &a {x: 1}\nb: {<<: *a, y: 2}', { a: { x: 1 }, b: { x: 1, y: 2 } }],
    ['c.yml', 'a: 1\nb: 1\n---\nb: 2', { a: 1, b: 2 }],
    ['.env', 'TINT=ab#cd\nexport A=1\nK="x\ny"', { TINT: 'ab#cd', A: '1', K: 'x\ny' }],
    ['c.toml', '[db]\npool = 2', { db: { pool: 2 } }],
    ['.apprc', '{"a":1}', { a: 1 }],
    ['c.mjs', 'export default { a: 1 }', { a: 1 }],
    ['c.mjs', 'export const a = 1', { a: 1 }],
    ['c.cjs', 'module.exports = async (config) => ({ a: config.get("x", 1) })', { a: 1 }],
  ])('reads %s (case %#)', async (name, content, expected) => {
    expect(await readOne(name, content)).toEqual(expected);
  });

  test.each([
    ['{\n  "a" 1}', /c\.json, line 2, column 7: expected ":"/],
    ['{"a":1,\n"a":2}', /line 2.*"a" is given twice/],
    [Buffer.from('{"a":"é"}', 'latin1'), /Windows-1252/],
  ])('says what is wrong and where (case %#)', async (content, message) => {
    await expect(readOne('c.json', content)).rejects.toThrow(message);
  });

  test('does not turn a YAML version into another number in silence', async () => {
    const log = vi.fn();
    const { api } = await readOne('c.yml', 'api: 2.10', log);
    expect(api === '2.10' || warnings(log).join().includes('api')).toBe(true);
  });

  test('takes a file:// URL, as a string or an object', async () => {
    const url = pathToFileURL(join(workspace({ 'a b.yml': 'a: 1' }), 'a b.yml'));
    for (const path of [url, url.href]) expect((await loadConfig([file(path)])).value).toEqual({ a: 1 });
  });

  test.each([
    'file://Config/a b.json',
    'file://Config/a%20b.json',
    'file://./Config/a b.json',
    'file://other/../Config/a b.json',
    'file://top.json',
    new URL('file://top.json'),
  ])('takes %s as relative to cwd', async (path) => {
    const cwd = workspace({ 'Config/a b.json': { a: 1 }, 'top.json': { a: 1 } });
    expect((await loadConfig([file(path)], { cwd })).value).toEqual({ a: 1 });
  });

  test('takes file://localhost as the root, and a relative URL for a folder', async () => {
    const cwd = workspace({ 'a.json': { a: 1 }, 'd/b.json': { b: 1 } });
    const sources = [file(`file://localhost${pathToFileURL(cwd).pathname}/a.json`), folder('file://d')];
    expect((await loadConfig(sources, { cwd })).value).toEqual({ a: 1, b: 1 });
  });

  test('given a folder names folder(), and the other way round', async () => {
    const [cwd, log] = [workspace({ 'conf.d/a.json': {} }), vi.fn()];
    await expect(loadConfig([file('conf.d')], { cwd })).rejects.toThrow(
      'is a folder, not a file. Read it with folder()',
    );
    await expect(loadConfig([folder('conf.d/a.json')], { cwd })).rejects.toThrow('Read it with file()');
    await loadConfig([folder('conf.d/a.json', { optional: true })], { cwd, log });
    expect(warnings(log)).toEqual([expect.stringContaining('Read it with file()')]);
    symlinkSync('gone.json', join(cwd, 'conf.d/b.json'));
    await expect(loadConfig([folder('conf.d')], { cwd })).rejects.toThrow('b.json is a link to nothing');
  });

  test('searches upward, and takes the nearest', async () => {
    const root = workspace({ 'c.json': { at: 'root' }, 'a/c.json': { at: 'a' }, 'a/b/c/other': '' });
    const config = await loadConfig([file('c.json', { search: true })], { cwd: join(root, 'a/b/c') });
    expect(config.value).toEqual({ at: 'a' });
  });

  test('takes its path from the config so far, which can be required part-way', async () => {
    const cwd = workspace({ 'prod.json': { a: 1 } });
    const byStage = file((config) => `${config.required('stage').get('stage')}.json`);
    expect((await loadConfig([literal({ stage: 'prod' }), byStage], { cwd })).get('a')).toBe(1);
    await expect(loadConfig([byStage], { cwd })).rejects.toMatchObject({ code: 'missing_keys' });
    expect((await loadConfig([file((config) => config.get('extra'), { optional: true })])).value).toEqual({});
  });

  test('optional skips what is missing, and only skipBroken skips what is broken', async () => {
    const [cwd, log] = [workspace({ 'bad.json': '{' }), vi.fn()];
    await expect(loadConfig([file('none.json')], { cwd })).rejects.toThrow(/no file at .*none\.json.*optional: true/);
    await expect(loadConfig([file('bad.json', { optional: true })], { cwd })).rejects.toThrow('bad.json, line 1');
    const sources = [file('none.json', { optional: true }), file('bad.json', { skipBroken: true }), literal({ a: 1 })];
    expect((await loadConfig(sources, { cwd, log })).value).toEqual({ a: 1 });
    expect(warnings(log)).toEqual([expect.stringMatching(/^skipped: .*bad\.json/)]);
  });

  test('reload takes in an edit, and keeps the old values if the edit is broken', async () => {
    const cwd = workspace({ 'c.json': { a: 1 } });
    const config = await loadConfig([file('c.json', { skipBroken: true })], { cwd });
    writeFileSync(join(cwd, 'c.json'), '{"a":2}');
    await config.reload('file:c.json');
    writeFileSync(join(cwd, 'c.json'), '{"a":');
    await expect(config.reload()).rejects.toThrow('c.json, line 1');
    expect(config.value).toEqual({ a: 2 });
  });
});

describe('save', () => {
  const onDisk = (cwd: string, name: string) => readFileSync(join(cwd, name), 'utf8');

  test("writes the edits and the file's own values, and nothing from other sources", async () => {
    const cwd = workspace({ 'c.json': { keep: 1, drop: 1, blocked: 1 } });
    const config = await loadConfig([env({ env: { SECRET: 's' } }), file('c.json', { block: ['blocked'] })], { cwd });
    writeFileSync(join(cwd, 'c.json'), JSON.stringify({ keep: 1, drop: 1, blocked: 1, theirs: 1 }));
    await config.set('db.pool', 2).clear('drop').save();
    expect(JSON.parse(onDisk(cwd, 'c.json'))).toEqual({ keep: 1, blocked: 1, theirs: 1, db: { pool: 2 } });
    expect(config.explain('db.pool').from).toBe('file:c.json');
    expect(readdirSync(cwd)).toEqual(['c.json']);
  });

  test('makes an optional file, which reads back with the same types', async () => {
    const cwd = workspace();
    const load = () => loadConfig([file('new/c.yml', { optional: true })], { cwd });
    const values = { a: [], b: {}, n: 8, s: '8', country: 'no' };
    await (await load()).set('v', values).save('file:new/c.yml');
    expect((await load()).get('v')).toEqual(values);
  });

  test("keeps the file's mode, and writes through a link", async () => {
    const cwd = workspace({ 'real.json': {} });
    chmodSync(join(cwd, 'real.json'), 0o640);
    symlinkSync('real.json', join(cwd, 'c.json'));
    await (await loadConfig([file('c.json')], { cwd })).set('a', 1).save();
    expect(lstatSync(join(cwd, 'c.json')).isSymbolicLink()).toBe(true);
    expect(statSync(join(cwd, 'real.json')).mode & 0o777).toBe(0o640);
    expect(JSON.parse(onDisk(cwd, 'real.json'))).toEqual({ a: 1 });
  });

  test('uses a custom format both ways', async () => {
    const format = {
      parse: (text) => Object.fromEntries(new URLSearchParams(text)),
      stringify: (values) => String(new URLSearchParams(values)),
    };
    const cwd = workspace({ 'c.query': '\ufeffa=1' });
    await (await loadConfig([file('c.query', { format })], { cwd })).set('b', '2').save();
    expect(onDisk(cwd, 'c.query')).toBe('a=1&b=2');
  });

  test.each([
    ['a file that was skipped as broken', 'c.json', '{"a":', { skipBroken: true }, 1, 'line 1'],
    ['a format that cannot be written', 'c.toml', 'a = 1', {}, 1, 'cannot be saved in its format'],
    ['a read-only source', 'c.json', '{}', { readOnly: true }, 1, 'No source can be saved'],
    ['a value that JSON cannot hold', 'c.json', '{}', {}, Number.NaN, '/x is not a JSON value'],
  ])('refuses %s, and loses neither the file nor the edit', async (_, name, text, options, value, message) => {
    const cwd = workspace({ [name]: text });
    const config = await loadConfig([file(name, options)], { cwd, log: () => {} });
    await expect(config.set('x', value).save()).rejects.toThrow(message);
    expect([onDisk(cwd, name), config.get('x')]).toEqual([text, value]);
  });
});

describe('folder', () => {
  const files = {
    'd/20-b.yml': 'db: {pool: 2}',
    'd/10-a.json': { db: { pool: 1, host: 'h' } },
    'd/30-c.cjs': 'module.exports = { js: true }',
    'd/.hidden.json': { hidden: true },
    'd/README.md': '# notes',
    'd/nested.json/x.json': { nested: true },
  };

  test('merges data files in name order, the later on top', async () => {
    const config = await loadConfig([folder('d')], { cwd: workspace(files) });
    expect(config.value).toEqual({ db: { pool: 2, host: 'h' } });
  });

  test('reads just the names that match, JavaScript too', async () => {
    const config = await loadConfig([folder('d', { match: /^[13]0-/ })], { cwd: workspace(files) });
    expect(config.value).toEqual({ db: { pool: 1, host: 'h' }, js: true });
  });

  test('skips a broken file and keeps the rest, when asked', async () => {
    const [cwd, log] = [workspace({ ...files, 'd/15.json': '{' }), vi.fn()];
    await expect(loadConfig([folder('d')], { cwd })).rejects.toThrow('15.json, line 1');
    expect((await loadConfig([folder('d', { skipBroken: true })], { cwd, log })).get('db.pool')).toBe(2);
    expect(warnings(log)).toEqual([expect.stringContaining('skipped 15.json')]);
  });

  test('must exist unless it is optional', async () => {
    const cwd = workspace();
    await expect(loadConfig([folder('d')], { cwd })).rejects.toThrow('there is no folder at');
    expect((await loadConfig([folder('d', { optional: true })], { cwd })).value).toEqual({});
  });
});
