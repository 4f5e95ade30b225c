import { isProblem, Problem } from '../base/problem.js';

/** Throws an outage again as one after which the write may have been made. `reword` adds to its message. */
export function outcomeUnknown(error: unknown, reword = (message: string): string => message): never {
  if (!isProblem(error, 'storage_unavailable')) throw error;
  throw new Problem(error.code, reword(error.message), { written: 'unknown' }, { cause: error.cause });
}

/** For a conditional write that has lost in every round. */
export function keepsChanging(): Problem {
  return new Problem('contention', 'The area blobs keep changing under this instance. Try again.');
}
