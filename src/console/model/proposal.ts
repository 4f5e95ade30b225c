import type { DetailedResult } from '../../api/history.js';
import { ConcentrateError } from '../../client/client.js';
import { sameOutcome } from './effects.js';

const MAX_ATTEMPTS = 4;

/** One write, which can be tried as often as needed before it is made. */
export type Proposal = (options: {
  dryRun?: boolean;
  message?: string | undefined;
  expectRevision?: number;
}) => Promise<Outcome>;

export interface Outcome extends DetailedResult {
  /** From a proposal that works its write out anew at each try: the very write that had this outcome. */
  exactly?: Proposal;
}

export function hasCode(error: unknown, ...codes: string[]): error is ConcentrateError {
  return error instanceof ConcentrateError && codes.includes(error.code);
}

/**
 * Makes the write only if it still does what `preview` showed, and otherwise gives a new preview.
 * Writes by others that leave the outcome as it was do not hold it up.
 */
export async function commit(
  proposal: Proposal,
  preview: Outcome,
  message: string,
): Promise<{ saved: boolean; result: Outcome }> {
  let latest = preview;
  for (let attempt = 0; attempt < MAX_ATTEMPTS && sameOutcome(latest, preview); attempt++) {
    try {
      const write = latest.exactly ?? proposal;
      return { saved: true, result: await write({ message, expectRevision: latest.revision }) };
    } catch (error) {
      if (!hasCode(error, 'precondition_failed')) throw error;
      latest = await proposal({ dryRun: true });
    }
  }
  return { saved: false, result: latest };
}
