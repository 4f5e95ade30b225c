import { request } from 'node:http';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createClient } from '../../../src/index.js';
import { api, inProcess } from '../../support/api.js';
import { startServe } from '../../support/processes.js';

const grants = [
  { name: 'writer', key: 'writer-key', write: ['*'] },
  { name: 'planner', key: 'planner-key', plan: ['*'] },
  { name: 'reader', key: 'reader-key', read: ['*'] },
];
const MIB = 2 ** 20;
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
/** 0.9 MB of text, and about 20 MB once parsed. */
const dense = (last = 0) => `{"list": [${'{},'.repeat(300_000)}${last}]}`;

async function onSmallHeap() {
  const server = await startServe({
    CONCENTRATE_PROVIDER: 'memory',
    CONCENTRATE_KEYS: JSON.stringify(grants),
    NODE_OPTIONS: '--max-old-space-size=300',
  });
  onTestFinished(() => server.stop('SIGKILL'));
  const call = api(server.url).as('writer-key');
  await call.set({ area: 'a' });
  return { url: server.url, call };
}

/** Sends a part of an apply and no more. `answer` is the problem, should one come. */
function holdOpen(url, key, headers, sent = 1) {
  const upload = request(`${url}/apply`, { method: 'POST', headers: { authorization: `Bearer ${key}`, ...headers } });
  onTestFinished(() => upload.destroy());
  const answer = new Promise((resolve) => {
    upload.on('error', () => {});
    upload.on('response', async (response) => {
      const body = JSON.parse(Buffer.concat(await response.toArray()));
      resolve({ ...body, retryAfter: response.headers['retry-after'] });
    });
  });
  upload.write(Buffer.alloc(sent, ' '));
  return { answer, upload };
}

const OVERLOADED = { status: 503, code: 'overloaded', written: 'none', retryAfter: '1' };

describe('on a heap of 300 MB', () => {
  it('refuses a caller who may not write before its body has arrived', async () => {
    const { url } = await onSmallHeap();
    for (const key of ['reader-key', 'planner-key']) {
      expect(await holdOpen(url, key, { 'content-length': 18 * MIB }).answer).toMatchObject({ code: 'forbidden' });
    }
  });

  it.each(['{}', '[]', '0'])('refuses 18 MB of %s by the count of its values', async (value) => {
    const { call } = await onSmallHeap();
    const body = `{"set": [${`${value},`.repeat(6_000_000)}]}`;
    const { detail } = (await call('POST', '/apply', body)).body;
    expect(detail).toContain('limit of 1,000,000 values');
    expect(await call.read('/areas')).toEqual(['a']);
  });

  it('outlives 30 MiB of anything that a parser builds piece by piece', async () => {
    const { call } = await onSmallHeap();
    const filled = (piece) => piece.repeat((30 * MIB) / piece.length);
    for (const [type, before, piece, after, status] of [
      ['json', '{', ' ', '}', 200],
      ['json', '{', '\r\n', 'x', 400],
      ['json', '{', '\n', 'x', 400],
      ['json', '{', '/**/', '}', 200],
      ['json', '{"message": "', '\\n', '"}', 400],
      ['yaml', 'message: "', 'x', '"', 413],
      ['yaml', 'message: |\n', ' x\n', '', 413],
    ]) {
      const answer = await call('POST', '/apply', before + filled(piece) + after, {
        'content-type': `application/${type}`,
      });
      expect([piece, answer.status]).toEqual([piece, status]);
    }
  });

  it.each([
    ['declare their length', { 'content-length': 30 * MIB }, 1],
    ['are chunked', {}, 17 * MIB],
  ])('holds one of twenty large uploads that %s, and takes small writes beside it', async (_, headers, sent) => {
    const { url, call } = await onSmallHeap();
    const uploads = times(20, () => holdOpen(url, 'writer-key', headers, sent));
    const answers = [];
    for (const { answer } of uploads) answer.then((problem) => answers.push(problem));
    await expect.poll(() => answers, { timeout: 30_000 }).toEqual(Array(19).fill(expect.objectContaining(OVERLOADED)));
    expect(await call.ok('PATCH', '/areas/a', { n: 1 })).toEqual({ n: 1 });

    for (const { upload } of uploads) upload.destroy();
    const large = `{"set": []${' '.repeat(31 * MIB)}}`;
    await expect.poll(async () => (await call('POST', '/apply', large)).status, { timeout: 30_000 }).toBe(200);
  });

  it('outlives small requests about areas that are huge once parsed', async () => {
    const { call } = await onSmallHeap();
    const names = times(15, (n) => `s${n}`);
    for (const name of names)
      await call.ok('POST', '/areas', `{"area": "${name}", "extend": "a", "config": ${dense()}}`);
    const codes = async (...answers) => (await Promise.all(answers)).map(({ status, body }) => body?.code ?? status);
    expect(await codes(call('GET', `/areas/${names}`), call('POST', '/areas/a/rename', { to: 'b' }))).toEqual([
      'too_large',
      'too_large',
    ]);
    expect(await codes(...times(10, (n) => call('HEAD', `/areas/s${n},s${n + 1},s${n + 2}`)))).toEqual(
      Array(10).fill(200),
    );
    expect(await codes(...times(4, () => call('GET', '/search?q=x&prefix=s1')))).toEqual(Array(4).fill(200));
    const report = await call.set(...names.map((area) => ({ area })));
    const { revision } = report;
    for (const { affected } of [report, await call.read(`/history/${revision}`)]) {
      expect(affected.map(({ diff }) => diff.length)).toEqual(times(15, (n) => (n < 2 ? 1 : 0)));
    }
    expect(report.truncated).toBe(13);
    expect(
      await codes(call('POST', '/rollback', { revision: revision - 1 }), call('POST', '/revert', { revision })),
    ).toEqual(['too_large', 'too_large']);
  }, 300_000);

  it('gives the inherited history of an area that is huge once parsed in pages, and whole', async () => {
    const { call } = await onSmallHeap();
    for (const n of [1, 2, 3]) await call.ok('PUT', '/areas/a', `{"config": ${dense(n)}}`);
    const pages = [];
    for (let before = 5; before; ) {
      const { body, headers } = await call('GET', `/areas/a/history?inherited=true&before=${before}`);
      pages.push(body.map(({ diff }) => diff[0].after.at(-1)));
      before = headers['concentrate-next-before'];
    }
    expect(pages.filter((page) => page.length > 0)).toEqual([[3], [2], [1]]);
  }, 300_000);

  it('gets twenty simultaneous applies of 8.5 MiB through, with a client that waits its turn', async () => {
    const { url, call } = await onSmallHeap();
    const statuses = [];
    const watched = (...request) => fetch(...request).then((response) => statuses.push(response.status) && response);
    const client = createClient({ url, key: 'writer-key', fetch: watched });
    const config = Object.fromEntries(times(800, (n) => [`key${n}`, 'x'.repeat(1100)]));
    const apply = (n) => client.apply({ set: times(10, (at) => ({ area: `big${at}`, config: { ...config, n } })) });
    const revisions = (await Promise.all(times(20, apply))).map(({ revision }) => revision);
    expect(revisions.sort((a, b) => a - b)).toEqual(times(20, (n) => n + 2));
    expect(new Set(statuses)).toEqual(new Set([200, 503]));
    expect(await call.read('/areas/a')).toEqual({});
  }, 300_000);
});

it("counts the body of a user's own route, even an open one", async () => {
  let finish;
  const held = new Promise((resolve) => {
    finish = resolve;
  });
  const handle = async (request) => ({ jsonBody: (await Promise.all([request.arrayBuffer(), held]))[0].byteLength });
  const service = inProcess({ routes: [{ route: 'hook', methods: ['POST'], open: true, handle }] });
  const answers = times(2, () => service('POST', '/hook', new Uint8Array(20 * MIB)));
  expect((await Promise.race(answers)).body.code).toBe('overloaded');
  finish();
  expect((await Promise.all(answers)).map(({ body }) => body.code ?? body)).toContain(20 * MIB);
});
