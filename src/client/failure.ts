/** Turns what went wrong with one HTTP exchange into a `ConcentrateError`. */
import { isObject } from '../base/json.js';
import { MIB } from '../base/limits.js';
import { messageOf } from '../base/problem.js';
import { ConcentrateError } from './error.js';

const MAYBE_WRITTEN = ' The write may or may not have happened: look at the history before sending it again.';

/** A shorter key is likely to be an ordinary word of the message. */
const SHORTEST_MASKED_KEY = 8;

export interface Exchange {
  base: string;
  writes: boolean;
  body?: string | undefined;
}

export function timedOut({ base, writes }: Exchange, ms: number): ConcentrateError {
  return inTransit(0, 'timeout', `${base} did not answer within ${ms} ms.`, writes ? 'unknown' : undefined);
}

export function unreachable({ base, writes }: Exchange, cause: unknown): ConcentrateError {
  const root = cause instanceof Error && cause.cause instanceof Error ? cause.cause : cause;
  const reason = messageOf(root) || String((root as { code?: unknown }).code);
  const detail = `Could not reach ${base} (${reason}). Check the URL, and that the service is running.`;
  const written = neverConnected(root) ? 'none' : 'unknown';
  return inTransit(0, 'unreachable', detail, writes ? written : undefined, { cause });
}

export function unreadable(
  { base, writes }: Exchange,
  status: number,
  reason = 'but not as Concentrate does. Check the URL, and any proxy on the way.',
): ConcentrateError {
  const detail = `${base} answered ${status}, ${reason}`;
  const refused = status >= 400 && status < 500;
  return inTransit(status, 'bad_response', detail, writes ? (refused ? 'none' : 'unknown') : undefined);
}

export function refusal(exchange: Exchange, response: Response, text: string, bearer = ''): ConcentrateError {
  const { status, headers } = response;
  if (response.type === 'opaqueredirect' || (status >= 300 && status < 400 && status !== 304)) {
    const detail = `${exchange.base} answered with a redirect, which is not followed so that the key stays with that address. Use the service's final URL.`;
    return new ConcentrateError({ status, code: 'redirected', detail });
  }
  const retryAfterSeconds = parseRetryAfter(headers.get('retry-after'));
  const body = parseProblem(bearer.length < SHORTEST_MASKED_KEY ? text : text.replaceAll(bearer, '***'), status);
  return new ConcentrateError({
    ...(body ?? unreadable(exchange, status, hostReason(exchange, status, text)).problem),
    status,
    ...(retryAfterSeconds !== undefined && { retryAfterSeconds }),
  });
}

/** The Functions host refuses some requests before the service sees them, and gives no reason. */
function hostReason({ body }: Exchange, status: number, text: string): string | undefined {
  if (status === 414) return 'as the URL is too long. Azure Functions takes about 8 KB: name fewer areas at once.';
  if (status !== 500 || text !== '') return undefined;
  const mib = new Blob([body ?? '']).size / MIB;
  if (mib < 1)
    return "with no reason, as the Functions host does when it cannot run the service. Look at the app's log.";
  return `with no reason, as the Functions host does when a body is past its limit. This one is ${mib.toFixed(1)} MiB. Send less at a time, or raise instanceMemoryMB in the template, which sets FUNCTIONS_REQUEST_BODY_SIZE_LIMIT.`;
}

/** Gives `undefined` for what is not JSON, such as a proxy's page. */
export function parseAnswer(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A gateway's JSON may have a `code` and a `detail` too. The service's has the status as well, or OFREP's fields. */
function parseProblem(text: string, status: number): { code: string; detail: string } | undefined {
  const body = parseAnswer(text);
  if (!isObject(body) || typeof body.code !== 'string' || typeof body.detail !== 'string') return undefined;
  if (!/^[a-z_]+$/.test(body.code) || (body.status !== status && body.errorCode === undefined)) return undefined;
  return { ...body, code: body.code, detail: body.detail };
}

function parseRetryAfter(header: string | null): number | undefined {
  if (!header) return undefined;
  const seconds = /^\d+$/.test(header) ? Number(header) : (Date.parse(header) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

function inTransit(
  status: number,
  code: string,
  detail: string,
  written: 'none' | 'unknown' | undefined,
  options?: ErrorOptions,
): ConcentrateError {
  const advice = written === 'unknown' ? MAYBE_WRITTEN : '';
  return new ConcentrateError({ status, code, detail: detail + advice, ...(written && { written }) }, options);
}

/** A browser does not say how far a request got, so there this is never true. */
function neverConnected(error: unknown): boolean {
  if (error instanceof AggregateError) return error.errors.length > 0 && error.errors.every(neverConnected);
  const { syscall, code } = (error ?? {}) as { syscall?: unknown; code?: unknown };
  return syscall === 'connect' || syscall === 'getaddrinfo' || code === 'UND_ERR_CONNECT_TIMEOUT';
}
