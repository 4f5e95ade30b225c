import { inspect } from 'node:util';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createClient } from '../../src/index.js';
import { listening, problem, stoppedServer, wired } from './wiring.js';

const key = 'key-that-must-stay-secret';
const area = { area: 'a' };

/** Gives each answer in turn, then 200. Time passes at once; `times` is when each request was made. */
async function scripted(answers: (() => Response)[], act, options = {}) {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => vi.useRealTimers());
  const times = [];
  const fine = (url) =>
    Response.json(url.endsWith('/areas') ? [] : { changes: [] }, { headers: { 'concentrate-revision': '1' } });
  const fetch = async (url) => answers[times.push(Date.now()) - 1]?.() ?? fine(url);
  const outcome = act(createClient({ url: 'http://localhost', fetch, ...options })).catch((error) => error);
  await vi.runAllTimersAsync();
  return { outcome: await outcome, times };
}

describe('retries', () => {
  test.each([
    ['429', () => problem(429), 2, 2],
    ['503 that wrote nothing', () => problem(503, { written: 'none' }), 2, 2],
    ['503 that may have written', () => problem(503, { written: 'unknown' }), 2, 1],
    ["a proxy's 503", () => new Response('<h1>Down</h1>', { status: 503 }), 2, 1],
    ["a proxy's 504", () => new Response('', { status: 504 }), 2, 1],
    ["an ingress's 404", () => new Response('', { status: 404 }), 2, 1],
    ['a redirect', () => new Response('', { status: 302 }), 1, 1],
    ['500', () => problem(500), 1, 1],
    ['404', () => problem(404), 1, 1],
    ['a wait that is too long', () => problem(429, {}, { 'retry-after': '3600' }), 1, 1],
  ])('after %s', async (_, answer, reads, writes) => {
    const sent = async (act) => (await scripted([answer], act)).times.length;
    expect(await sent((client) => client.get('a'))).toBe(reads);
    expect(await sent((client) => client.set(area, { dryRun: true }))).toBe(reads);
    expect(await sent((client) => client.set(area))).toBe(writes);
  });

  test.each(['7', new Date(7000).toUTCString()])('wait for a Retry-After of %s', async (value) => {
    const { times } = await scripted([() => problem(503, {}, { 'retry-after': value })], (client) => client.list());
    expect(times[1]).toBeGreaterThanOrEqual(7000);
  });

  test('are bounded, and jittered', async () => {
    const down = Array(9).fill(() => problem(503));
    const runs = [];
    for (let run = 0; run < 4; run++) runs.push(await scripted(down, (client) => client.list(), { retries: 5 }));
    expect(runs[0]).toMatchObject({ outcome: { status: 503 }, times: { length: 6 } });
    expect(new Set(runs.map(({ times }) => times.join())).size).toBeGreaterThan(1);
  });

  test('end when retryWithinMs would pass, so a hang can cost one timeout and not four', async () => {
    const hangs = Array(9).fill(() => new Promise(() => {}));
    const list = (client) => client.list();
    expect((await scripted(hangs, list)).times).toHaveLength(4);
    const bounded = await scripted([() => problem(503), ...hangs], list, { retryWithinMs: 20_000 });
    expect(bounded).toMatchObject({ outcome: { code: 'timeout' }, times: { length: 2 } });
  });

  test('send a write again when no connection was made', async () => {
    const { url } = await stoppedServer();
    const spy = vi.fn(fetch);
    await expect(createClient({ url, fetch: spy, retries: 1 }).set(area)).rejects.toMatchObject({
      code: 'unreachable',
      written: 'none',
      message: expect.stringContaining(url),
    });
    expect(spy).toHaveBeenCalledTimes(2);
  });

  test('never send a write again once it may have arrived', async () => {
    const drop = vi.fn((request) => request.socket.destroy());
    const client = createClient({ url: (await listening(drop)).url });
    await expect(client.patch('a', {})).rejects.toMatchObject({ code: 'unreachable', written: 'unknown' });
    expect(drop).toHaveBeenCalledTimes(1);
  });
});

describe('an overloaded service', () => {
  const overloaded = () => problem(503, { code: 'overloaded', written: 'none' }, { 'retry-after': '1' });
  const always = Array(500).fill(overloaded);

  test('lets twenty simultaneous applies through, though it takes one at a time and each takes 8 s', async () => {
    vi.useFakeTimers({ now: 0 });
    onTestFinished(() => vi.useRealTimers());
    let busy = false;
    const refusedAt = [];
    const fetch = async () => {
      if (busy) return refusedAt.push(Date.now()) && overloaded();
      busy = true;
      await new Promise((resolve) => setTimeout(resolve, 8000));
      busy = false;
      return Response.json({ changes: [] });
    };
    const client = createClient({ url: 'http://localhost', fetch });
    const applies = Promise.allSettled(Array.from({ length: 20 }, () => client.apply({ set: [area] })));
    await vi.runAllTimersAsync();
    expect((await applies).map(({ status }) => status)).toEqual(Array(20).fill('fulfilled'));
    const secondTries = refusedAt.slice(19, 38);
    expect(Math.min(...secondTries)).toBeGreaterThan(1000);
    expect(new Set(secondTries).size).toBeGreaterThan(5);
  });

  test.each([
    [{}, 300_000],
    [{ overloadWaitMs: 60_000, retryWithinMs: 1000, retries: 0 }, 60_000],
    [{ retryWithinMs: 3000 }, 3000],
  ])('is waited for, with %j, for %i ms', async (options, limitMs) => {
    const { outcome, times } = await scripted(always, (client) => client.set(area, { dryRun: true }), options);
    expect(outcome).toMatchObject({ code: 'overloaded', written: 'none' });
    expect(times.at(-1)).toBeLessThanOrEqual(limitMs);
    expect(times.at(-1)).toBeGreaterThan(Math.max(0, limitMs - 9001));
  });

  test('gets only the usual retries from a read, or from a write that names its own', async () => {
    expect((await scripted(always, (client) => client.get('a'))).times).toHaveLength(4);
    expect((await scripted(always, (client) => client.set(area, { retries: 1 }))).times).toHaveLength(2);
  });
});

describe("the Functions host's empty answers", () => {
  const large = { area: 'a', config: { text: 'é'.repeat(1024 * 1024) } };

  test.each([
    [500, large, /past its limit\. This one is 2\.0 MiB.*instanceMemoryMB/, 'unknown'],
    [500, area, /cannot run the service.*log/, 'unknown'],
    [414, area, /URL is too long/, 'none'],
  ])('%i is explained', async (status, body, message, written) => {
    const { outcome } = await scripted([() => new Response(null, { status })], (client) => client.set(body));
    expect(outcome).toMatchObject({ status, code: 'bad_response', written, message: expect.stringMatching(message) });
  });
});

describe('patience', () => {
  test('an answer that stops half-way is a timeout, and a write then counts as unknown', async () => {
    const { url } = await listening((_, response) => response.write('{'));
    const client = createClient({ url, timeoutMs: 50 });
    await expect(client.get('a', { retries: 0 })).rejects.toMatchObject({ code: 'timeout', written: undefined });
    await expect(client.set(area)).rejects.toMatchObject({ code: 'timeout', written: 'unknown' });
  });

  test("the caller's signal ends a call with the caller's reason", async () => {
    const stop = new AbortController();
    const { url } = await listening(() => stop.abort(new Error('Enough')));
    await expect(createClient({ url }).get('a', { signal: stop.signal })).rejects.toThrow('Enough');
  });

  test('a page that is not the service is named as such', async () => {
    const { url } = await listening((_, response) => response.end('<html>'));
    await expect(createClient({ url, retries: 0 }).list()).rejects.toMatchObject({ code: 'bad_response' });
  });

  test("another service's JSON is neither a result nor a write that succeeded", async () => {
    const client = createClient({
      url: 'http://localhost',
      retries: 0,
      fetch: async () => Response.json({ ok: true }),
    });
    for (const read of ['list', 'definitions', 'graph', 'history']) {
      await expect(client[read]()).rejects.toMatchObject({ code: 'bad_response' });
    }
    await expect(client.explain('a')).rejects.toMatchObject({ code: 'bad_response' });
    await expect(client.set(area)).rejects.toMatchObject({ code: 'bad_response', written: 'unknown' });
  });

  test('a 304 to a read that named no ETag is no result', async () => {
    const client = createClient({
      url: 'http://localhost',
      retries: 0,
      fetch: async () => new Response(null, { status: 304 }),
    });
    await expect(client.get('a')).rejects.toMatchObject({ code: 'bad_response' });
  });
});

describe('a key', () => {
  const shown = async (act) => inspect(await (async () => act())().catch((error) => error), { depth: null });

  test('opens its grant, even with the newline of the file that it came from', async () => {
    const { url, fetch } = wired({ grants: [{ name: 'app', key, read: ['*'] }] });
    expect(await createClient({ url, fetch, key: `${key}\n` }).list()).toEqual([]);
    await expect(createClient({ url, fetch }).list()).rejects.toMatchObject({ status: 401 });
  });

  test('does not follow a redirect', async () => {
    const elsewhere = vi.fn((_, response) => response.end('[]'));
    const location = (await listening(elsewhere)).url;
    const { url } = await listening((_, response) => response.writeHead(307, { location }).end());
    await expect(createClient({ url, key }).list()).rejects.toMatchObject({ code: 'redirected' });
    expect(elsewhere).not.toHaveBeenCalled();
  });

  test('is in no error, and not in the client when that is printed', async () => {
    const url = 'http://localhost';
    const echo = async () => problem(401, { detail: `Bad key ${key}` });
    for (const [act, expected] of [
      [() => createClient({ url, key, fetch: echo }).list(), 'Bad key ***'],
      [() => createClient({ url, key: `${key}\nmore` }), 'not printable ASCII'],
      [() => createClient({ url: `http://app:${key}@localhost` }), 'Give a key as "key"'],
      [() => createClient({ url: key }), 'must start with http'],
      [() => createClient({ url, key }), 'rollback'],
    ]) {
      expect(await shown(act)).toContain(expected);
      expect(await shown(act)).not.toContain(key);
    }
  });
});

describe('a credential', () => {
  test.each([
    ['api://app/.default', 'api://app/.default', 3_600_000, 1],
    [undefined, 'http://localhost/.default', 1000, 2],
  ])('with the scope %s is asked for %s, and again only near expiry', async (scope, asked, lifeMs, times) => {
    const { url, fetch } = wired({ grants: [{ name: 'app', key, read: ['*'] }] });
    const getToken = vi.fn(async () => ({ token: key, expiresOnTimestamp: Date.now() + lifeMs }));
    const client = createClient({ url, fetch, credential: { getToken }, scope });
    await Promise.all([client.list(), client.list()]);
    await client.list();
    expect(getToken.mock.calls).toEqual(Array(times).fill([asked]));
  });

  test('that fails says to give a scope, if none was given', async () => {
    const credential = { getToken: () => Promise.reject(new Error('AADSTS500011.')) };
    const failure = async (scope) =>
      (await scripted([], (client) => client.list(), { credential, scope })).outcome.message;
    expect(await failure(undefined)).toMatch(/AADSTS500011\. No "scope" was given.*api:\/\/<client id>/);
    expect(await failure('api://app/.default')).toMatch(/AADSTS500011\.$/);
  });

  test('that fails stops the request', async () => {
    const { url, fetch, requests } = wired();
    const credential = { getToken: () => Promise.reject(new Error('Run az login')) };
    await expect(createClient({ url, fetch, credential }).set(area)).rejects.toThrow('Run az login');
    expect(requests).toEqual([]);
  });
});
