import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { configs, text } from '../formats/arbitraries.js';
import { shop, workspace } from './workspace.js';

const NAMES = ['constructor', 'config', 'CON', 'a.schema', 'x.yaml', 'my app', '007', 'Zürich', '設'.repeat(128)];

test.each(['json', 'yaml'])('an export as %s plans as no change, and fills another store alike', async (format) => {
  const samples = fc.sample(fc.tuple(configs(), text), { seed: 5, numRuns: 80 });
  const nameOf = (index) => NAMES[index] ?? `area-${index}`;
  const areas = samples.map(([config, description], index) => ({
    area: nameOf(index),
    config,
    description,
    ...(index % 2 === 1 && { extend: [nameOf(index - 1)], unset: ['/a'] }),
    ...(index % 5 === 0 && { template: true, schema: { type: 'object' } }),
  }));
  const [first, second] = [await workspace(), await workspace()];
  await first.service.set(...areas);

  await first.ok(`export out --format ${format}`);
  expect(readdirSync(join(first.cwd, 'out'))).toHaveLength(areas.length);
  expect(await first.run('plan out --prune --detailed-exitcode')).toMatchObject({ code: 0, stderr: '' });
  await first.ok(`apply out --yes --url ${second.url}`);
  expect((await second.service('GET', '/definitions')).text).toBe((await first.service('GET', '/definitions')).text);
});

test('types survive an import and an export', async () => {
  const config = { a: [], b: {}, n: 8, s: '8' };
  const { cwd, ok } = await workspace({ 'app.json': config });
  await ok('import app.json --yes');
  await ok('export out');
  expect(JSON.parse(readFileSync(join(cwd, 'out/app.json'), 'utf8'))).toEqual({ area: 'app', config });
});

test('exporting again replaces its own files, and names those left over', async () => {
  const { ok, run } = await shop();
  await ok('export out');
  await ok('remove billing');
  const { code, stderr } = await run('export out');
  expect(code).toBe(0);
  expect(stderr).toMatch(/^warning: out.billing\.json was there before/);
});

test('an export over the files that were applied keeps each in its place, and the comments of those unchanged', async () => {
  const { cwd, write, service, ok, run } = await shop();
  const commented = '# Ours\nextend: orders\nconfig: {db: {pool: 20}}';
  write({ 'areas/prod/orders-prod.yml': commented });
  await service.ok('PATCH', '/areas/base', { db: { pool: 11 } });
  expect(await run('export areas')).toMatchObject({ code: 0, stderr: '' });
  expect(readdirSync(join(cwd, 'areas'))).toEqual(['base.yaml', 'billing.json', 'orders.json', 'prod']);
  expect(readFileSync(join(cwd, 'areas/base.yaml'), 'utf8')).toContain('{pool: 11, host');
  expect(readFileSync(join(cwd, 'areas/prod/orders-prod.yml'), 'utf8')).toBe(commented);
  await ok('plan areas --prune --detailed-exitcode');
});

test.each([
  ['billing.json', { extend: 'base' }, 'in another format'],
  ['team/billing.yaml', 'config: {', 'team/billing.yaml, line 1'],
])('an area is never put in a second file beside %s', async (name, content, reason) => {
  const { cwd, write, fails } = await shop();
  write({ [`out/${name}`]: content });
  expect(await fails('export out --format yaml')).toContain(reason);
  expect(readdirSync(join(cwd, 'out'))).toHaveLength(1);
});

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

test.each([
  ['a subfolder', 'x/y/a.yaml', '# yaml-language-server: $schema=s\nconfig:\n    n: 1  # why\n    m: 007\n'],
  ['a map', 'all.yaml', 'b: {}\n\n# A\na:\n  extend: [b]\n  config: {n: 1}\n'],
  ['a list', 'all.yaml', '- area: b\n- area: a # A\n  config:\n    n: 1\n'],
  ['documents', 'all.yaml', '---\narea: b\n---\n---\n# A\narea: a\nconfig:\n  n: 1\n...\n'],
  ['JSON with comments', 'x/a.jsonc', '{\n\t"$schema": "s",\n\t// why\n\t"config": { "n": 1, },\n}'],
  ['a JSON list', 'all.json', '[\n  {"area": "b"}, // B\n  {"area": "a", "config": {"n": 1}}\n]\n'],
  ['CRLF with a byte-order mark', 'a.yaml', '\ufeff# é\r\nconfig:\r\n  n: 1\r\n'],
  ['UTF-16', 'a.yaml', '# é\r\nconfig:\r\n  n: 1\r\n', utf16],
  ['UTF-16, big-endian', 'a.json', '{"config": {"n": 1}}', (text) => utf16(text).swap16()],
])('a hotfix changes one character of %s', async (_, name, text, encode = Buffer.from) => {
  const { cwd, ok } = await workspace({ [`areas/${name}`]: encode(text), 'areas/other.yaml': 'config: {n: 1}' });
  await ok('apply areas --yes');
  await ok('patch a n=2');
  expect(await ok('export areas')).toBe(`${join('areas', name)}\n`);
  expect(readFileSync(join(cwd, 'areas', name))).toEqual(encode(text.replace(': 1', ': 2')));
});

test('an export adds and removes fields, and then has nothing left to do', async () => {
  const { cwd, ok, run, json, service } = await workspace({ 'out/a.yaml': '# A\ntemplate: true\nconfig:\n  # n: 1\n' });
  await service.set({ area: 'a', config: { n: [1] }, flags: { beta: true } });
  await ok('export out');
  expect(readFileSync(join(cwd, 'out/a.yaml'), 'utf8')).toBe(
    '# A\nconfig:\n  "n":\n    - 1\n  # n: 1\nflags:\n  beta: true\n',
  );
  expect(await run('export out')).toEqual({ code: 0, stdout: '', stderr: 'out is up to date.\n' });
  expect(await json('export out')).toEqual({ files: [join('out', 'a.yaml')], changed: [] });
});

test('an export of one prefix says nothing of the other files', async () => {
  const { run } = await shop();
  expect(await run('export areas --prefix orders')).toMatchObject({ stderr: 'areas is up to date.\n' });
});

test('syntax that cannot be edited in place is rewritten with a warning, unless other areas share the file', async () => {
  const { ok, run, fails, write, service } = await workspace();
  await service.set({ area: 'a', config: { b: 'a', c: 1 } });
  write({ 'one/a.yaml': '? config\n: {}\n', 'two/all.yaml': 'area: b\n---\narea: a\n? config\n: {}\n' });
  expect((await run('export one')).stderr).toContain('could not be updated in place');
  await ok('plan one --detailed-exitcode');
  expect(await fails('export two')).toContain('Give a a file of its own');
});

test("importing to files again keeps the area's schema and parents, as it does in the store", async () => {
  const app = { area: 'app', extend: 'base', schema: { required: ['a'] } };
  const { cwd, ok } = await workspace({ 'app.json': { a: 2 }, 'out/app.json': { ...app, config: { a: 1 } } });
  await ok('import app.json --out out');
  expect(JSON.parse(readFileSync(join(cwd, 'out/app.json'), 'utf8'))).toEqual({ ...app, config: { a: 2 } });
});

test('a file that holds anything else is never overwritten', async () => {
  const { cwd, write, fails } = await shop();
  write({ 'out/orders.json': '{"name": "orders"}' });
  expect(await fails('export out')).toContain('holds something other than the area orders');
  expect(readdirSync(join(cwd, 'out'))).toEqual(['orders.json']);
  expect(readFileSync(join(cwd, 'out/orders.json'), 'utf8')).toBe('{"name": "orders"}');
});
