/** Holds the names of variables against Microsoft.Extensions.Configuration. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { beforeAll, expect, test } from 'vitest';
import { workspace } from '../cli/workspace.js';
import { buildProgram } from './dotnet.js';

let program;
beforeAll(async () => {
  program = await buildProgram('settings');
});

const CONFIG = {
  Logging: { LogLevel: { Default: 'Warning', 'Microsoft.Hosting.Lifetime': 'Information' } },
  Services: { 'catalog-api': { http: ['http://catalog'] } },
  'Db:Host': 'db',
};

/** The values that .NET reads from a config as a JSON file. */
async function fromJson(config) {
  const [flat] = JSON.parse(await program.run([], { input: JSON.stringify([[JSON.stringify(config)]]) }));
  return Object.fromEntries(Object.entries(flat).filter(([, value]) => value !== null));
}

test.each([
  ['configmap', (text) => load(text).data],
  ['env-file', (text) => Object.fromEntries(Array.from(text.matchAll(/^(.*?)=(.*)$/gm), (line) => line.slice(1)))],
])('with the variables of %s, a .NET program finds all that it finds in JSON', async (format, variablesIn) => {
  const { cwd, service, ok } = await workspace();
  await service.set({ area: 'web', config: CONFIG });
  await program.run([join(cwd, 'seen.json')], { env: variablesIn(await ok(`get web --format ${format}`)) });
  const expected = await fromJson(CONFIG);
  expect(Object.keys(expected)).toHaveLength(4);
  expect(JSON.parse(readFileSync(join(cwd, 'seen.json'), 'utf8'))).toMatchObject(expected);
});

test('under run it does too, with keys that no ConfigMap can have', async () => {
  const { cwd, service, ok } = await workspace();
  const config = { ...CONFIG, Routes: { '/api/*': 'a', 'Größe in cm': 'b' } };
  await service.set({ area: 'web', config });
  await ok(['run', 'web', '--', ...program.command, 'seen.json'], { env: { PATH: process.env.PATH } });
  expect(JSON.parse(readFileSync(join(cwd, 'seen.json'), 'utf8'))).toMatchObject(await fromJson(config));
});
