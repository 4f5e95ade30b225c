import { execFile } from 'node:child_process';
import { cpSync, lstatSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import * as rootEntry from '../../src/index.js';
import { listening } from '../client/wiring.js';
import { inProcess } from '../support/api.js';
import { root, scratchFolder } from '../support/processes.js';

const INSTALL_MS = 600_000;
const [whole, client] = [scratchFolder(), scratchFolder()];

const run = (cwd: string, command: string, ...args: string[]) =>
  promisify(execFile)(command, args, { cwd }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });

async function install(project, name, ...pack) {
  const packed = scratchFolder();
  await run(root, 'npm', ...pack, packed);
  const tarball = join(packed, `${name}-${manifest.version}.tgz`);
  await run(project, 'npm', 'install', '--prefix', project, '--no-audit', '--no-fund', '--prefer-offline', tarball);
}

beforeAll(async () => {
  await install(client, 'concentrate-client', 'run', 'pack:client', '--', '--out');
  await install(whole, 'concentrate-config', 'pack', '--pack-destination');
  // What is not there cannot be loaded, by the code or by its types.
  for (const name of ['@azure', 'ajv', 'ajv-formats', 'jose', 're2js']) {
    rmSync(join(whole, 'node_modules', name), { recursive: true });
  }
}, INSTALL_MS);

describe('the client package', () => {
  const modules = join(client, 'node_modules');
  const below = (folder) => readdirSync(folder, { recursive: true }).map((path) => join(folder, path));

  test('takes at most 5 MB of disk with its dependencies, of which none is an Azure SDK', () => {
    const blocks = below(modules).map((path) => Math.ceil(lstatSync(path).size / 4096));
    expect(blocks.reduce((sum, each) => sum + each) * 4096).toBeLessThanOrEqual(5e6);
    const packages = readdirSync(modules).filter((name) => !name.startsWith('.'));
    expect(packages).toEqual(['concentrate-client', 'json5', 'p-map', 'smol-toml', 'yaml']);
  });

  test('has no code or type of the server or the command', () => {
    const files = below(join(modules, 'concentrate-client')).filter((path) => /\.[jt]s$/.test(path));
    // The bundler heads each module's code with its path.
    const sources = files.map((path) => (path.endsWith('.js') ? readFileSync(path, 'utf8') : path)).join('\n');
    const folders = new Set(sources.match(/(?<=(?:^\/\/ |types\/)src\/)[\w.]+/gm));
    expect(folders).toEqual(new Set(['index.d.ts', 'api', 'areas', 'base', 'client', 'formats', 'loader']));
  });
});

const NAMES = '{ areas, createClient, env, file, loadConfig, remote }';

const typed = (name) => `
  import { ConcentrateError, createClient, literal, loadConfig } from '${name}';
  import { z } from 'zod';

  export async function main(): Promise<unknown[]> {
    const schema = z.object({ db: z.object({ pool: z.number() }) });
    const config = await loadConfig([literal({}), async (soFar) => ({ n: soFar.get('n', 1) })], { schema });
    const pool: number = config.value.db.pool;
    // @ts-expect-error The schema has no such key.
    config.value.db.size;
    // @ts-expect-error The value is frozen.
    config.value.db.pool = 1;
    const revision: number | undefined = config.revision;
    config.on('change', (paths) => paths.map((path) => path.length));
    const client = createClient({ url: 'http://127.0.0.1:7071' });
    const text: string = await client.get('a', { format: 'yaml' });
    // @ts-expect-error An area needs a name.
    client.set({ config: {} });
    return [pool, revision, text, ConcentrateError];
  }`;

describe.each([
  ['concentrate-config', whole],
  ['concentrate-client', client],
])('%s, with no Azure SDK installed', (name, project) => {
  async function output(file, source) {
    writeFileSync(join(project, file), source);
    return JSON.parse((await run(project, process.execPath, file)).stdout);
  }

  test.each([
    ['app.mjs', `import ${NAMES} from '${name}';`],
    ['app.cjs', `const ${NAMES} = require('${name}');`],
  ])('%s loads an area, and each format that has a parser of its own', async (file, header) => {
    const { url } = await listening(inProcess().service.listener);
    const files = { 'local.yml': 'db: {pool: 1, user: u}', 'local.toml': 'toml = 1', 'local.json5': '{json5: +1}' };
    for (const [path, text] of Object.entries(files)) writeFileSync(join(project, path), text);
    writeFileSync(join(project, 'env.json'), '{"a": {"config": {"port": 80}}, "b": {"extend": "a"}}');
    const body = `(async () => {
      await createClient({ url: '${url}' }).set({ area: 'app', config: { db: { pool: 2, host: 'remote' } } });
      const sources = [env({ env: { db__host: 'env' } }), remote({ url: '${url}', area: 'app' })];
      sources.push(...${JSON.stringify(Object.keys(files))}.map((path) => file(path)), areas('env.json', 'b'));
      console.log(JSON.stringify((await loadConfig(sources)).value));
    })();`;
    const expected = { db: { pool: 2, host: 'env', user: 'u' }, port: 80, toml: 1, json5: 1 };
    expect(await output(file, `${header}\n${body}`)).toEqual(expected);
  });

  test('exports the whole root entry, and the same objects to import and to require', async () => {
    const source = `import('${name}').then((imported) => {
      const same = Object.keys(imported).filter((key) => imported[key] === require('${name}')[key]);
      console.log(JSON.stringify(same));
    });`;
    expect(await output('names.cjs', source)).toEqual(Object.keys(rootEntry).sort());
  });

  test('says what to install for a Key Vault reference', async () => {
    const service = inProcess();
    await service.set({ area: 'app', config: { password: '@Microsoft.KeyVault(VaultName=v;SecretName=s)' } });
    const { url } = await listening(service.service.listener);
    const source = `import ${NAMES} from '${name}';
      await loadConfig([remote({ url: '${url}', area: 'app' })]).catch((error) => console.log(JSON.stringify(error.message)));`;
    expect(await output('vault.mjs', source)).toContain('npm install @azure/identity');
  });

  test.each([
    ['typed.mts', 'nodenext'],
    ['typed.cts', 'nodenext'],
    ['typed.ts', 'preserve'],
  ])('%s type-checks with the module setting %s, and a schema types the value', async (file, module) => {
    // In a folder of its own, zod is no part of what was installed.
    const app = join(project, 'typed');
    cpSync(join(root, 'node_modules/zod'), join(app, 'node_modules/zod'), { recursive: true, force: false });
    writeFileSync(join(app, file), typed(name));
    const compilerOptions = { module, target: 'es2022', strict: true, noEmit: true, types: [] };
    writeFileSync(join(app, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: [file] }));
    const { stdout } = await run(app, process.execPath, join(root, 'node_modules/typescript/bin/tsc'));
    expect(stdout).toBe('');
  });
});
