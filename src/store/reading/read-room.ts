/**
 * Bounds the memory of the reads that are being worked out. A read's cost is the size of its text, and parsed that can
 * take twenty times as much. Large reads run one at a time. The others share an allowance, and never wait for a large one.
 */
import type { Json } from '../../base/json.js';
import { LIMITS, MIB } from '../../base/limits.js';
import type { Clock } from '../clock.js';
import { Queue } from '../queue.js';

const LARGE_BYTES = MIB;
const SHARED_BYTES = 4 * MIB;
/** A cost that turns out this many times what was expected is no reason to start again. */
const SLACK = 4;
const LEAST_BYTES = 4096;
/** What a value costs beside its text, since references can insert many small ones. */
const VALUE_BYTES = 8;

/**
 * Tells what a read turns out to cost. If there is no room for that it throws, and the read starts again once there is,
 * so that it holds nothing while it waits. A read that already runs alone is given none.
 */
export type Reserve = (bytes: number) => void;

class Outgrown {
  constructor(readonly bytes: number) {}
}

export class ReadRoom {
  readonly #large: Queue;
  readonly #line: Queue;
  #used = 0;
  #waiting = 0;
  #onFreed: (() => void) | undefined;

  constructor(clock: Clock) {
    this.#large = new Queue(clock, 'large read', LIMITS.waitingLargeReads);
    this.#line = new Queue(clock, 'read', LIMITS.waitingReads);
  }

  /** `expected` is what the read costs, as far as can be told before it begins. */
  async run<T>(expected: number, work: (reserve?: Reserve) => Promise<T>): Promise<T> {
    if (expected > LARGE_BYTES) return this.#large.ifRoom(() => work());
    const share = Math.max(expected, LEAST_BYTES);
    if (this.#waiting === 0 && this.#used + share <= SHARED_BYTES) this.#used += share;
    else await this.#waitFor(share);
    let cost: number;
    try {
      return await work((bytes) => {
        if (bytes > Math.min(share * SLACK, LARGE_BYTES)) throw new Outgrown(bytes);
      });
    } catch (error) {
      this.#line.noteFailure(error);
      if (!(error instanceof Outgrown)) throw error;
      cost = error.bytes;
    } finally {
      this.#used -= share;
      this.#onFreed?.();
    }
    return this.run(cost, work);
  }

  async #waitFor(share: number): Promise<void> {
    this.#waiting++;
    try {
      await this.#line.ifRoom(async () => {
        while (this.#used + share > SHARED_BYTES) await new Promise<void>((freed) => (this.#onFreed = freed));
        this.#used += share;
      });
    } finally {
      this.#waiting--;
    }
  }
}

/** About how large these values are as text, with each one's whole path if `spelledOut`. It stops at "large". */
export function costOf(values: Json, spelledOut: boolean): number {
  let cost = 0;
  const add = (value: Json, path: number): void => {
    cost += VALUE_BYTES + path + (typeof value === 'string' ? value.length : 0);
    if (typeof value !== 'object' || value === null) return;
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      if (cost > LARGE_BYTES) return;
      add((value as Record<string, Json>)[key] as Json, (spelledOut ? path : 0) + String(key).length);
    }
  };
  add(values, 0);
  return cost;
}
