import { isProblem, overloaded } from '../base/problem.js';
import { unavailable } from '../providers/provider.js';
import type { Clock } from './clock.js';

/** Work that has queued this long behind some that met an outage does not wait out a timeout of its own. */
const OUTAGE_QUEUE_MS = 1000;

/** Runs one kind of an instance's work, such as its writes, one at a time. */
export class Queue {
  readonly #clock: Clock;
  readonly #what: string;
  readonly #limit: number;
  #last: Promise<unknown> = Promise.resolve();
  #length = 0;
  #outageAt = Number.NEGATIVE_INFINITY;

  constructor(clock: Clock, what: string, limit: number) {
    this.#clock = clock;
    this.#what = what;
    this.#limit = limit;
  }

  /** For what a caller asked for, which is refused at once if the queue is full. */
  async ifRoom<T>(work: () => Promise<T>): Promise<T> {
    if (this.#length >= this.#limit) throw overloaded(`${this.#limit} ${this.#what}s`);
    return this.inTurn(work);
  }

  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const queuedAt = this.#clock.now();
    this.#length++;
    const turn = this.#last.then(async () => {
      if (this.#outageAt >= queuedAt && this.#clock.now() - queuedAt > OUTAGE_QUEUE_MS) {
        throw unavailable(`the ${this.#what} before this one could not reach it. Try again.`);
      }
      try {
        return await work();
      } catch (error) {
        this.noteFailure(error);
        throw error;
      }
    });
    this.#last = turn.catch(() => {}).then(() => this.#length--);
    return turn;
  }

  noteFailure(error: unknown): void {
    if (isProblem(error, 'storage_unavailable')) this.#outageAt = this.#clock.now();
  }
}
