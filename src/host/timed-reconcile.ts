import { Problem } from '../base/problem.js';
import { whereOf } from '../http/problems.js';
import type { Log } from '../store/caller.js';
import type { Store } from '../store/store.js';

export const RECONCILE_MINUTES = 5;

/** A reconcile, and then the checkpoint. Nobody waits for them, so a failure goes to the log. */
export async function timedReconcile(store: Store, log: Log): Promise<void> {
  try {
    await store.reconcile({ log });
    await store.renewCheckpoint();
  } catch (error) {
    log('error', `The timed reconcile failed.${error instanceof Problem ? ` ${error.message}` : whereOf(error)}`);
  }
}
