import { namesProxy } from '../base/node/plain-get.js';
import { type Answer, type Call, type Client, createClient } from '../client/client.js';
import { OVERLOAD_WAIT_MS } from '../client/retry.js';
import type { Context } from './command.js';
import { quickFetch } from './quick-fetch.js';

/** Long enough to outlast a restart, but a service that hangs is given up on at its first timeout. */
const RETRY_WITHIN_MS = 20_000;

export function serviceUrl({ flags, io }: Context): string {
  return flags.url ?? (io.env.CONCENTRATE_URL || 'http://127.0.0.1:7071');
}

export function connect(context: Context): Client {
  const { flags, io } = context;
  const timeoutMs = flags.timeout && Math.ceil(flags.timeout * 1000);
  return createClient({
    url: serviceUrl(context),
    key: flags.key ?? (io.env.CONCENTRATE_KEY || undefined),
    timeoutMs,
    retryWithinMs: Math.min(timeoutMs ?? Infinity, RETRY_WITHIN_MS),
    overloadWaitMs: timeoutMs ?? OVERLOAD_WAIT_MS,
    async fetch(url, init) {
      const response = await (namesProxy(io.env) ? fetch : quickFetch)(url, init);
      if (response.headers.has('concentrate-marks')) context.serviceMarks = true;
      return response;
    },
  });
}

/** The value of a read, with a warning if it may be out of date. */
export async function read<T>(context: Context, call: Call<T>): Promise<T> {
  return warnIfStale(context, await context.terminal.progress('Reading...', call.answer()));
}

export function warnIfStale<T>({ terminal }: Context, { value, staleSeconds }: Answer<T>): T {
  if (staleSeconds !== undefined) {
    terminal.warn(`The service cannot reach its storage. This is what it knew ${staleSeconds} s ago.`);
  }
  return value;
}
