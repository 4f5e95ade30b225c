import { isObject } from '../base/json.js';
import { type BearerSource, bearerSource, type Identity } from './credential.js';
import { ConcentrateError, invalidRequest } from './error.js';
import { type Exchange, parseAnswer, refusal, timedOut, unreachable, unreadable } from './failure.js';
import { OwnAnswers } from './own-answer.js';
import { type RetryLimits, retrySchedule } from './retry.js';
import { pause, withDeadline } from './timing.js';

export interface Patience {
  /** For each attempt. By default 30 s for a read, and for a write the 230 s that Azure allows. */
  timeoutMs?: number | undefined;
  /** How many times to try again. Default 3. */
  retries?: number | undefined;
}

export interface ClientOptions extends Identity, Patience {
  url: string | URL;
  /** No attempt is begun later than this after a call's first. By default, only `retries` sets a bound. */
  retryWithinMs?: number | undefined;
  /**
   * How long a write or a dry run waits its turn while the service answers `overloaded`, apart from `retries` and
   * `retryWithinMs`. By default five minutes, unless one of those two is given.
   */
  overloadWaitMs?: number | undefined;
  fetch?: typeof fetch | undefined;
}

export interface CallOptions extends Patience {
  signal?: AbortSignal | undefined;
}

export interface Answer<T> {
  value: T;
  etag: string | undefined;
  /** Which revision the service answered from. */
  revision: number | undefined;
  /** Set when the service could not reach its storage: how long ago it last did. */
  staleSeconds: number | undefined;
}

export interface PageAnswer<T> extends Answer<T> {
  /** Set for a page of history that the service cut short. */
  nextBefore?: number;
}

export interface ApiRequest extends CallOptions {
  method: string;
  path: string;
  query?: Record<string, string | number | boolean | undefined>;
  headers?: Record<string, string | undefined>;
  body?: unknown;
  /** False for reads and dry runs, which are always safe to send again. */
  writes: boolean;
  asText?: boolean;
  /** Whether a JSON answer has the route's outline, as one from some other service may not. With none, its headers tell. */
  fits?(value: unknown): boolean;
  /** How long the service may hold the request before the timeout starts to count. */
  heldMs?: number;
}

const READ_TIMEOUT_MS = 30_000;
const WRITE_TIMEOUT_MS = 230_000;
/** No area's name has this prefix. */
const EMPTY_LISTING = { method: 'GET', path: '/areas', query: { prefix: '~' }, writes: false, fits: Array.isArray };
const UNMARKED =
  'but not as Concentrate does: the answer has neither its ETag nor Concentrate-Revision. Check the URL, and any proxy on the way.';

/** Sends requests, with credentials, timeouts and retries. */
export class Transport {
  readonly #base: string;
  readonly #bearer: BearerSource;
  readonly #fetch: typeof fetch;
  readonly #patience: Patience & RetryLimits;
  readonly #own = new OwnAnswers();

  constructor(options: ClientOptions) {
    this.#base = parseBase(options.url);
    this.#bearer = bearerSource(options, this.#base);
    // A browser's fetch refuses to be called as a method of another object.
    this.#fetch = (url, init) => (options.fetch ?? fetch)(url, init);
    const { timeoutMs, retries, retryWithinMs, overloadWaitMs } = options;
    this.#patience = { timeoutMs, retries, retryWithinMs, overloadWaitMs };
  }

  async send<T>(request: ApiRequest): Promise<Answer<T>> {
    const body = request.body === undefined ? undefined : serialize(request.body);
    const waitAfter = retrySchedule(request, { ...this.#patience, retries: request.retries ?? this.#patience.retries });
    for (;;) {
      try {
        return await this.#ownAnswer<T>(request, body);
      } catch (error) {
        const waitMs = waitAfter(error);
        if (waitMs === undefined) throw error;
        await pause(waitMs, request.signal);
      }
    }
  }

  async #ownAnswer<T>(request: ApiRequest, body: string | undefined): Promise<Answer<T>> {
    const answer = await this.#attempt<T>(request, body);
    if (request.fits || request.method !== 'GET' || answer.value === undefined) return answer;
    const { signal, timeoutMs } = request;
    const listing = { ...EMPTY_LISTING, signal, timeoutMs };
    const isOwn = await this.#own.includes(answer, {
      list: () =>
        this.#attempt(listing, undefined).catch((error: unknown) => {
          if (!(error instanceof ConcentrateError)) throw error;
          return undefined;
        }),
      again: () => this.#attempt({ ...request, headers: {} }, undefined),
    });
    if (!isOwn) throw unreadable({ base: this.#base, writes: false }, 200, UNMARKED);
    return answer;
  }

  #attempt<T>(request: ApiRequest, body: string | undefined): Promise<Answer<T>> {
    const exchange: Exchange = { base: this.#base, writes: request.writes, body };
    const usual = request.method === 'GET' ? READ_TIMEOUT_MS : WRITE_TIMEOUT_MS;
    const limit = (request.timeoutMs ?? this.#patience.timeoutMs ?? usual) + (request.heldMs ?? 0);
    const late = (): Error => timedOut(exchange, limit);
    return withDeadline(limit, request.signal, late, async (signal) => {
      const bearer = await this.#bearer();
      signal.throwIfAborted();
      const headers = present({
        ...request.headers,
        authorization: bearer && `Bearer ${bearer}`,
        'content-type': body && 'application/json',
      });
      const query = new URLSearchParams(present(request.query ?? {})).toString();
      const url = `${this.#base}${request.path}${query && `?${query}`}`;
      const init: RequestInit = {
        method: request.method,
        headers,
        body,
        signal,
        redirect: 'manual',
        cache: 'no-store',
      };
      let response: Response;
      let text: string;
      try {
        response = await this.#fetch(url, init);
        text = await response.text();
      } catch (cause) {
        throw unreachable(exchange, cause);
      }
      if (response.status === 304 && 'if-none-match' in headers) return answerOf(response, undefined as T);
      if (!response.ok) throw refusal(exchange, response, text, bearer);
      if (request.asText) return answerOf(response, text as T);
      const value = parseAnswer(text);
      if (!(request.fits ?? isObject)(value)) throw unreadable(exchange, response.status);
      return answerOf(response, value as T);
    });
  }
}

function answerOf<T>({ headers }: Response, value: T): PageAnswer<T> {
  const number = (name: string): number | undefined => {
    const parsed = Number.parseFloat(headers.get(name) ?? '');
    return Number.isNaN(parsed) ? undefined : parsed;
  };
  return {
    value,
    etag: headers.get('etag') ?? undefined,
    revision: number('concentrate-revision'),
    staleSeconds: number('concentrate-stale'),
    ...(headers.has('concentrate-next-before') && { nextBefore: number('concentrate-next-before') }),
  };
}

function present(fields: Record<string, string | number | boolean | undefined>): Record<string, string> {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined && value !== false);
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

/** `JSON.stringify` alone would store `null` for NaN and Infinity. */
function serialize(body: unknown): string {
  return JSON.stringify(body, (key, value: unknown) => {
    if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) {
      throw invalidRequest(`${JSON.stringify(key)} is ${value}, which JSON cannot carry. Write it as a string.`);
    }
    return value;
  });
}

/** The messages leave the URL out, as it may hold a key. */
function parseBase(given: string | URL): string {
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
    throw invalidRequest('The URL of the service must start with http:// or https://, as in http://127.0.0.1:7071.');
  }
  if (url.username || url.password || url.search) {
    throw invalidRequest('The URL of the service must have no user, password or query. Give a key as "key".');
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}
