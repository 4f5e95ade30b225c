import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROUTES } from '../../src/api/routes/index.js';
import { inProcess } from '../support/api.js';
import { root, scratchFolder } from '../support/processes.js';

/** The files in which the compiler finds fault with a copy of the source that has these edits. */
function faultyFiles(...edits) {
  const folder = scratchFolder();
  for (const name of ['src', 'package.json', 'area.schema.json']) {
    cpSync(join(root, name), join(folder, name), { recursive: true });
  }
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const project = { extends: join(root, 'tsconfig.json'), compilerOptions: { rootDir: '.' }, include: ['src/http'] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(project));
  for (const [file, before, added] of edits) {
    const text = readFileSync(join(folder, file), 'utf8');
    expect(text).toContain(before);
    writeFileSync(join(folder, file), text.replace(before, `${added}\n${before}`));
  }
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc], { cwd: folder, encoding: 'utf8' });
  const files = [...new Set(stdout.match(/^\S+\.ts(?=\()/gm))].sort();
  expect(status === 0, stdout).toBe(files.length === 0);
  return files;
}

const described = (right) => [
  'src/api/routes/store.ts',
  '  whoami:',
  `ping: { method: 'GET', path: '/ping', ${right} parameters: [] },`,
];

it('compiles a new route with its description, its handler and its OpenAPI text', () => {
  expect(
    faultyFiles(
      described("right: 'grant',"),
      ['src/http/operations/read-store.ts', 'export const whoami', "export const ping: Handler = () => json('pong');"],
      ['src/http/openapi/endpoints.ts', '  whoami:', "ping: service('Ping', { answer: json(TEXT) }),"],
    ),
  ).toEqual([]);
});

it('compiles none that lacks its right, its handler or its OpenAPI text', () => {
  expect(faultyFiles(described(''))).toEqual(
    expect.arrayContaining(['src/api/routes/store.ts', 'src/http/handlers.ts', 'src/http/openapi/endpoints.ts']),
  );
});

it('gives each body of named fields the same fields in the OpenAPI document', async () => {
  const { paths, components } = await inProcess().read('/openapi.json');
  const routes = Object.values(ROUTES).filter(({ fields }) => fields);
  expect(routes.length).toBeGreaterThan(0);
  for (const { path, method, fields } of routes) {
    const { schema } = paths[path][method.toLowerCase()].requestBody.content['application/json'];
    const { properties } = schema.$ref ? components.schemas[schema.$ref.split('/').at(-1)] : schema;
    expect(Object.keys(properties), path).toEqual([...fields, 'message', 'expectRevision']);
  }
});

it.each(Object.values(ROUTES).filter(({ right }) => right.startsWith('write')))(
  '$method $path refuses a misspelt dry run',
  async ({ method, path }) => {
    const { body } = await inProcess()(method, `${path.replace('{name}', 'a')}?dryrun=true`, {});
    expect(body).toMatchObject({ status: 400, detail: expect.stringContaining('did you mean dryRun?') });
  },
);
