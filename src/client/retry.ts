/** When a failed request is sent again. */
import { ConcentrateError, isOutage } from './error.js';
import { backoffMs } from './timing.js';

export interface RetryLimits {
  retries: number | undefined;
  retryWithinMs: number | undefined;
  overloadWaitMs: number | undefined;
}

const RETRIES = 3;
const LONGEST_RETRY_WAIT_MS = 30_000;
/** Large applies take turns, at some seconds each, so a queue of twenty needs minutes. */
export const OVERLOAD_WAIT_MS = 300_000;

/** For one call. Given each failure in turn, it says how long to pause, or `undefined` to give up. */
export function retrySchedule(
  { method, writes }: { method: string; writes: boolean },
  { retries, retryWithinMs, overloadWaitMs }: RetryLimits,
): (error: unknown) => number | undefined {
  const started = Date.now();
  const unbounded = retries === undefined && retryWithinMs === undefined;
  // An app that reads must not hang for minutes: it may have a copy to fall back on.
  const queueMs = method === 'GET' ? 0 : (overloadWaitMs ?? (unbounded ? OVERLOAD_WAIT_MS : 0));
  let failures = 0;
  let refusals = 0;
  const within = (limitMs: number, waitMs: number): number | undefined =>
    Date.now() + waitMs <= started + limitMs ? waitMs : undefined;

  return (error) => {
    const askedMs = retryAfterMs(error);
    if (!mayRepeat(error, writes) || askedMs > LONGEST_RETRY_WAIT_MS) return undefined;
    if (error.code === 'overloaded' && queueMs > 0) return within(queueMs, askedMs + backoffMs(refusals++, 500, 8000));
    if (failures >= (retries ?? RETRIES)) return undefined;
    return within(retryWithinMs ?? Infinity, askedMs + backoffMs(failures++, 200, 5000));
  };
}

export function retryAfterMs(error: unknown): number {
  return error instanceof ConcentrateError ? Number(error.problem.retryAfterSeconds ?? 0) * 1000 : 0;
}

function mayRepeat(error: unknown, writes: boolean): error is ConcentrateError {
  // Credentials make their own retries, and a second try will meet the same fault or redirect again.
  if (!isOutage(error) || ['credential_failed', 'redirected'].includes(error.code) || error.status === 500)
    return false;
  if (!writes || error.status === 429) return true;
  return error.written === 'none' && (error.status === 0 || error.status === 503);
}
