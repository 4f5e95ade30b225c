import { builtin } from '../../base/node/builtin.js';
import { Problem } from '../../base/problem.js';

/** What a request makes of its documents takes as much again, and the cache and other requests need room too. */
const FOR_DOCUMENTS = 1 / 3;
/** A rollback holds its report beside its documents. */
export const FOR_REPORT = 1 / 8;
/** Roughly what V8 needs for an object or list, and for each value in one. */
const WEIGHTS: Record<string, number> = { '{': 64, '[': 64, ',': 40 };

/** The memory that one request may fill with parsed values. */
export class Room {
  readonly #shareOfHeap: number;
  /** Unset until something is counted, which for most writes is never. */
  #left: number | undefined;

  constructor(shareOfHeap = FOR_DOCUMENTS) {
    this.#shareOfHeap = shareOfHeap;
  }

  get isFull(): boolean {
    return this.#left !== undefined && this.#left < 0;
  }

  /** Counts the value that `text` is the JSON of. */
  count(text: string): void {
    this.#left ??= builtin('node:v8').getHeapStatistics().heap_size_limit * this.#shareOfHeap;
    this.#left -= 2 * text.length;
    for (let at = 0; at < text.length; at++) this.#left -= WEIGHTS[text.charAt(at)] ?? 0;
  }

  /** Gives `text` back if there is room to parse it. */
  take(text: string): string {
    this.count(text);
    if (!this.isFull) return text;
    throw new Problem(
      'too_large',
      'These areas together are more than this instance can hold in memory. Take fewer at a time, or give it more memory.',
    );
  }
}
