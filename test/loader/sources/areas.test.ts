import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { areas, env, literal, loadConfig } from '../../../src/index.js';
import { inProcess } from '../../support/api.js';
import { root } from '../../support/processes.js';
import { workspace } from '../workspace.js';

const ENV_JSON = {
  development: { config: { port: 3000, db: { host: 'localhost', pool: 2 }, debug: true } },
  production: { extend: 'development', config: { port: 80, db: { host: 'db' } }, unset: ['/debug'] },
  eu: { config: { port: 81, region: 'eu' } },
};
const PRODUCTION = { port: 80, db: { host: 'db', pool: 2 } };
const read = async (source, files = { 'env.json': ENV_JSON }, log = () => {}) =>
  (await loadConfig([source], { cwd: workspace(files), log })).value;

describe('areas', () => {
  const asList = Object.entries(ENV_JSON).map(([area, fields]) => ({ area, ...fields }));

  test.each([
    ['a map by name', 'env.json', { 'env.json': ENV_JSON }],
    ['a list', 'all.json', { 'all.json': asList }],
    ['YAML documents', 'all.yml', { 'all.yml': asList.map((area) => JSON.stringify(area)).join('\n---\n') }],
    ['a lone area', 'production.json', { 'production.json': { config: PRODUCTION } }],
    ['a folder', 'a', { 'a/development.json': ENV_JSON.development, 'a/b/production.yaml': ENV_JSON.production }],
    ['a file: URL', 'file://c/env.json', { 'c/env.json': ENV_JSON }],
  ])('resolves an area from %s', async (_, path, files) => {
    expect(await read(areas(path, 'production'), files)).toEqual(PRODUCTION);
  });

  test('takes several names, a name in any normal form, and the classic merge', async () => {
    for (const names of [['eu', 'production'], 'eu,production']) {
      expect(await read(areas('env.json', names))).toEqual({ ...PRODUCTION, port: 81, region: 'eu' });
    }
    expect(await read(areas('a.json', 'cafe\u0301'), { 'a.json': { café: { config: { a: 1 } } } })).toEqual({ a: 1 });
    expect(await read(areas('env.json', 'production', { merge: 'classic' }))).toEqual({ port: 80, db: { host: 'db' } });
  });

  test('is a source like any other, and takes its name from one above or below', async () => {
    const cwd = workspace({ 'env.json': ENV_JSON });
    const byStage = areas('env.json', (config) => config.get('stage'));
    const load = (variables) => loadConfig([env({ env: variables }), byStage, literal({ stage: 'eu' })], { cwd });
    expect((await load({})).get('port')).toBe(81);
    const config = await load({ stage: 'production', db__pool: '9' });
    expect([config.get('db'), config.explain('port').from]).toEqual([{ host: 'db', pool: '9' }, 'areas']);
    writeFileSync(join(cwd, 'env.json'), JSON.stringify({ production: { config: { port: 1 } } }));
    await config.reload();
    expect([config.get('port'), config.revision]).toEqual([1, undefined]);
  });

  test.each([
    [['env.json', 'Production'], /no area named "Production"\. .*env\.json has: development, eu, production\./],
    [['env.json', 'constructor'], 'no area named "constructor"'],
    [['env.json', undefined], "it was given no area's name"],
    [['none', 'a'], /no file or folder at .*none.*optional: true/],
  ])('with %j fails, unless it is optional', async ([path, name], message) => {
    await expect(read(areas(path, name))).rejects.toThrow(message);
    expect(await read(areas(path, name, { optional: true }))).toEqual({});
  });

  test.each([
    [{ 'd/a.json': { extend: 'b' } }, 'a extends b, which does not exist'],
    [{ 'd/a.json': { extend: 'b' }, 'd/b.json': { extend: 'a' } }, 'a -> b -> a is a cycle'],
    [{ 'd/a.json': { port: 1 } }, 'Values belong under "config"'],
    [{ 'd/a.json': '{"config":{"x":1,"x":2}}' }, '"x" is given twice'],
    [{ 'd/a.json': {}, 'd/a.yml': 'config: {}', 'd/b.json': '{' }, /a is also in .*\n.*b\.json, line 1/],
  ])('refuses what the service would, even if it is optional (case %#)', async (files, message) => {
    await expect(read(areas('d', 'a', { optional: true }), files)).rejects.toThrow(message);
  });

  test('refuses a wrong argument by name', async () => {
    expect(() => areas('env.json', 'a', { merge: 'shallow' })).toThrow('Give deep or classic');
    await expect(read(areas('env.json', { optional: true }))).rejects.toThrow('areas(path, name, options)');
  });

  test('reads a code page that is named, and passes on warnings', async () => {
    const [files, log] = [{ 'd/a.yml': Buffer.from('config: {city: Köln}', 'latin1'), 'd/b.toml': '' }, vi.fn()];
    await expect(read(areas('d', 'a'), files)).rejects.toThrow('"encoding"');
    expect(await read(areas('d', 'a', { encoding: 'windows-1252' }), files, log)).toEqual({ city: 'Köln' });
    expect(log).toHaveBeenCalledWith({ level: 'warn', source: 'areas:a', message: expect.stringContaining('b.toml') });
  });

  test('resolves Key Vault references only when asked', async () => {
    const password = '@Microsoft.KeyVault(VaultName=shop;SecretName=db)';
    const files = { 'a.json': { config: { password } } };
    const credential = { getToken: async () => ({ token: 't', expiresOnTimestamp: Date.now() + 3_600_000 }) };
    const keyVault = { credential, fetch: async () => Response.json({ value: 'secret' }) };
    expect(await read(areas('a.json', 'a'), files)).toEqual({ password });
    expect(await read(areas('a.json', 'a', { keyVault }), files)).toEqual({ password: 'secret' });
  });

  test('reads the example areas', async () => {
    expect((await read(areas(join(root, 'examples/areas'), 'orders-prod'))).db.pool).toBe(20);
  });
});

test.each(['deep', 'classic'])('in %s mode, every area resolves to the bytes that the service gives', async (merge) => {
  const key = fc.constantFrom('a', 'b', 'a.b', '1');
  const leaf = fc.oneof(fc.nat(9), fc.constant(null), fc.array(fc.nat(9), { maxLength: 2 }));
  const fields = fc.record({
    config: fc.dictionary(key, fc.oneof(leaf, fc.dictionary(key, leaf))),
    parents: fc.shuffledSubarray([0, 1, 2, 3]),
    unset: fc.subarray(['/a', '/b/a']),
  });
  const cwd = workspace();
  const property = fc.asyncProperty(fc.array(fields, { minLength: 2, maxLength: 5 }), async (list) => {
    const all = list.map(({ parents, ...rest }, at) => {
      return { area: `n${at}`, extend: parents.filter((parent) => parent < at).map((parent) => `n${parent}`), ...rest };
    });
    const call = inProcess({ merge });
    await call.set(...all);
    writeFileSync(join(cwd, 'all.json'), JSON.stringify(all));
    for (const name of [...all.map(({ area }) => area), 'n0,n1']) {
      const { value } = await loadConfig([areas('all.json', name, { merge })], { cwd });
      expect(JSON.stringify(value)).toBe((await call('GET', `/areas/${name}`)).text);
    }
    await call.service.close();
  });
  await fc.assert(property, { seed: 14, numRuns: 30 });
});
