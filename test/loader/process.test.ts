import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listening, stoppedServer } from '../client/wiring.js';
import { inProcess } from '../support/api.js';
import { root, startServing } from '../support/processes.js';
import { workspace } from './workspace.js';

const library = JSON.stringify(pathToFileURL(join(root, 'dist/lib/index.js')));
const eventually = (check) => vi.waitFor(check, { timeout: 30_000 });

test('the example app starts with the service stopped, picks up a change, and starts from its cache', async () => {
  const [{ url, port }, cwd] = [await stoppedServer(), workspace()];
  const start = () => startServing('examples/app/app.mjs', ['--port', '0'], { CONCENTRATE_URL: url }, cwd);
  const greeting = async (app) => {
    // The warning about the service holds a URL too, so the app's own is looked for by its words.
    const own = await eventually(() => /Listening on (\S+)\n/.exec(app.output())[1]);
    return (await fetch(own)).text();
  };
  const app = await start();
  expect(await greeting(app)).toBe('Hello from the defaults\n');

  const call = inProcess();
  await call.set({ area: 'greeter', config: { greeting: 'Hello from the service' } });
  const service = await listening(call.service.listener, port);
  await eventually(async () => expect(await greeting(app)).toBe('Hello from the service\n'));
  expect(existsSync(join(cwd, '.cache/greeter.json'))).toBe(true);

  await Promise.all([app.stop(), service.stop()]);
  expect(await greeting(await start())).toBe('Hello from the service\n');
});

test('neither a refresh timer nor an open long poll keeps a process alive', async () => {
  const held = vi.fn();
  const { url } = await listening((request, response) => {
    if (request.url.includes('wait=')) held();
    else response.writeHead(200, { etag: '"1"', 'concentrate-revision': '1' }).end('{}');
  });
  const script = `
    import { loadConfig, remote } from ${library};
    const area = { url: '${url}', area: 'a' };
    await loadConfig([remote(area), remote({ ...area, longPoll: true })]);
    process.stdin.resume();`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script]);
  onTestFinished(() => void child.kill('SIGKILL'));
  await eventually(() => expect(held).toHaveBeenCalled());
  child.stdin.end();
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('a reload takes in an edited JavaScript file, of either module kind', async () => {
  const cwd = workspace({ 'a.mjs': 'export default { a: 1 }', 'b.cjs': 'module.exports = { b: 1 }' });
  const script = `
    import { writeFileSync } from 'node:fs';
    import { file, loadConfig } from ${library};
    const config = await loadConfig([file('a.mjs'), file('b.cjs')]);
    writeFileSync('a.mjs', 'export default { a: 2 }');
    writeFileSync('b.cjs', 'module.exports = { b: 2 }');
    await config.reload();
    console.log(JSON.stringify(config.value));`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { cwd });
  expect(JSON.parse(stdout)).toEqual({ a: 2, b: 2 });
});

test('the library reads areas with no module of the server or of Azure', async () => {
  const hooks = `export function resolve(name, context, next) {
    if (/^(@azure|ajv|jose|re2js|commander)/.test(name)) throw new Error('loaded ' + name);
    return next(name, context);
  }`;
  const script = `
    import { register } from 'node:module';
    register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hooks)}`)});
    const { areas, loadConfig } = await import(${library});
    console.log((await loadConfig([areas('examples/areas', 'orders-prod')])).get('db.pool'));
    await import('ajv').catch((error) => console.log(error.message));`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { cwd: root });
  expect(stdout).toMatch(/20.*\nloaded ajv/);
});

test('flags are read whole under node -e, which has no script before them', async () => {
  const script = `import(${library}).then(async (c) => console.log((await c.loadConfig([c.argv()])).get('port')))`;
  const { stdout } = await promisify(execFile)(process.execPath, ['-e', script, '--', '--port=80']);
  expect(stdout).toContain('80');
});
