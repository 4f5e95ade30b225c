import type { RouteSpec } from '../api/routes/route.js';
import type { Caller } from '../store/caller.js';
import type { Store } from '../store/store.js';
import type { Share } from './body-budget.js';

/** The part of a request that operations use. Azure's `HttpRequest` is one as it stands. */
export interface ApiRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: { get(name: string): string | null };
  readonly query: URLSearchParams;
  /** The route's parameters, decoded. */
  readonly params: Readonly<Record<string, string | undefined>>;
  /** Aborts when the client goes away, where the host can tell. */
  readonly signal?: AbortSignal;
  arrayBuffer(): Promise<ArrayBuffer>;
}

/** A request from a host that can hand its body over as it arrives. */
export interface StreamedRequest extends ApiRequest {
  chunks?(): AsyncIterable<Uint8Array> | undefined;
}

export interface ApiResponse {
  status: number;
  headers: Record<string, string>;
  body?: Uint8Array | string | undefined;
}

export type Method = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'OPTIONS';

/** What a host allows, where that is less than the service does. */
export interface HostLimits {
  /** `advice` ends the refusal of a larger body, and says how to raise the limit. */
  bodyLimit?: { bytes: number; advice: string } | undefined;
  /** A request that asks to wait longer is answered after this. */
  maxWaitMs?: number | undefined;
  /** A `%2F` in a request's path may have been sent as `%252F`, and so be text and not a slash. */
  blursEscapedSlash?: boolean | undefined;
}

export interface Context extends Caller {
  request: StreamedRequest;
  operation: Operation;
  store: Store;
  limits: HostLimits;
  /** This request's part of the memory for bodies. The first call takes it, and it is given back with the answer. */
  share(): Share;
  /** True once the service is stopping, so that nothing should wait. */
  closing(): boolean;
}

export type Handler = (context: Context) => Promise<ApiResponse> | ApiResponse;

/** One of the service's routes or of the user's, ready to run. */
export interface Operation extends Omit<RouteSpec, 'method' | 'path'> {
  /** A Functions route template, without a leading slash. */
  route: string;
  methods: Method[];
  /** Refuses what the route does not take. */
  check?(request: ApiRequest): void;
  handle: Handler;
}

/** The revision that an answer reflects. A store's `View` is one. */
interface Reflects {
  snapshot: { revision: number };
  staleSeconds?: number;
}

export const JSON_TYPE = 'application/json; charset=utf-8';

/** Config is private and soon out of date, so nothing between here and the client may keep it. */
export function headersFor(type: string, view?: Reflects): Record<string, string> {
  const headers: Record<string, string> = { 'content-type': type, 'cache-control': 'no-store' };
  // No browser takes JSON for anything else, and every header slows a warm read.
  if (type !== JSON_TYPE) headers['x-content-type-options'] = 'nosniff';
  if (view) headers['concentrate-revision'] = String(view.snapshot.revision);
  if (view?.staleSeconds !== undefined) headers['concentrate-stale'] = String(view.staleSeconds);
  return headers;
}

export function json(value: unknown, view?: Reflects): ApiResponse {
  return { status: 200, headers: headersFor(JSON_TYPE, view), body: JSON.stringify(value) };
}

export function isRead(request: Pick<ApiRequest, 'method'>, operation?: Pick<Operation, 'onlyReads'>): boolean {
  return request.method === 'GET' || request.method === 'HEAD' || operation?.onlyReads === true;
}
