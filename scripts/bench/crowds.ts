/** What a write costs beside many waiters, and beside other writers. */
import assert from 'node:assert/strict';
import { setImmediate as yieldTurn } from 'node:timers/promises';
import type { ApiResponse } from '../../src/http/exchange.js';
import { blobProvider } from '../../src/providers/blob/blob.js';
import { memoryProvider } from '../../src/providers/memory.js';
import type { Provider } from '../../src/providers/provider.js';
import { distant, Instance } from './distant.js';
import { compare, inTurns, type Row, show, timeMs } from './measure.js';
import { areasOf, leafOf } from './stores.js';

const WAITERS = 5000;
const CHAINS = 250;
const WRITES_A_TURN = 50;
const TURN_MS = 4000;

export async function besideWaiters(): Promise<Row[]> {
  const start = async (waiters: number): Promise<{ write(): Promise<number>; end(): Promise<void> }> => {
    const instance = new Instance(memoryProvider());
    await instance.send('POST', '/apply', { set: [...areasOf({ chains: CHAINS }), { area: 'unrelated' }] });
    const waiting: Promise<ApiResponse>[] = [];
    for (let at = 0; at < waiters; at++) {
      const path = `/areas/${leafOf(at % CHAINS)}`;
      const headers = { 'if-none-match': (await instance.request(path)).headers.etag ?? '' };
      waiting.push(instance.request(`${path}?wait=55`, { headers }));
    }
    let edits = 0;
    const write = async (): Promise<number> => {
      const before = process.cpuUsage();
      for (let count = 0; count < WRITES_A_TURN; count++) {
        await instance.send('PATCH', '/areas/unrelated', { edit: ++edits });
        await yieldTurn();
      }
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1000 / WRITES_A_TURN;
    };
    // They must have been waiting all along.
    const end = async (): Promise<void> => {
      await instance.send('PATCH', '/areas/base', { group0: { setting10: 'new' } });
      for (const { body } of await Promise.all(waiting)) assert.match(Buffer.from(body ?? '').toString(), /"new"/);
    };
    return { write, end };
  };
  const [crowded, alone] = [await start(WAITERS), await start(0)];
  const { ours, theirs } = await inTurns(4, { ours: crowded.write, theirs: alone.write });
  await crowded.end();
  return [compare('CPU for an unrelated write with 5,000 waiters, beside none', [ours, theirs], 'ms', { atMost: 3 })];
}

export async function besideRivals(storage: string): Promise<Row[]> {
  let stores = 0;
  const onAzurite = (): Provider => blobProvider({ storage, container: `rivals${++stores}` });
  return [
    ...(await sixAndOne('Writes from six instances, each to its own area, beside one', memoryProvider, false)),
    ...(await sixAndOne('The same, all to one area', memoryProvider, true)),
    ...(await sixAndOne('The same, each to its own area, on Azurite', onAzurite, false)),
  ];
}

/** Each instance has one caller, who writes without pause. */
async function sixAndOne(what: string, newStore: () => Provider, oneArea: boolean): Promise<Row[]> {
  const totals = { calls: 0, writes: 0, longestMs: 0 };
  const contender = (count: number): (() => Promise<number>) => {
    const { provider, costOf } = distant(newStore());
    const instances = Array.from({ length: count }, () => new Instance(provider));
    let edits = 0;
    return async () => {
      let writes = 0;
      const started = performance.now();
      const stream = async (instance: Instance, at: number): Promise<void> => {
        while (performance.now() - started < TURN_MS) {
          const area = { area: `area${oneArea ? 0 : at}`, config: { edit: ++edits } };
          const ms = await timeMs(() => instance.send('POST', '/apply', { set: [area] }));
          if (count > 1) totals.longestMs = Math.max(totals.longestMs, ms);
          writes++;
        }
      };
      const { calls } = await costOf(() => Promise.all(instances.map(stream)));
      if (count > 1) Object.assign(totals, { calls: totals.calls + calls, writes: totals.writes + writes });
      return writes / ((performance.now() - started) / 1000);
    };
  };
  const { ours, theirs } = await inTurns(1, { ours: contender(6), theirs: contender(1) });
  const row = compare(what, [ours, theirs], 'a second', { atLeast: 0.8 });
  const also = `${show(totals.calls / totals.writes)} calls a write; the slowest took ${show(totals.longestMs)} ms`;
  return [{ ...row, measured: `${row.measured}; ${also}` }];
}
