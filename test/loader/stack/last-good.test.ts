/** An app that refuses the service's newest config goes on with its last good one, through restarts and rotations. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { file, loadConfig, remote } from '../../../src/index.js';
import { problem, wired } from '../../client/wiring.js';
import { workspace } from '../workspace.js';

const reference = (name) => `@Microsoft.KeyVault(VaultName=shop;SecretName=${name})`;
const schema = z.looseObject({ pool: z.number().max(50) });
const GOOD = { pool: 5, password: reference('db') };
const eventually = (check) => vi.waitFor(check, { timeout: 10_000, interval: 5 });

/** The vault is a function in place of `fetch`, so no address is ever tried. */
async function setUp(files = {}) {
  const wire = wired();
  const put = (config, area = 'app') => wire.call.set({ area, config });
  await put(GOOD);
  const secrets = { db: 'first', other: 'other' };
  const keyVault = {
    credential: { getToken: async () => ({ token: 'token', expiresOnTimestamp: Date.now() + 3_600_000 }) },
    fetch: async (url) => {
      const value = secrets[new URL(url).pathname.split('/')[2]];
      return Response.json({ value }, { status: value ? 200 : 404 });
    },
    refreshMs: 20,
  };
  const [cwd, warnings] = [workspace(files), []];
  const log = ({ level, message }) => level === 'warn' && warnings.push(message);
  const source = (area = 'app', more = {}) =>
    remote({ url: wire.url, fetch: wire.fetch, area, refreshMs: 5, retries: 0, cacheFile: area, keyVault, ...more });
  const load = async (options = { schema }, sources = [source()]) => {
    const config = await loadConfig(sources, { cwd, log, ...options });
    onTestFinished(() => config.close());
    return config.on('error', () => {});
  };
  const onDisk = () => JSON.parse(readFileSync(join(cwd, 'app'), 'utf8')).config;
  return { wire, put, load, source, secrets, warnings, onDisk };
}

test.each([
  ['its schema', { schema }, { ...GOOD, pool: 99 }, '/pool'],
  ['an asynchronous schema', { schema: z.any().refine(async ({ pool }) => pool < 50) }, { pool: 99 }, 'schema'],
  ['its required keys', { required: ['pool'] }, {}, 'pool'],
  ['the vault', {}, { pool: 6, password: reference('gone') }, '/password cannot be resolved'],
])('an app starts from its cache when %s refuses the newest config, and catches up', async (_, checks, bad, why) => {
  const { put, load, warnings, onDisk } = await setUp();
  await (await load(checks)).close();
  await put(bad);
  const config = await load(checks);
  expect([config.value, config.revision, onDisk()]).toEqual([{ pool: 5, password: 'first' }, 1, GOOD]);
  expect(warnings).toEqual([expect.stringMatching(new RegExp(`from the cache.*is refused: .*${why}`, 's'))]);
  await put({ pool: 7 });
  await eventually(() => expect([config.value, config.revision, onDisk()]).toEqual([{ pool: 7 }, 3, { pool: 7 }]));
});

test("when the cache is refused too, the error is the newest config's, and nothing is said to start", async () => {
  const { put, load, warnings } = await setUp();
  await (await load()).close();
  await put({ pool: 99, added: true });
  await expect(load({ schema, required: ['added'] })).rejects.toMatchObject({ issues: [{ path: '/pool' }] });
  expect(warnings).toEqual([]);
});

test.each([
  ['the schema', { pool: 99, extra: 'new.json' }],
  ['that source', { pool: 6, extra: 'missing.json' }],
])('a source that reads the area sees the cache, after %s has refused the newest config', async (_, bad) => {
  const { put, load, source } = await setUp({ 'old.json': '{"from": "old"}', 'new.json': '{"from": "new"}' });
  const first = vi.fn(() => ({}));
  const sources = () => [first, source(), file((config) => config.get('extra'))];
  await put({ pool: 5, extra: 'old.json' });
  await (await load({ schema }, sources())).close();
  await put(bad);
  first.mockClear();
  expect((await load({ schema }, sources())).value).toEqual({ pool: 5, extra: 'old.json', from: 'old' });
  expect(first).toHaveBeenCalledOnce();
});

test.each(['app', 'shared'])('of two areas, the one that is refused (%s) comes from its cache', async (bad) => {
  const { put, load, source, warnings } = await setUp();
  const start = () => load({ schema: z.looseObject({ bad: z.never().optional() }) }, [source(), source('shared')]);
  await put({ host: 'h' }, 'shared');
  await (await start()).close();
  await put({ bad: true }, bad);
  expect([(await start()).value, warnings.length]).toEqual([{ pool: 5, password: 'first', host: 'h' }, 1]);
});

test('a reload that is refused still fails', async () => {
  const { put, load, source } = await setUp();
  const config = await load({ schema }, [source('app', { refreshMs: 0 })]);
  await put({ pool: 99 });
  await expect(config.reload()).rejects.toMatchObject({ code: 'invalid_config' });
});

test.each([
  ['refuses a config with the same reference', ({ put }) => put({ ...GOOD, pool: 99 })],
  ['refuses a config with another', ({ put }) => put({ pool: 99, password: reference('other') })],
  ['cannot resolve the newest config', ({ put }) => put({ pool: 6, password: reference('gone') })],
  ['cannot reach the service', ({ wire }) => Object.assign(wire, { intercept: () => problem(503) })],
])('a rotated secret reaches an app that %s', async (_, trouble) => {
  const world = await setUp();
  const config = await world.load();
  await Promise.all([once(config, 'error'), trouble(world)]);
  for (const password of ['second', 'third']) {
    world.secrets.db = password;
    await eventually(() => expect(config.value).toEqual({ pool: 5, password }));
  }
  expect([config.revision, world.onDisk()]).toEqual([1, GOOD]);
});

test('a rotated secret reaches an app that started from its cache', async () => {
  const { put, load, secrets } = await setUp();
  await (await load()).close();
  await put({ pool: 99 });
  const config = await load();
  secrets.db = 'second';
  await eventually(() => expect(config.value).toEqual({ pool: 5, password: 'second' }));
});
