import type { DetailedResult } from '../../api/history.js';
import { storeIfSame } from '../../client/rivals.js';
import { sameOutcome } from './effects.js';

/** One write, which can be tried as often as needed before it is made. */
export type Write = (options: {
  dryRun?: boolean;
  message?: string | undefined;
  expectRevision?: number;
}) => Promise<Outcome>;

export interface Outcome extends DetailedResult {
  /** From a write that is worked out anew at each try: the very one that had this outcome. */
  exactly?: Write;
}

export function commit(write: Write, shown: Outcome, message: string): Promise<{ saved: boolean; result: Outcome }> {
  return storeIfSame<Outcome, Outcome>(shown, {
    preview: () => write({ dryRun: true }),
    isSame: sameOutcome,
    store: ({ exactly = write, revision }) => exactly({ message, expectRevision: revision }),
  });
}
