/** Runs the real store against Azurite on a clock of its own, and counts the HTTP calls that the Blob SDK makes. */
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { ClientRequest } from 'node:http';
import { timedReconcile } from '../../src/host/timed-reconcile.js';
import { Core, unrouted } from '../../src/http/core.js';
import type { ApiResponse } from '../../src/http/exchange.js';
import { blobProvider } from '../../src/providers/blob/blob.js';
import { systemClock } from '../../src/store/clock.js';
import { type Activity, type Calls, MINIMUM_BILLED_MS, type Upkeep } from './bill.js';

export const AREAS = 100;
const POLLED = '/areas/app-0';
const SAMPLE_SECONDS = 300;

async function count(work: () => Promise<unknown>): Promise<Calls> {
  const calls: Calls = { reads: 0, writes: 0, lists: 0 };
  const record = (message: unknown): void => {
    const { method, path } = (message as { request: ClientRequest }).request;
    if (method === 'PUT') calls.writes++;
    else if (path.includes('comp=list')) calls.lists++;
    else if (method !== 'DELETE') calls.reads++;
  };
  subscribe('http.client.request.start', record);
  await work().finally(() => unsubscribe('http.client.request.start', record));
  return calls;
}

class Instance {
  now = 0;
  readonly core: Core;

  constructor(storage: string) {
    // No deadline passes, so the counts do not depend on how fast this machine is.
    const clock = {
      ...systemClock,
      now: () => this.now,
      after: (ms: number, callback: () => void) => (ms === 0 ? systemClock.after(0, callback) : () => {}),
    };
    this.core = new Core({ provider: blobProvider({ storage }), loopback: true, clock });
  }

  async send(path: string, init: RequestInit = {}, expected = 200): Promise<ApiResponse> {
    const response = await this.core.route(unrouted(new Request(`http://localhost${path}`, init)), () => {});
    if (response.status !== expected) throw new Error(`${path} gave ${response.status}: ${response.body}`);
    return response;
  }
}

/** Fills the store, in which each app extends `prod` and that extends `base`, and counts all that is not polling. */
export async function countUpkeep(storage: string): Promise<Upkeep> {
  const writer = new Instance(storage);
  const apps = Array.from({ length: AREAS - 2 }, (_, index) => ({ area: `app-${index}`, extend: 'prod' }));
  const set = [{ area: 'base' }, { area: 'prod', extend: 'base' }, ...apps];
  await writer.send('/apply', { method: 'POST', body: JSON.stringify({ set }) });
  const patch = (pool: number): Promise<unknown> => writer.send(POLLED, { method: 'PATCH', body: `{"pool": ${pool}}` });
  await patch(1);

  const reader = new Instance(storage);
  const coldRead = await count(() => reader.send(POLLED));
  const write = await count(() => patch(2));
  reader.now += 60_000;
  const catchUp = await count(() => reader.send(POLLED));
  const timer = (): Promise<void> =>
    timedReconcile(new Instance(storage).core.store, (_, message) => {
      throw new Error(message);
    });
  // The first run writes the checkpoint, which most runs only look at.
  await timer();
  const reconcile = await count(timer);
  return { coldRead, write, catchUp, reconcile };
}

/** One warm instance answers conditional polls that arrive at random, at this average rate. */
export async function countPolling(storage: string, pollsPerSecond: number): Promise<Activity> {
  const instance = new Instance(storage);
  const poll = { headers: { 'if-none-match': (await instance.send(POLLED)).headers.etag ?? '' } };
  const seconds = Math.max(SAMPLE_SECONDS, SAMPLE_SECONDS / pollsPerSecond);
  const random = seededRandom();
  const arrivals = Array.from({ length: Math.round(seconds * pollsPerSecond) }, () => random() * seconds * 1000);
  let billedMs = 0;
  let billedUntil = 0;
  const { reads } = await count(async () => {
    for (const arrival of arrivals.sort((a, b) => a - b)) {
      instance.now = arrival;
      await instance.send(POLLED, poll, 304);
      if (arrival < billedUntil) continue;
      billedUntil = arrival + MINIMUM_BILLED_MS;
      billedMs += MINIMUM_BILLED_MS;
    }
  });
  return { readsPerSecond: reads / seconds, billedShare: billedMs / 1000 / seconds };
}

/** Park and Miller's generator, so that every run prints the same table. */
function seededRandom(): () => number {
  let state = 1;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}
