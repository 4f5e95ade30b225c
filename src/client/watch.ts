import { type Json, jsonEqual } from '../base/json.js';
import { type ConcentrateError, isOutage } from './error.js';
import { retryAfterMs } from './retry.js';
import { backoffMs, pause } from './timing.js';
import type { Answer } from './transport.js';

export interface WatchOptions {
  /** Ends the loop, without an error. */
  signal?: AbortSignal | undefined;
  /** How long the service holds each request. Default 30. */
  waitSeconds?: number | undefined;
  /** Ask this often, and hold no request open. */
  intervalMs?: number | undefined;
  /** Hears of each outage that the watch outlasts. */
  onError?: ((error: ConcentrateError) => void) | undefined;
}

type Poll<T> = (options: { ifNoneMatch?: string; waitSeconds?: number }) => Promise<Answer<T | undefined>>;

/** Keeps a server or proxy that answers at once from being asked in a tight loop. */
export const SHORTEST_LONG_POLL_MS = 1000;

export async function* watch<T extends Json>(poll: Poll<T>, options: WatchOptions): AsyncGenerator<Answer<T>, void> {
  const { signal, intervalMs, onError } = options;
  const waitSeconds = intervalMs === undefined ? (options.waitSeconds ?? 30) : undefined;
  let last: Answer<T> | undefined;
  let failures = 0;
  while (!signal?.aborted) {
    const started = Date.now();
    let answer: Answer<T | undefined>;
    try {
      answer = await poll(last ? { ifNoneMatch: last.etag, waitSeconds } : {});
      failures = 0;
    } catch (error) {
      if (signal?.aborted) return;
      // Before the first answer, a wrong URL is likelier than an outage.
      if (!last || !isOutage(error)) throw error;
      onError?.(error);
      await pause(retryAfterMs(error) + backoffMs(failures++, 500, 30_000), signal);
      continue;
    }
    // A write can give a new ETag and leave the resolved config as it was.
    const changed = answer.value !== undefined && !jsonEqual(answer.value, last?.value);
    if (answer.value !== undefined) last = { ...answer, value: answer.value };
    if (changed && last) yield structuredClone(last);
    await pause(intervalMs ?? (changed ? 0 : Math.max(0, started + SHORTEST_LONG_POLL_MS - Date.now())), signal);
  }
}
