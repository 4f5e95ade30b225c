/** What stands between an app and the service may answer in its place, or strip its headers. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createClient, loadConfig, remote } from '../../../src/index.js';
import { problem, wired } from '../../client/wiring.js';
import { workspace } from '../workspace.js';

const maintenance = (headers = {}) => Response.json({ message: 'maintenance' }, { headers });
const html = (status) => new Response('<h1>No</h1>', { status, headers: { 'content-type': 'text/html' } });
const FOREIGN = Object.entries({
  'a maintenance message': () => maintenance(),
  'one with an ETag': () => maintenance({ etag: 'W/"19-0tZ0b9zZ1k3o5fQmYc7yVn2rT8w"' }),
  'an empty 404': () => new Response(null, { status: 404 }),
  'an HTML 404': () => html(404),
  'an HTML 403': () => html(403),
  'an empty 401': () => new Response(null, { status: 401 }),
  "another framework's 404": () => Response.json({ code: 'no_match', detail: 'Not found.' }, { status: 404 }),
  "a gateway's own problem": () => problem(403, { code: 'WAF_BLOCKED' }),
});
const BOTH = ['concentrate-revision', 'etag'];
const STRIPPED = [[['concentrate-revision']], [['etag']], [BOTH]];

async function setUp(stripped = []) {
  const wire = wired();
  const put = (config) => wire.call.set({ area: 'app', config });
  await put({ n: 1 });
  const fetch = async (url, init) => {
    const response = await wire.fetch(url, init);
    for (const name of stripped) response.headers.delete(name);
    return response;
  };
  const [cwd, warnings] = [workspace(), []];
  const log = ({ level, message }) => level === 'warn' && warnings.push(message);
  const options = { url: wire.url, fetch, retries: 0 };
  const load = async (more = {}) => {
    const source = remote({ ...options, area: 'app', refreshMs: 5, cacheFile: 'cache.json', ...more });
    const config = await loadConfig([source], { cwd, log });
    onTestFinished(() => config.close());
    return config;
  };
  const onDisk = () => JSON.parse(readFileSync(join(cwd, 'cache.json'), 'utf8')).config;
  return { wire, put, load, onDisk, warnings, client: createClient(options) };
}

const nextChange = (config) => new Promise((resolve) => config.once('change', resolve));

describe.each(FOREIGN)('%s', (_, answer) => {
  test('leaves a running app and its cache file as they are', async () => {
    const { wire, put, load, onDisk } = await setUp();
    const config = await load();
    wire.intercept = answer;
    expect(await Promise.race([once(config, 'error'), nextChange(config)])).toMatchObject([{ code: 'bad_response' }]);
    expect([config.value, onDisk()]).toEqual([{ n: 1 }, { n: 1 }]);
    await put({ n: 2 });
    wire.intercept = () => undefined;
    await nextChange(config);
    expect(config.value).toEqual({ n: 2 });
  });

  test('is an outage to an app that starts', async () => {
    const { wire, load, warnings } = await setUp();
    await (await load()).close();
    wire.intercept = answer;
    for (const optional of [false, true]) expect((await load({ optional, refreshMs: 0 })).value).toEqual({ n: 1 });
    expect(warnings).toEqual(Array(2).fill(expect.stringMatching(/from the cache.*not as Concentrate does/)));
    await expect(load({ cacheFile: undefined })).rejects.toMatchObject({ code: 'bad_response' });
  });

  test('neither ends a watch nor is yielded by it', async () => {
    const { wire, put, client } = await setUp();
    const onError = vi.fn(() => {
      wire.intercept = () => undefined;
    });
    const watch = client.watch('app', { intervalMs: 1, format: 'env', onError });
    await watch.next();
    await put({ n: 2 });
    wire.intercept = answer;
    expect((await watch.next()).value.value).toMatch(/^n=.?2/);
    expect(onError.mock.calls).toMatchObject([[{ code: 'bad_response' }]]);
  });
});

test.each([
  ['has no such route', () => problem(404, { code: 'not_found' })],
  ['cannot start', () => problem(503, { code: 'invalid_setting' })],
])('an app starts from its cache when the service %s', async (_, answer) => {
  const { wire, load } = await setUp();
  await (await load()).close();
  wire.intercept = answer;
  for (const optional of [false, true]) expect((await load({ optional })).value).toEqual({ n: 1 });
});

test('a message for one route is not taken for a config because the other routes answer', async () => {
  const { wire, client } = await setUp();
  wire.intercept = ({ url }) => (url.includes('/areas/app') ? maintenance() : undefined);
  await expect(client.get('app')).rejects.toMatchObject({ code: 'bad_response' });
});

test('a config that reads like a message is served, in one request', async () => {
  const { wire, put, client } = await setUp();
  await put({ message: 'maintenance' });
  expect([await client.get('app'), wire.statuses]).toEqual([{ message: 'maintenance' }, [200]]);
});

describe.each(STRIPPED)('behind a proxy that strips %j', (stripped) => {
  test('an app starts, refreshes, and still knows a message from a config', async () => {
    const { wire, put, load, onDisk } = await setUp(stripped);
    const config = await load();
    await Promise.all([nextChange(config), put({ n: 2 })]);
    wire.intercept = () => maintenance();
    expect(await Promise.race([once(config, 'error'), nextChange(config)])).toMatchObject([{ code: 'bad_response' }]);
    expect([config.value, (await load()).value, onDisk()]).toEqual(Array(3).fill({ n: 2 }));
  });

  test('a message that is gone by the next request is not taken either', async () => {
    const { wire, client } = await setUp(stripped);
    wire.intercept = () => (wire.requests.length === 1 ? maintenance() : undefined);
    expect(await client.get('app', { retries: 1 })).toEqual({ n: 1 });
  });

  test('the other reads work, and a config that has not changed costs one request', async () => {
    const { wire, client } = await setUp(stripped);
    await client.get('app');
    const before = wire.requests.length;
    expect([await client.get('app'), wire.requests.length]).toEqual([{ n: 1 }, before + 1]);
    expect(await client.get(['app', 'app'], { format: 'yaml' })).toMatch(/n.?: 1/);
    expect(await client.definition('app')).toEqual({ area: 'app', config: { n: 1 } });
    expect(await client.health()).toEqual({ status: 'ok' });
  });
});

test('a server with only a list of names and bare configs, as the original has, can be read', async () => {
  const { wire, load } = await setUp();
  wire.intercept = ({ url }) => Response.json(new URL(url).pathname === '/areas' ? ['app'] : { port: 25 });
  expect((await load({ refreshMs: 0 })).value).toEqual({ port: 25 });
});
