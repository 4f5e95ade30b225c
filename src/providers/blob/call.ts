/**
 * One call to Blob Storage, tried as often as its deadline allows. The SDK's own retries are off, since they neither
 * fit a deadline nor notice a try that stalls. Every write is conditional, so any call may be sent twice.
 */
import { unavailable } from '../provider.js';

const FIRST_WAIT_MS = 50;
const LONGEST_WAIT_MS = 700;
/** A try that is silent for this share of the deadline gets a second beside it. It may only be slow, so it goes on. */
const STALLED_AFTER = 0.4;

const PASSING_STATUS = [408, 429, 500, 502, 503, 504];
const PASSING_CODE =
  /^(?:ETIMEDOUT|ESOCKETTIMEDOUT|ECONNREFUSED|ECONNRESET|ENOTFOUND|EAI_AGAIN|EPIPE|REQUEST_SEND_ERROR|PARSE_ERROR)$/;

export interface Failure {
  statusCode?: number;
  code?: string;
  name?: string;
  details?: { errorCode?: string };
}

/** `allow` gives the call a new deadline, once it knows how much there is to download. */
type Try<T> = (signal: AbortSignal, allow: (timeoutMs: number) => void) => Promise<T>;

/** Every failure that is not an answer becomes an outage. */
export function call<T>(timeoutMs: number, run: Try<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const tries = new Set<AbortController>();
    let timers: NodeJS.Timeout[] = [];
    let retry: NodeJS.Timeout | undefined;
    let failures = 0;
    let last: Failure | undefined;
    let over = false;

    const end = (settle: () => void): void => {
      over = true;
      for (const timer of [...timers, retry]) clearTimeout(timer);
      for (const other of tries) other.abort();
      settle();
    };
    const giveUp = (): void => end(() => reject(unavailable(describe(last), last)));
    const allow = (ms: number): void => {
      for (const timer of timers) clearTimeout(timer);
      const beside = (): unknown => tries.size === 1 && start();
      // An abort alone does not end a wait for a token or for the rest of a body.
      timers = over ? [] : [setTimeout(giveUp, ms), setTimeout(beside, ms * STALLED_AFTER)];
    };
    const failed = (error: Failure): void => {
      last = error;
      if (!isPassing(error)) giveUp();
      else {
        clearTimeout(retry);
        retry = setTimeout(start, Math.min(FIRST_WAIT_MS * 2 ** failures++, LONGEST_WAIT_MS) * (0.5 + Math.random()));
      }
    };
    const start = (): void => {
      const own = new AbortController();
      tries.add(own);
      // Only the first word of a size counts, so that tries which keep breaking off cannot put the deadline off.
      run(own.signal, (ms) => ms > timeoutMs && failures === 0 && allow(ms))
        .finally(() => tries.delete(own))
        .then(
          (result) => end(() => resolve(result)),
          (error: Failure) => over || failed(error),
        );
    };
    allow(timeoutMs);
    start();
  });
}

/** A read that meets a write to its blob may be refused with a 409, and the next try gets the new version. */
function isPassing(error: Failure): boolean {
  return (
    PASSING_STATUS.includes(error.statusCode ?? 0) ||
    PASSING_CODE.test(error.code ?? '') ||
    codeOf(error) === 'BlobModifiedWhileReading'
  );
}

export function codeOf(error: Failure): string | undefined {
  return error.details?.errorCode ?? error.code;
}

function describe(error: Failure | undefined): string {
  if (!error) return 'it did not answer in time. Try again.';
  const what = [error.statusCode, codeOf(error) ?? error.name].filter(Boolean).join(' ');
  if (/Container(?:NotFound|BeingDeleted)/.test(what)) {
    return `${what}. A container of this store is missing. If it was deleted, restore it; a new store needs both created.`;
  }
  if (/Lease|Archived/.test(what)) return `${what}. Break the lease on the area's blob, or move it to an online tier.`;
  const refused = error.statusCode === 401 || error.statusCode === 403 || /Credential|Authentication/.test(what);
  return `${what}. ${refused ? "Check CONCENTRATE_STORAGE and the identity's roles." : 'Try again.'}`;
}
