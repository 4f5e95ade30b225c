import { isProblem, Problem } from '../base/problem.js';

/** Throws an outage again as one after which the write may have been made. `reword` adds to its message. */
export function outcomeUnknown(error: unknown, reword = (message: string): string => message): never {
  if (!isProblem(error, 'storage_unavailable')) throw error;
  throw new Problem(error.code, reword(error.message), { written: 'unknown' }, { cause: error.cause });
}

export const MAX_ROUNDS = 8;

/** Repeats a conditional write, which gives `false` when it has lost to another, and gives up if it always does. */
export async function inRounds<T>(attempt: (round: number) => Promise<T | false>, rounds = MAX_ROUNDS): Promise<T> {
  for (let round = 0; round < rounds; round++) {
    const outcome = await attempt(round);
    if (outcome !== false) return outcome;
  }
  throw new Problem('contention', 'The area blobs keep changing under this instance. Try again.');
}
