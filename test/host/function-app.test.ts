/** The service makes up for what the Functions host does to a request, and to work that outlives one. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { api, sendRaw } from '../support/api.js';
import { scratchFolder, startFunctionApp } from '../support/processes.js';
import { newStorage, storageProxy } from '../support/storage.js';

const ROUTES = `export default () => [
  { route: 'echo/{*text}', handle: ({ params }) => ({ jsonBody: params.text }) },
];`;
const KEYS = ['50%41', '50A', 'a b', 'a%20b', 'é', '%C3%A9', 'a/%41', 'a/A', '?#', '100%'];

const proxy = await storageProxy();
afterAll(proxy.close);
let app;
let call;

beforeAll(async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'routes.mjs'), ROUTES);
  writeFileSync(join(folder, 'env.json'), '{"development": {"config": {"routes": "./routes.mjs"}}}');
  app = await startFunctionApp({ CONCENTRATE_PROVIDER: 'memory', CONCENTRATE_SETTINGS: join(folder, 'env.json') });
  call = api(app.url);
  await call.set({ area: 'app', config: Object.fromEntries(KEYS.map((key) => [key, `value of ${key}`])) });
});

it.each(KEYS)('decodes %s in a path once', async (key) => {
  expect(await call.read(`/echo/${encodeURIComponent(key)}`)).toBe(key);
  expect((await call.read(`/kv/${encodeURIComponent(key)}?label=app`)).value).toBe(`value of ${key}`);
});

it('reads a parameter beside one that differs only in case', async () => {
  await call.set({ area: 'twice', config: { n: 1 } });
  await call.set({ area: 'twice', config: { n: 2 } });
  expect(await call.read('/areas/twice?revision=2&REVISION=3')).toEqual({ n: 1 });
});

it('finds its ETag in a repeated If-None-Match', async () => {
  const { etag } = (await call('GET', '/areas/app')).headers;
  expect((await sendRaw(app.url, '/areas/app', { 'if-none-match': ['"other"', etag] })).status).toBe(304);
});

it('logs the end of an outage that no request waited for', async () => {
  const env = { ...newStorage().env, CONCENTRATE_STORAGE: proxy.storage, CONCENTRATE_MAX_STALE_MS: '0' };
  const late = await startFunctionApp(env);
  const send = api(late.url);
  await send.set({ area: 'app', config: {} });
  await send.read('/areas/app');
  let release;
  const held = new Promise((resolve) => {
    release = resolve;
  });
  proxy.fault = () => held;
  expect((await send('GET', '/areas/app')).headers).toHaveProperty('concentrate-stale');
  release();
  // This route makes no check of its own.
  const next = () => send('GET', '/openapi.json').then(late.output);
  await expect.poll(next, { timeout: 10_000 }).toContain('Storage answers again.');
});
