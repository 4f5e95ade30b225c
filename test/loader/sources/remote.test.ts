import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { literal, loadConfig, remote } from '../../../src/index.js';
import { problem, wired } from '../../client/wiring.js';
import { workspace } from '../workspace.js';

async function setUp() {
  const wire = wired();
  const put = (config) => wire.call.set({ area: 'app', config });
  await put({ db: { pool: 5, host: 'h' } });
  const [cwd, warnings] = [workspace(), []];
  const log = ({ level, message }) => level === 'warn' && warnings.push(message);
  const load = async (options = {}, loadOptions = {}) => {
    const source = remote({ url: wire.url, fetch: wire.fetch, area: 'app', refreshMs: 5, retries: 0, ...options });
    const config = await loadConfig([source], { cwd, log, ...loadOptions });
    onTestFinished(() => config.close());
    return config;
  };
  const answerWith = (status?: number) => {
    wire.intercept = () => (status ? problem(status) : undefined);
  };
  return { wire, put, load, answerWith, warnings, cwd, cache: join(cwd, '.cache/app.json') };
}

/** `once` of node:events would reject at the first failed refresh. */
const nextChange = (config) => new Promise((resolve) => config.once('change', resolve));
const eventually = (check) => vi.waitFor(check, { timeout: 10_000, interval: 5 });
const schema = z.object({ db: z.object({ pool: z.number().max(50) }) });

describe('refreshing', () => {
  test('asks by ETag every 30 s, and no more once closed', async () => {
    const { wire, load } = await setUp();
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const config = await load({ refreshMs: undefined });
    await vi.advanceTimersByTimeAsync(26_000);
    expect(wire.statuses).toEqual([200]);
    await vi.advanceTimersByTimeAsync(4000);
    expect(wire.statuses).toEqual([200, 304]);
    await config.close();
    await vi.advanceTimersByTimeAsync(300_000);
    expect(wire.statuses).toEqual([200, 304]);
  });

  test('swaps in a whole new value, and names the paths that the app sees change', async () => {
    const { put, load } = await setUp();
    const config = await load({}, { overrides: { db: { host: 'mine' } } });
    const [before, change] = [config.value, nextChange(config)];
    await put({ db: { pool: 6, host: 'other' }, flag: true });
    expect(await change).toEqual(['/db/pool', '/flag']);
    expect([before.db.pool, config.get('db.pool'), config.explain('db.pool').from]).toEqual([5, 6, 'remote:app']);
  });

  test('by long poll hears of a change with no interval to wait for', async () => {
    const { wire, put, load } = await setUp();
    const config = await load({ longPoll: true, refreshMs: 3_600_000 });
    await eventually(() => expect(wire.requests.at(-1).url).toContain('wait='));
    await Promise.all([nextChange(config), put({ n: 1 })]);
    expect(config.value).toEqual({ n: 1 });
  });

  test.each([503, 404, 401])('keeps the old value after a %i, reports it, and recovers', async (status) => {
    const { put, load, answerWith } = await setUp();
    const config = await load();
    answerWith(status);
    expect(await once(config, 'error')).toMatchObject([{ status }]);
    expect(config.get('db.pool')).toBe(5);
    await put({ n: 1 });
    answerWith();
    await nextChange(config);
    expect(config.value).toEqual({ n: 1 });
  });

  test('logs a failure that nobody listens for', async () => {
    const { wire, load, warnings } = await setUp();
    const config = await load();
    wire.intercept = () => Response.json(['not a config']);
    await eventually(() => expect(warnings.join()).toContain('not as Concentrate does'));
    expect(config.get('db.pool')).toBe(5);
  });

  test('stops when the source is removed, and is not doubled by a reload', async () => {
    const { wire, load } = await setUp();
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const config = await load({ refreshMs: 1000 });
    await config.reload();
    await vi.advanceTimersByTimeAsync(1000);
    await config.remove('remote:app');
    await vi.advanceTimersByTimeAsync(10_000);
    expect(wire.statuses).toEqual([200, 200, 304]);
  });

  test('a close does not wait for a reload that the service leaves hanging', async () => {
    const { wire, load } = await setUp();
    const config = await load({ refreshMs: 0, timeoutMs: 3_600_000 });
    wire.intercept = () => new Promise(() => {});
    const reload = config.reload().catch((error) => error);
    await eventually(() => expect(wire.requests).toHaveLength(2));
    await config.close();
    expect([(await reload).message, config.get('db.pool')]).toEqual(['The config is closed. Load a new one.', 5]);
  });

  test('takes its address and area from the config so far', async () => {
    const { wire } = await setUp();
    const source = remote({ url: (c) => c.get('url'), area: (c) => c.get('area'), fetch: wire.fetch, refreshMs: 0 });
    expect((await loadConfig([literal({ url: wire.url, area: 'app' }), source])).get('db.pool')).toBe(5);
    await expect(loadConfig([source])).rejects.toThrow('it has no "url"');
  });
});

describe('the cache file', () => {
  const cached = { cacheFile: '.cache/app.json' };
  const onDisk = (path: string) => JSON.parse(readFileSync(path, 'utf8')).config;

  test('is private, whole, and there when the load ends', async () => {
    const { load, cache, cwd } = await setUp();
    await load(cached);
    expect(onDisk(cache)).toEqual({ db: { pool: 5, host: 'h' } });
    expect(statSync(cache).mode & 0o777).toBe(0o600);
    expect(readdirSync(join(cwd, '.cache'))).toEqual(['app.json']);
  });

  test('starts an app in an outage, which then catches up', async () => {
    const { put, load, answerWith, warnings, cache } = await setUp();
    await (await load(cached)).close();
    await put({ n: 1 });
    answerWith(503);
    await expect(load()).rejects.toMatchObject({ status: 503 });
    const config = await load(cached);
    expect([config.get('db.pool'), warnings[0]]).toEqual([5, expect.stringContaining('starting from the cache')]);
    await expect(config.reload()).rejects.toMatchObject({ status: 503 });
    answerWith();
    await eventually(() => expect([config.value, onDisk(cache)]).toEqual([{ n: 1 }, { n: 1 }]));
  });

  test.each([
    ['a refresh', 5],
    ['a reload', 0],
  ])('has the config of %s before a listener hears of it and closes', async (_, refreshMs) => {
    const { put, load, cache } = await setUp();
    const config = await load({ ...cached, refreshMs });
    const seen = new Promise((resolve) =>
      config.on('change', () => resolve(Promise.all([onDisk(cache), config.close()]))),
    );
    await put({ n: 1 });
    if (refreshMs === 0) await config.reload();
    expect([(await seen)[0], onDisk(cache)]).toEqual([{ n: 1 }, { n: 1 }]);
  });

  test('starts an app when the service hangs', async () => {
    const { wire, load } = await setUp();
    await (await load(cached)).close();
    wire.intercept = () => new Promise(() => {});
    expect((await load({ ...cached, startTimeoutMs: 10 })).get('db.pool')).toBe(5);
  });

  test.each([401, 403, 404])('is not used when the answer is %i', async (status) => {
    const { load, answerWith } = await setUp();
    await (await load(cached)).close();
    answerWith(status);
    await expect(load(cached)).rejects.toMatchObject({ status });
  });

  test("is not used when it is damaged, or another area's or service's", async () => {
    const { load, answerWith, warnings, cache } = await setUp();
    await (await load(cached)).close();
    answerWith(503);
    await expect(load({ ...cached, area: 'other' })).rejects.toMatchObject({ status: 503 });
    await expect(load({ ...cached, url: 'http://127.0.0.1' })).rejects.toMatchObject({ status: 503 });
    await expect(load({ ...cached, url: 'http://localhost/staging' })).rejects.toMatchObject({ status: 503 });
    writeFileSync(cache, '{"config":');
    await expect(load(cached)).rejects.toMatchObject({ status: 503 });
    expect(warnings.map((text) => /another|damaged/.exec(text)?.[0])).toEqual([
      'another',
      'another',
      'another',
      'damaged',
    ]);
  });

  test('that cannot be written is a warning', async () => {
    const { load, warnings, cwd } = await setUp();
    writeFileSync(join(cwd, '.cache'), 'a file where the folder should be');
    expect((await load(cached)).get('db.pool')).toBe(5);
    expect(warnings).toEqual([expect.stringContaining('could not be written')]);
  });

  test('never takes a config that the schema refused, and nor does the app', async () => {
    const { put, load, cache } = await setUp();
    const config = await load(cached, { schema });
    const [[error]] = await Promise.all([once(config, 'error'), put({ db: { pool: 99 } })]);
    expect(error).toMatchObject({ code: 'invalid_config', issues: [{ path: '/db/pool' }] });
    expect((await load(cached, { schema })).get('db.pool')).toBe(5);
    expect([config.get('db.pool'), onDisk(cache).db.pool]).toEqual([5, 5]);
    await Promise.all([nextChange(config), put({ db: { pool: 7 } })]);
    expect(config.value).toEqual({ db: { pool: 7 } });
  });
});

describe('the revision', () => {
  test('is that of the values in use, from the moment a listener hears of them', async () => {
    const { put, load } = await setUp();
    const config = await load({}, { schema });
    expect(config.revision).toBe(1);
    await Promise.all([once(config, 'error'), put({ db: { pool: 99 } })]);
    expect(config.revision).toBe(1);
    const heard = new Promise((resolve) => config.once('change', () => resolve(config.revision)));
    await put({ db: { pool: 7 } });
    expect(await heard).toBe(3);
  });

  test('comes from the cache in an outage, and is undefined with no values from the service', async () => {
    const { load, answerWith, cache } = await setUp();
    const cached = { cacheFile: '.cache/app.json', refreshMs: 0 };
    await load(cached);
    answerWith(503);
    expect([(await load(cached)).revision, (await load({ optional: true })).revision]).toEqual([1, undefined]);
    const { revision, ...withoutRevision } = JSON.parse(readFileSync(cache, 'utf8'));
    writeFileSync(cache, JSON.stringify(withoutRevision));
    const config = await load(cached);
    expect([config.revision, config.get('db.pool')]).toEqual([undefined, 5]);
  });

  test('is that of the highest remote area, and goes with it', async () => {
    const { wire, put, load } = await setUp();
    const config = await load({ refreshMs: 0 });
    await put({ n: 1 });
    await config.add(remote({ url: wire.url, fetch: wire.fetch, area: 'app', name: 'top', refreshMs: 0 }), {
      first: true,
    });
    expect(config.revision).toBe(2);
    await config.remove('top');
    expect(config.revision).toBe(1);
    await config.remove('remote:app');
    expect(config.revision).toBeUndefined();
  });
});

describe('an optional area', () => {
  test.each([503, 404])('starts empty after a %i, and fills in later', async (status) => {
    const { load, answerWith } = await setUp();
    answerWith(status);
    const config = await load({ optional: true });
    expect(config.value).toEqual({});
    answerWith();
    await nextChange(config);
    expect(config.get('db.pool')).toBe(5);
  });

  test('that is missing does not fail a reload, though an outage does', async () => {
    const { wire, load, answerWith } = await setUp();
    const config = await load({ area: 'later', optional: true });
    await config.reload();
    await Promise.all([nextChange(config), wire.call.set({ area: 'later', config: { n: 1 } })]);
    answerWith(503);
    await expect(config.reload()).rejects.toMatchObject({ status: 503 });
    expect(config.value).toEqual({ n: 1 });
  });

  test('still fails for a wrong key', async () => {
    const { load, answerWith } = await setUp();
    answerWith(401);
    await expect(load({ optional: true })).rejects.toMatchObject({ status: 401 });
  });
});
