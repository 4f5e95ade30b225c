/** The stand-in against what was seen on Microsoft's host, with an app that only tells what it was given. */
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { build } from 'esbuild';
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { APP_BUNDLE } from '../../scripts/bundle.js';
import { startTimer } from '../../scripts/dev/host-timer.js';
import { api, sendRaw } from '../support/api.js';
import { root, scratchFolder, startFunctionApp } from '../support/processes.js';

const APP = `
  import { app } from '@azure/functions';
  const methods = ['GET', 'POST'];
  const echo = async (request, context) => {
    context.info('began ' + request.url);
    await new Promise((resolve) => setTimeout(resolve, Number(request.query.get('ms'))));
    context.info('ended ' + request.url);
    const bytes = (await request.arrayBuffer()).byteLength;
    return { jsonBody: { by: context.functionName, params: request.params, query: [...request.query], bytes } };
  };
  let calls = 0;
  const later = (work) => void setTimeout(work, 50);
  const actions = {
    request: (request) => ({ jsonBody: { url: request.url, headers: Object.fromEntries(request.headers) } }),
    accept: () => ({ status: 202, headers: { location: '/jobs/1', etag: '"a", W/"b"' } }),
    count: () => ({ jsonBody: ++calls }),
    log: (_, context) => later(() => (context.error('through the context'), console.error('it ran'))),
    throw: () => later(() => Promise.reject(new Error('Nobody awaits this.'))),
    slow: () => void setTimeout(() => console.error('it ran'), 60_000),
  };
  const act = (request, context) => actions[request.params.action](request, context) ?? {};
  app.http('do', { route: 'do/{action}/{*rest}', methods, handler: act });
  app.timer('tick', { schedule: '0 * * * * *', handler: () => {} });
  app.http('zRest', { route: '{*path}', methods, handler: echo });
  app.http('echo', { route: 'echo/{name}/{more?}', methods, handler: echo });
  app.hook.appTerminate(() => console.error('terminated'));
  for (const ms of process.env.HOOKS?.split(',') ?? []) {
    app.hook.appTerminate(() => new Promise((resolve) => setTimeout(resolve, ms)).then(() => console.error('after ' + ms)));
  }
  if (process.env.THROW) throw Object.assign(new Error('It is wrong.'), { name: process.env.THROW });`;

const folder = scratchFolder();
const EMPTY = { text: '' };
let app;
let call;

function start(env = {}, logLevel = { default: 'Warning', 'Function.*.User': 'Information' }) {
  writeFileSync(join(folder, 'host.json'), JSON.stringify({ logging: { logLevel } }));
  return startFunctionApp(env, folder);
}

beforeAll(async () => {
  writeFileSync(join(folder, 'package.json'), '{"main": "stdin.mjs"}');
  await build({ ...APP_BUNDLE, stdin: { contents: APP, resolveDir: root }, outdir: folder });
  app = await start({ FUNCTIONS_REQUEST_BODY_SIZE_LIMIT: '1000' });
  call = api(app.url);
});

it.each([
  ['Problem', false],
  ['TypeError', true],
])('stays up with no functions after a %s at the entry point, and goes by its words', async (name, logged) => {
  const broken = await start({ THROW: name });
  expect(await api(broken.url)('GET', '/echo/a')).toMatchObject({ status: 404, ...EMPTY });
  await broken.stop();
  expect(broken.output().includes('It is wrong.')).toBe(logged);
});

it('waits for open requests before it tells the app that it is stopping', async () => {
  const stopping = await start();
  const open = api(stopping.url)('GET', '/echo/open?ms=500');
  await expect.poll(stopping.output).toContain('began');
  await stopping.stop();
  expect((await open).status).toBe(200);
  expect(stopping.output()).toMatch(/ended.*\nterminated\n$/);
});

it('runs an invocation to its end after the client has left', async () => {
  const leaving = new AbortController();
  const sent = fetch(`${app.url}/echo/left?ms=500`, { signal: leaving.signal });
  await expect.poll(app.output).toMatch(/began.*left/);
  leaving.abort();
  await expect(sent).rejects.toThrow();
  await expect.poll(app.output, { timeout: 10_000 }).toMatch(/ended.*left/);
});

it('runs no function until the whole body is in', async () => {
  const slow = request(`${app.url}/echo/slow`, { method: 'POST', headers: { 'content-length': 2 } });
  await new Promise((resolve) => slow.write('a', resolve));
  await call.read('/echo/meanwhile');
  await expect.poll(app.output).toMatch(/ended.*meanwhile/);
  expect(app.output()).not.toContain('slow');
  const [response] = await once(slow.end('b'), 'response');
  expect(JSON.parse(Buffer.concat(await response.toArray()).toString()).bytes).toBe(2);
});

it('answers an empty 500 to a body past its limit', async () => {
  expect((await call.ok('POST', '/echo/a', 'x'.repeat(1000))).bytes).toBe(1000);
  expect(await call('POST', '/echo/a', 'x'.repeat(1001))).toMatchObject({ status: 500, ...EMPTY });
});

it('answers an empty 414 to a long request line', async () => {
  const withLetters = (count) => call('GET', `/echo/a?message=${'ж'.repeat(count)}`);
  expect((await withLetters(1300)).status).toBe(200);
  for (const count of [1400, 4000]) expect(await withLetters(count)).toMatchObject({ status: 414, ...EMPTY });
});

it('answers an empty 500 to a header past Latin-1', async () => {
  const withHeader = (text) => call('GET', '/echo/a', undefined, { 'x-a': Buffer.from(text).toString('latin1') });
  expect((await withHeader('é')).status).toBe(200);
  expect(await withHeader('ж')).toMatchObject({ status: 500, ...EMPTY });
});

it('ignores letter case in routes, and merges query keys that differ by it under the second spelling', async () => {
  expect(await call.read('/ECHO/Name?dryRun=true&DRYRUN=false&empty')).toMatchObject({
    by: 'echo',
    params: { name: 'Name' },
    query: [
      ['DRYRUN', 'true,false'],
      ['empty', ''],
    ],
  });
});

it.each([
  ['/echo/caf%C3%A9%20x/b', { name: 'café x', more: 'b' }],
  ['/echo/%FF/', { name: '%FF' }],
  ['/echo/a%2Fb', { name: 'a%2Fb' }],
  ['/echo/a/b/c', { path: 'echo/a/b/c' }],
  ['/', { path: '' }],
])('reads the path %s as %j', async (path, params) => {
  expect((await call.read(path)).params).toEqual(params);
});

it.each([
  ['/50%252F?key=50%252F', '/50%2F?key=50%252F'],
  ['/50%2F', '/50%2F'],
  ['/a%2541%41', '/a%41A'],
  ['/100%25%20%c3%a9%3F%3A', '/100%25%20%C3%A9%3F:'],
])('rebuilds a URL that ends in %s as %s', async (sent, seen) => {
  expect((await call.read(`/do/request${sent}`)).url).toBe(`${app.url}/do/request${seen}`);
});

it('answers an empty 400 to %00 in a path, but not in a query', async () => {
  expect(await call('GET', '/echo/a%00')).toMatchObject({ status: 400, ...EMPTY });
  expect((await call.read('/echo/a?label=%00')).query).toEqual([['label', '\0']]);
});

it.each([
  ['/x/../echo/./a', { name: 'a' }],
  ['/../echo/a/b/%2E%2e', { name: 'a' }],
  ['/echo/a%2F..%2Fb/..c', { name: 'a%2F..%2Fb', more: '..c' }],
])('resolves the dots of %s before it routes', async (path, params) => {
  expect(JSON.parse((await sendRaw(app.url, path)).text).params).toEqual(params);
});

it('joins a repeated header with a comma, and leaves its quotes', async () => {
  const { text } = await sendRaw(app.url, '/do/request', { authorization: ['a', 'b'], 'if-match': ['"1"', '"2"'] });
  expect(JSON.parse(text).headers).toMatchObject({ authorization: 'a,b', 'if-match': '"1","2"' });
});

it('passes on a 202 with its headers', async () => {
  const headers = { location: '/jobs/1', etag: '"a", W/"b"' };
  expect(await call('GET', '/do/accept')).toMatchObject({ status: 202, headers });
});

it('runs work that a request does not await, and drops what it logs', async () => {
  await call.read('/do/log');
  await expect.poll(app.output).toContain('it ran');
  expect(app.output()).not.toContain('through the context');
});

it('loses such work when it stops, and waits for hooks only so long', async () => {
  const stopping = await start({ HOOKS: '200,50000' });
  await api(stopping.url).read('/do/slow');
  await stopping.stop();
  expect(stopping.output()).toBe('terminated\nafter 200\n');
});

it('replaces the worker in silence when such work throws', async () => {
  const crashing = await start();
  const send = api(crashing.url);
  const open = send('GET', '/echo/open?ms=50000');
  await expect.poll(crashing.output).toContain('began');
  for (const _ of [1, 2]) {
    expect([await send.read('/do/count'), await send.read('/do/count')]).toEqual([1, 2]);
    await send.read('/do/throw');
    await expect.poll(() => crashing.crashes, { timeout: 10_000 }).toHaveLength(1);
    expect(crashing.crashes.pop()).toContain('Nobody awaits this.');
  }
  expect(await open).toMatchObject({ status: 500, ...EMPTY });
  expect(crashing.output().trim().split('\n')).toEqual([expect.stringContaining('began')]);
});

it('logs nothing for a timer', async () => {
  await app.fireTimer('tick');
  expect(app.output()).not.toContain('[tick]');
});

it('fires a timer once in each minute of the clock, and sometimes just before it, but not in its first', () => {
  vi.useFakeTimers({ now: Date.parse('2026-01-01T00:00:20Z') });
  onTestFinished(() => void vi.useRealTimers());
  const times = [];
  const stop = startTimer('0 * * * * *', () => times.push(new Date().toISOString().slice(14, 23)));
  vi.advanceTimersByTime(3 * 60_000);
  stop();
  vi.advanceTimersByTime(3 * 60_000);
  expect(times).toEqual(['02:00.000', '02:59.999']);
});

it.each(['/admin/x', '/Runtime/x'])('keeps %s from the app', async (path) => {
  expect(await call('GET', path)).toMatchObject({ status: 404, ...EMPTY });
});

it.each([
  [{ Function: 'Information' }, ['Executing', 'began', 'ended', 'Executed']],
  [{ Function: 'Warning', 'Function.*.User': 'Information' }, ['began', 'ended']],
  [{ 'Host.Results': 'Information' }, ['Succeeded']],
])('with the levels %j logs %j', async (levels, words) => {
  const logging = await start({}, { default: 'Warning', ...levels });
  await api(logging.url).read('/echo/a');
  await logging.stop();
  expect(logging.output().match(/(?<=\[echo\] )\w+/g)).toEqual(words);
});
