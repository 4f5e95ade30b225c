/** Bounds what the bodies of requests in flight can take of an instance's memory. */
import { LIMITS } from '../base/limits.js';
import { overloaded } from '../base/problem.js';

type Measure = 'bytes' | 'values';

/** Large bodies share as much as the largest may have alone. */
const SHARED: Record<Measure, number> = { bytes: LIMITS.applyBytes, values: LIMITS.bodyValues };
/** A body up to this size takes no share, so that small writes go on beside a large one. Their number is bounded. */
const SMALL: Record<Measure, number> = { bytes: 32 * 1024, values: 1000 };
const MAX_BODIES = LIMITS.waitingWrites + LIMITS.waitingDryRuns;

/** One request's part of the budget, held until it is answered. */
export interface Share {
  /** Raises the share to `amount`, or throws `overloaded`. */
  take(measure: Measure, amount: number): void;
  release(): void;
}

export class BodyBudget {
  readonly #used: Record<Measure, number> = { bytes: 0, values: 0 };
  #bodies = 0;

  open(): Share {
    if (this.#bodies >= MAX_BODIES) throw overloaded('too many requests that have a body');
    this.#bodies++;
    const held: Record<Measure, number> = { bytes: 0, values: 0 };
    return {
      take: (measure, amount) => {
        const more = amount - held[measure];
        if (more <= 0 || amount <= SMALL[measure]) return;
        if (this.#used[measure] + more > SHARED[measure]) throw overloaded('other large requests');
        this.#used[measure] += more;
        held[measure] = amount;
      },
      release: () => {
        this.#bodies--;
        this.#used.bytes -= held.bytes;
        this.#used.values -= held.values;
      },
    };
  }
}
