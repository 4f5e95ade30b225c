import { MIB } from '../base/limits.js';

/** Of documents that are held at a time. Parsed, they can take twenty times that. */
export const BATCH_BYTES = 2 * MIB;

/** Splits items, in their order, into batches that each end once they weigh `limit`. */
export function batches<T>(items: readonly T[], weightOf: (item: T) => number, limit: number): T[][] {
  const all: T[][] = [];
  let weight = limit;
  for (const item of items) {
    if (weight >= limit) {
      all.push([]);
      weight = 0;
    }
    all.at(-1)?.push(item);
    weight += weightOf(item);
  }
  return all;
}
