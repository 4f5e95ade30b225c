import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { resolveLayers } from '../../../src/areas/merge.js';
import { nodeListener } from '../../../src/host/node-listener.js';
import { Core, unrouted } from '../../../src/http/core.js';
import { memoryProvider } from '../../../src/server.js';
import { systemClock } from '../../../src/store/clock.js';
import { pacer } from '../../../src/store/pace.js';
import { api, inProcess } from '../../support/api.js';

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const codes = async (answers) => (await Promise.all(answers)).map(({ status, body }) => body.code ?? status);

it('makes all of 60 simultaneous small patches', async () => {
  const service = inProcess();
  await service.set({ area: 'a' });
  expect(await codes(times(60, (n) => service('PATCH', '/areas/a', { [n]: n })))).toEqual(Array(60).fill(200));
});

it.each([
  ['writes', '', 256],
  ['dry runs', '?dryRun=true', 64],
])('refuses at once the %s for which the queue has no room, and reads go on', async (_, query, room) => {
  const provider = memoryProvider();
  const writer = inProcess({ provider });
  await writer.set({ area: 'a' }, { area: 'warm' });
  const service = inProcess({ provider });
  await service.read('/areas/warm');
  const { read } = provider.areas;
  let resume;
  const held = new Promise((resolve) => {
    resume = resolve;
  });
  provider.areas.read = (name) => held.then(() => read(name));

  const answers = times(room + 30, (n) => service('PATCH', `/areas/a${query}`, { n }));
  const early = [];
  for (const answer of answers) answer.then(({ body }) => early.push(body));
  await expect
    .poll(() => early)
    .toEqual(Array(30).fill(expect.objectContaining({ code: 'overloaded', written: 'none' })));
  expect(await service.read('/areas/warm')).toEqual({});
  resume();
  expect((await codes(answers)).filter((code) => code === 200)).toHaveLength(room);
});

it('merges 50,000 layers, which copying all that is below for each would never finish', () => {
  const layers = times(50_000, (n) => ({ config: { section: { [`key${n}`]: n } }, unset: ['/section/none'] }));
  expect(Object.keys(resolveLayers(layers).section)).toHaveLength(50_000);
});

/** By this clock every step of work is slow, so it pauses at each. */
function slowClock() {
  let now = 0;
  const clock = {
    ...systemClock,
    pauses: 0,
    now: () => (now += 20),
    after: (ms, callback) =>
      systemClock.after(ms, () => {
        if (ms === 0) clock.pauses++;
        callback();
      }),
  };
  return clock;
}

function serviceOn(clock, provider = memoryProvider()) {
  const core = new Core({ provider, loopback: true, maxStaleMs: 1e12, clock });
  return api({
    async fetch(request) {
      const { status, headers, body } = await core.route(unrouted(request), () => {});
      return new Response(body, { status, headers });
    },
  });
}

async function pausesDuring(areas, ...request) {
  const clock = slowClock();
  const call = serviceOn(clock);
  await call.set(...areas);
  clock.pauses = 0;
  await call.ok(...request);
  return clock.pauses;
}

const many = times(100, (n) => ({ area: `a${n}`, extend: n === 0 ? [] : 'a0', config: { [`key${n}`]: n } }));
const list = many.map(({ area }) => area).join(',');
const wide = [{ area: 'a', config: Object.fromEntries(times(100, (n) => [`key${n}`, n])) }];

it.each([
  ['a dry run with 100 descendants', many, 'PATCH', '/areas/a0?dryRun=true', { n: 1 }],
  ['a list of 100 areas', many, 'GET', `/areas/${list}`],
  ["Spring's view of 100 areas", many, 'GET', `/spring/${list}/default`],
  ['100 definitions', many, 'GET', '/definitions'],
  ['an explanation of 100 values', wide, 'GET', '/areas/a/explain'],
  ['100 lines of YAML', wide, 'GET', '/areas/a?format=yaml'],
  ['a body of 400,000 tokens', wide, 'POST', '/apply', `{${'/**/'.repeat(400_000)}}`],
])('lets other requests in at each step of %s', async (_, areas, ...request) => {
  expect(await pausesDuring(areas, ...request)).toBeGreaterThanOrEqual(100);
});

it('lets other requests in between the blobs of a wide apply', async () => {
  const provider = memoryProvider();
  const { write } = provider.areas;
  const clock = slowClock();
  const steps = new Set();
  provider.areas.write = (...args) => {
    steps.add(clock.pauses);
    return write(...args);
  };
  await serviceOn(clock, provider).set(...many);
  expect(steps.size).toBe(100);
});

it('sends the answer to a read that came during a step before it takes the next', async () => {
  const core = new Core({ provider: memoryProvider(), loopback: true, maxStaleMs: 1e12 });
  const listener = nodeListener(core, () => {});
  let answer;
  const server = createServer((incoming, outgoing) => {
    answer = outgoing;
    listener(incoming, outgoing);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, 'listening');
  const call = api(`http://127.0.0.1:${server.address().port}`);
  await call.set({ area: 'warm' });
  await call.read('/areas/warm');

  const pause = pacer(slowClock());
  answer = undefined;
  const socket = connect(server.address().port, '127.0.0.1');
  await Promise.all([once(socket, 'connect'), once(server, 'connection')]);
  await pause();
  socket.write('GET /areas/warm HTTP/1.1\r\nHost: localhost\r\n\r\n');
  // The step: it holds the process while the request arrives.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  await pause();
  expect(answer).toMatchObject({ statusCode: 200, writableEnded: true });
});

it('refuses to spell out a long key for each of many values, and still serves and plans the config', async () => {
  const service = inProcess();
  const config = { ['k'.repeat(400_000)]: Object.fromEntries(times(30_000, (n) => [n, 0])) };
  expect(await service.set({ area: 'a', config })).toMatchObject({ affected: [{ area: 'a', diff: [] }], truncated: 1 });
  expect(await service.read('/areas/a')).toEqual(config);
  const paths = ['/areas/a/explain', '/areas/a?format=env', '/areas/a?format=properties', '/spring/a/default'];
  expect(await codes(paths.map((path) => service('GET', path)))).toEqual(paths.map(() => 'too_large'));
});
