/** Reads that cost far more than is stored for them, all at once, on a small heap. */
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, it, onTestFinished } from 'vitest';
import { api, inProcess } from '../../support/api.js';
import { scratchFolder, startServe } from '../../support/processes.js';

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const keyed = (count, make) => Object.fromEntries(times(count, (n) => [`k${n}`, make(n)]));
const ref = (key) => `\${${key}}`;

/** 10 KB that expand to 7 MB. Past Latin-1, a string takes two bytes a character. */
const TEXT = `ж${'x'.repeat(7000)}`;
const EXPANDING = {
  expand: true,
  config: { text: TEXT, ten: ref('text').repeat(10), all: keyed(99, () => ref('ten')) },
};
const FLAGS = times(99, (n) => ({
  id: `f${n}`,
  enabled: true,
  variants: [{ name: 'v', configuration_value: ref('ten') }],
  allocation: { default_when_enabled: 'v' },
}));
const BASES = {
  'references to long texts': EXPANDING,
  'references in flags': {
    expand: true,
    config: { text: TEXT, ten: ref('text').repeat(10), feature_management: { feature_flags: FLAGS } },
  },
  'a long key above many values': { config: { [TEXT]: keyed(1000, () => 0) } },
  'a list that is large once parsed': { config: { list: times(300_000, () => ({})) } },
};

const ROUTES = `export default () => [
  { route: 'own/{area}', handle: async ({ params }, { resolve }) => ({ jsonBody: await resolve(params.area) }) },
];`;

async function onSmallHeap(base, children, env = {}) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'routes.mjs'), ROUTES);
  writeFileSync(join(folder, 'env.json'), '{"development": {"config": {"routes": "./routes.mjs"}}}');
  const settings = { CONCENTRATE_PROVIDER: 'memory', CONCENTRATE_SETTINGS: 'env.json', ...env };
  const server = await startServe({ ...settings, NODE_OPTIONS: '--max-old-space-size=160' }, folder);
  onTestFinished(() => server.stop('SIGKILL'));
  const call = api(server.url);
  await call.set({ area: 'base' }, ...times(children, (n) => ({ area: `c${n}`, extend: 'base', config: { n } })));
  await call.ok('PUT', '/areas/base', base);
  /** The status, with the body read and dropped. */
  const send = async (line, headers = {}) => {
    const [method, path, body] = line.split(' ');
    const [response] = await once(request(server.url + path, { method, headers }).end(body), 'response');
    await once(response.resume(), 'end');
    return response.statusCode;
  };
  return { call, send };
}

it.each(
  [
    ['references to long texts', 100, 'GET /areas/c#'],
    ['references to long texts', 25, 'GET /areas/c#?revision=2'],
    ['references to long texts', 25, 'GET /areas/c#?wait=1'],
    ['references to long texts', 25, 'GET /areas/c#,base?format=env'],
    ['references to long texts', 25, 'GET /areas/c#/explain'],
    ['references to long texts', 25, 'GET /kv?label=c#'],
    ['references to long texts', 25, 'GET /spring/c#/default'],
    ['references to long texts', 25, 'GET /spring/c#/default', { CONCENTRATE_MERGE: 'classic' }],
    ['references to long texts', 25, 'GET /own/c#'],
    ['references to long texts', 25, 'GET /search?q=x&prefix=c#'],
    ['references to long texts', 25, 'PATCH /areas/c#?dryRun=true {"text":"y"}'],
    ['references in flags', 25, 'POST /areas/c#/ofrep/v1/evaluate/flags {"context":{}}'],
    ['references in flags', 25, 'POST /areas/c0/ofrep/v1/evaluate/flags {"context":{}}'],
    ['a long key above many values', 25, 'GET /areas/c#?format=properties'],
    ['a long key above many values', 25, 'GET /areas/c#/explain'],
    ['a long key above many values', 25, 'GET /spring/c#/default'],
    ['a list that is large once parsed', 25, 'GET /areas/c#'],
  ].map(([base, count, line, env = {}]) => [base, count, line, env]),
)('with %s, answers %i of %s (%j)', { timeout: 180_000 }, async (base, count, line, env) => {
  const { send } = await onSmallHeap(BASES[base], count, env);
  const statuses = times(count, (n) => send(line.replace('#', n), { 'if-none-match': '"old"' }));
  expect(await Promise.all(statuses)).toEqual(Array(count).fill(200));
});

it('plans a change to all that 100 such areas hold', async () => {
  const { call } = await onSmallHeap({ ...EXPANDING, schema: { required: ['text'] } }, 100);
  const { affected, truncated } = await call.ok('PATCH', '/areas/base?dryRun=true', { text: TEXT.toUpperCase() });
  expect([affected.length, truncated > 90]).toEqual([101, true]);
});

it('holds no answer for a long poll while it waits', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const call = inProcess({ cacheMb: 1 });
  await call.set({ area: 'base', ...EXPANDING }, ...times(12, (n) => ({ area: `c${n}`, extend: 'base' })));
  const { etag } = (await call('HEAD', '/areas/base')).headers;
  const held = () => {
    collect();
    return process.memoryUsage().arrayBuffers;
  };
  const before = held();
  const polls = times(12, (n) => call('GET', `/areas/c${n}?wait=60`, undefined, { 'if-none-match': etag }));
  // Large reads take turns, so after these all the polls are waiting.
  for (const _ of [1, 2]) await call('HEAD', '/areas/base');
  await expect.poll(() => held() - before, { timeout: 5000 }).toBeLessThan(30e6);
  call.service.close();
  expect((await Promise.all(polls)).map(({ status }) => status)).toEqual(Array(12).fill(304));
});

it('refuses the large reads for which there is no room, and answers a small one before the rest', async () => {
  const call = inProcess();
  const base = { area: 'base', config: { ['k'.repeat(2000)]: keyed(600, () => 0) } };
  const small = { area: 'small', expand: true, config: { a: 1, b: ref('a') } };
  await call.set(base, small, ...times(600, (n) => ({ area: `c${n}`, extend: 'base' })));
  const codes = [];
  const read = (n) => call('HEAD', `/areas/c${n}?format=env`).then(({ status }) => codes.push(status));
  const large = times(600, read);
  await expect.poll(() => codes, { timeout: 30_000, interval: 1 }).toContain(503);
  expect(await call.read('/areas/small')).toEqual({ a: 1, b: 1 });
  const served = () => codes.filter((code) => code === 200).length;
  expect(served()).toBeLessThan(256);
  await Promise.all(large);
  expect(served()).toBeGreaterThanOrEqual(256);
  expect(new Set(codes)).toEqual(new Set([200, 503]));
});

it('refuses none of a burst of small reads with references', async () => {
  const call = inProcess();
  const base = { area: 'base', expand: true, config: { text: TEXT, url: `db/${ref('n')}` }, template: true };
  await call.set(base, ...times(1500, (n) => ({ area: `c${n}`, extend: 'base', config: { n } })));
  const urls = await Promise.all(times(1500, async (n) => (await call.read(`/areas/c${n}`)).url));
  expect(urls).toEqual(times(1500, (n) => `db/${n}`));
});
