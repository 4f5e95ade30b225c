import { build } from 'esbuild';
import { describe, expect, test, vi } from 'vitest';
import { ConcentrateError, createClient } from '../../src/index.js';
import { memoryProvider } from '../../src/server.js';
import { problem, wired } from './wiring.js';

async function seeded() {
  const wire = wired();
  const client = createClient({ url: wire.url, fetch: wire.fetch });
  await client.apply({
    set: [
      { area: 'base', config: { db: { pool: 5, host: 'h' } } },
      { area: 'my shöp', extend: 'base', config: { db: { pool: 20 } } },
    ],
    message: 'Start',
  });
  return { wire, client };
}

describe('reads', () => {
  test('cover every route', async () => {
    const { client } = await seeded();
    expect(await client.list()).toEqual(['base', 'my shöp']);
    expect(await client.list({ prefix: 'my ' })).toEqual(['my shöp']);
    expect(await client.get('my shöp')).toEqual({ db: { pool: 20, host: 'h' } });
    expect(await client.get(['base', 'my shöp'], { format: 'env' })).toContain('db__pool=5\n');
    expect(await client.definition('my shöp')).toMatchObject({ extend: 'base' });
    expect(await client.definitions({ prefix: 'b' })).toEqual([await client.definition('base')]);
    expect((await client.explain('my shöp')).layers).toEqual(['my shöp', 'base']);
    expect(await client.graph()).toContainEqual({ area: 'my shöp', parents: ['base'], template: false });
    expect(await client.history('base')).toMatchObject([{ revision: 1, message: 'Start' }]);
    expect(await client.health()).toMatchObject({ status: 'ok' });
  });

  test('give their ETag and revision, and nothing when the ETag still holds', async () => {
    const { client } = await seeded();
    const { etag, revision } = await client.get('base').answer();
    expect([revision, await client.get('base', { ifNoneMatch: etag })]).toEqual([1, undefined]);
    await client.patch('base', { db: null });
    expect(await client.get('base', { ifNoneMatch: etag })).toEqual({});
    expect(await client.get('base', { revision: 1 })).toHaveProperty('db');
  });

  test('tell how stale an answer is', async () => {
    const { client, wire } = await seeded();
    wire.intercept = () => Response.json({}, { headers: { 'concentrate-revision': '1', 'concentrate-stale': '12' } });
    expect((await client.get('base').answer()).staleSeconds).toBe(12);
  });
});

describe('writes', () => {
  test('are not made when an option is misspelt', async () => {
    const { client } = await seeded();
    await expect(client.remove('my shöp', { dryrun: true })).rejects.toThrow('did you mean dryRun?');
    expect(await client.list()).toContain('my shöp');
  });

  test('cover every route, and say what they changed', async () => {
    const { client } = await seeded();
    const actions = async (call) => (await call).changes.map(({ area, action }) => `${action} ${area}`);
    expect(await actions(client.set({ area: 'x' }))).toEqual(['create x']);
    expect(await actions(client.set({ area: 'x', config: { a: 1 } }, { message: 'a & b' }))).toEqual(['update x']);
    expect(await actions(client.create({ area: 'y' }))).toEqual(['create y']);
    expect(await actions(client.remove('x'))).toEqual(['remove x']);
    expect(await actions(client.rollback('x', 3))).toEqual(['create x']);
    expect(await actions(client.rollback(1, { dryRun: true }))).toEqual(['remove x', 'remove y']);
    expect(await client.reconcile()).toMatchObject({ revision: 6, rejected: [] });
    expect(await client.history({ before: 4, limit: 1 })).toMatchObject([{ revision: 3, message: 'a & b' }]);
  });

  test('put a message in a header only when it is too long for the URL', async () => {
    const { client, wire } = await seeded();
    const sent = async (message) => {
      await client.patch('base', { message }, { message });
      const { url, headers } = wire.requests.at(-1);
      const header = headers.get('concentrate-message');
      return [new URL(url).searchParams.get('message'), header && Buffer.from(header, 'base64').toString()];
    };
    const [latin, cyrillic] = ['x'.repeat(2000), `😀\n${'ж'.repeat(1400)}`];
    expect(await sent(latin)).toEqual([latin, null]);
    expect(await sent(cyrillic)).toEqual([null, cyrillic]);
    await expect(sent('x'.repeat(100_000))).rejects.toThrow('limit of 2000 characters');
  });

  test('allow removals only in a reconcile that says so', async () => {
    const { client, wire } = await seeded();
    wire.intercept = () => Response.json({ changes: [] });
    for (const allowRemovals of [true, false, undefined]) await client.reconcile({ allowRemovals });
    expect(wire.requests.slice(1).map(({ url }) => new URL(url).search)).toEqual(['?allowRemovals=true', '', '']);
    await expect(client.reconcile({ allowRemoval: true })).rejects.toThrow('did you mean allowRemovals?');
    await expect(client.remove('base', { allowRemovals: true })).rejects.toThrow('allowRemovals');
  });

  test('with ifMatch fail once the area has been written since', async () => {
    const { client } = await seeded();
    const { value, etag } = await client.definition('base').answer();
    await client.set({ ...value, description: 'mine' }, { ifMatch: etag });
    await expect(client.set(value, { ifMatch: etag })).rejects.toMatchObject({ status: 412 });
  });

  test('with expectRevision fail once the store has moved on from their dry run', async () => {
    const { client } = await seeded();
    const { revision } = await client.remove('my shöp', { dryRun: true });
    await client.set({ area: 'other' }, { expectRevision: revision });
    await expect(client.remove('my shöp', { expectRevision: revision })).rejects.toMatchObject({ status: 412 });
  });

  test("fail with one error type that has the problem's fields", async () => {
    const { client } = await seeded();
    const error = await client.set({ area: 'base', schema: { required: ['port'] } }).catch((caught) => caught);
    expect(error).toBeInstanceOf(ConcentrateError);
    expect(error).toMatchObject({ status: 422, code: 'schema_violation', message: error.problem.detail });
    expect(error.violations[0]).toMatchObject({ owner: 'base' });
    await expect(client.create({ area: 'base' }).answer()).rejects.toMatchObject({ code: 'area_exists' });
  });

  test('are refused unsent for a name that would be another route, or a number that JSON would blank', async () => {
    const { client, wire } = await seeded();
    for (const name of ['', '..', 'a/definition', 'a?x', undefined]) {
      await expect(client.remove(name)).rejects.toMatchObject({ code: 'invalid_area' });
    }
    await expect(client.patch('base', { n: Number.NaN })).rejects.toThrow('"n" is NaN');
    expect(wire.requests).toHaveLength(1);
  });
});

describe('freshness', () => {
  test('a client reads its own write on an instance that has not noticed it', async () => {
    const shared = { provider: memoryProvider(), maxStaleMs: 3_600_000 };
    const [one, other] = [wired(shared), wired(shared)];
    await one.call.set({ area: 'a', config: { n: 1 } });
    await other.call.read('/areas/a');
    const client = createClient({
      url: one.url,
      fetch: (url, init) => (init.method === 'GET' ? other : one).fetch(url, init),
    });
    await client.patch('a', { n: 2 });
    expect(await other.call.read('/areas/a')).toEqual({ n: 1 });
    expect(await client.get('a')).toEqual({ n: 2 });
  });

  test("a client goes on when the store is restored to less than it has seen, but not past the caller's floor", async () => {
    const { client, wire } = await seeded();
    await client.set({ area: 'later' });
    const restored = wired();
    await restored.call.set({ area: 'base', config: { restored: true } });
    wire.intercept = (request) => restored.call.service.fetch(request);
    expect(await client.get('base')).toEqual({ restored: true });
    await expect(client.get('base', { minRevision: 2 })).rejects.toMatchObject({ code: 'revision_ahead' });
  });
});

describe('watch', () => {
  test('yields now and at each change, by long poll, until it is aborted', async () => {
    const { client, wire } = await seeded();
    const stop = new AbortController();
    const watch = client.watch('my shöp', { signal: stop.signal });
    expect((await watch.next()).value).toMatchObject({ revision: 1 });
    const next = watch.next();
    await vi.waitFor(() => expect(wire.requests.at(-1).url).toContain('wait=30'), { interval: 2 });
    await client.patch('base', { db: { host: 'new' } });
    expect((await next).value).toMatchObject({ revision: 2, value: { db: { host: 'new' } } });
    const last = watch.next();
    stop.abort();
    expect((await last).done).toBe(true);
  });

  test('passes over a write that changes no value, outlasts an outage, and ends when the area is removed', async () => {
    const { client, wire } = await seeded();
    const onError = vi.fn(() => {
      wire.intercept = () => undefined;
    });
    const watch = client.watch('my shöp', { intervalMs: 1, onError });
    await watch.next();
    await client.set({ ...(await client.definition('my shöp')), description: 'same values' });
    wire.intercept = () => problem(500);
    const next = watch.next().catch((error) => error);
    await vi.waitFor(() => expect(wire.statuses.at(-1)).toBe(304), { timeout: 10_000 });
    await client.remove('my shöp');
    expect([onError.mock.calls.length, (await next).code]).toEqual([1, 'area_not_found']);
  });
});

test('the client bundles for a browser, from nothing but its own sources', async () => {
  const options = { entryPoints: ['src/client/client.ts'], bundle: true, write: false, metafile: true };
  const { metafile } = await build({ ...options, platform: 'browser' });
  expect(Object.keys(metafile.inputs).filter((path) => !/^src\/(client|api|areas|base)\//.test(path))).toEqual([]);
});
