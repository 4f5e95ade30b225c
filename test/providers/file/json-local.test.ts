import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { jsonLocalProvider } from '../../../src/server.js';
import { api, inProcess } from '../../support/api.js';
import { root, scratchFolder, startFunctionApp } from '../../support/processes.js';
import { providerSuite } from '../suite.js';

providerSuite(() => {
  const source = join(scratchFolder(), 'areas.json');
  const all = () => (existsSync(source) ? JSON.parse(readFileSync(source, 'utf8')) : {});
  return {
    connect: () => jsonLocalProvider({ source }),
    stored: (name) => all()[name],
    edit: (name, area) => writeFileSync(source, JSON.stringify({ ...all(), [name]: area })),
  };
});

function withFile(content) {
  const source = join(scratchFolder(), 'areas.json');
  writeFileSync(source, content);
  return { source, service: inProcess({ provider: jsonLocalProvider({ source }), maxStaleMs: 0 }) };
}

it('notices an edited file, and leaves it as it was written', async () => {
  const { source, service } = withFile('{"a": {"config": {"n": 1}}, "b": {}}');
  expect(await service.read('/areas/a')).toEqual({ n: 1 });
  const edited = '{ "a": { "config": { "n": 22 } } }';
  writeFileSync(source, edited);
  expect(await service.read('/areas/a')).toEqual({ n: 22 });
  expect(await service.read('/areas')).toEqual(['a']);
  expect(readFileSync(source, 'utf8')).toBe(edited);
  await service.set({ area: 'c' });
  writeFileSync(source, '{}');
  expect(await service.read('/areas')).toEqual([]);
});

it("keeps the file's comments and permissions over a write", async () => {
  const { source, service } = withFile('\ufeff{\n  // mail\n  "smtp": { "config": { "port": 25 } },\n  "old": {},\n}');
  chmodSync(source, 0o600);
  await service.ok('POST', '/apply', { set: [{ area: 'app', extend: 'smtp' }], remove: ['old'] });
  expect(readFileSync(source, 'utf8')).toContain('// mail');
  const entries = readdirSync(`${source}.journal`).filter((name) => name.endsWith('.jsonl'));
  const modes = [source, ...entries.map((name) => join(`${source}.journal`, name))].map(
    (path) => statSync(path).mode & 0o777,
  );
  expect(modes).toEqual([0o600, 0o600, 0o600]);
  expect(await service.ok('POST', '/reconcile')).toMatchObject({ changes: [], rejected: [] });
  expect(await service.read('/areas')).toEqual(['app', 'smtp']);
});

it('serves what it knew while the file does not parse, and does not write over it', async () => {
  const { source, service } = withFile('{"a": {"config": {"n": 1}}}');
  await service.read('/areas/a');
  writeFileSync(source, '{\n"a": {"config": ');
  expect(await service('GET', '/areas/a')).toMatchObject({ body: { n: 1 }, headers: { 'concentrate-stale': '1' } });
  expect((await service('PATCH', '/areas/a', { n: 2 })).body).toMatchObject({
    status: 503,
    written: 'none',
    detail: expect.stringMatching(/areas\.json\D+2/),
  });
  expect(readFileSync(source, 'utf8')).toBe('{\n"a": {"config": ');
});

it('does not take a file that is being saved for one without areas', async () => {
  const { source, service } = withFile('{"a": {"config": {"n": 1}}}');
  await service.read('/areas/a');
  writeFileSync(source, '');
  setTimeout(() => writeFileSync(source, '{"a": {"config": {"n": 2}}}'), 30);
  expect(await service.read('/areas/a')).toEqual({ n: 2 });
});

it('keeps the comments inside an area that is patched', async () => {
  const { source, service } = withFile('{"a": {"config": {\n  // why 25\n  "port": 25,\n  "host": "old"\n}}}');
  await service.ok('PATCH', '/areas/a', { host: 'new', tls: true });
  expect(readFileSync(source, 'utf8')).toMatch(/why 25\s+"port": 25,\s+"host": "new",\s+"tls": true/);
});

it('writes nothing once its journal has been removed, so that a restart finds the file whole', async () => {
  const { source, service } = withFile('{"a": {"config": {"n": 1}}}');
  await service.ok('PATCH', '/areas/a', { n: 2 });
  rmSync(`${source}.journal`, { recursive: true });
  expect((await service('PATCH', '/areas/a', { n: 3 })).body.detail).toContain('Restart the service');
  expect(await inProcess({ provider: jsonLocalProvider({ source }) }).read('/areas/a')).toEqual({ n: 2 });
});

it('serves a file in a read-only folder, and refuses only writes', async () => {
  const folder = scratchFolder();
  cpSync(join(root, 'dist/app'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{"main": "index.mjs"}');
  writeFileSync(join(folder, 'areas.json'), '{"a": {"config": {"n": 1}}}');
  // Permissions do not bind root, so it becomes nobody once the host has loaded.
  writeFileSync(
    join(folder, 'index.mjs'),
    `if (process.getuid() === 0) process.setuid(65534); await import('./app.mjs');`,
  );
  cpSync(join(root, 'dist/app/index.mjs'), join(folder, 'app.mjs'));
  chmodSync(folder, 0o555);
  onTestFinished(() => chmodSync(folder, 0o755));
  const call = api((await startFunctionApp({}, folder)).url);
  expect((await call('PATCH', '/areas/a', { n: 2 })).body).toMatchObject({
    status: 503,
    detail: expect.stringContaining('EACCES'),
  });
  expect(await call.read('/areas/a')).toEqual({ n: 1 });
});

it('takes over the lock of a process that died', async () => {
  const { source, service } = withFile('');
  mkdirSync(`${source}.journal`);
  writeFileSync(join(`${source}.journal`, 'lock'), String(spawnSync(process.execPath, ['--version']).pid));
  await service.set({ area: 'a' });
  expect(JSON.parse(readFileSync(source, 'utf8'))).toEqual({ a: { config: {} } });
});
