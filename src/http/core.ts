import { Problem, quote } from '../base/problem.js';
import type { Log, Rights } from '../store/caller.js';
import { Store, type StoreOptions } from '../store/store.js';
import { Access, type AccessOptions } from './access/access.js';
import { REQUIRE } from './access/rights.js';
import { BodyBudget, type Share } from './body-budget.js';
import {
  type ApiRequest,
  type ApiResponse,
  type HostLimits,
  isRead,
  type Operation,
  type StreamedRequest,
} from './exchange.js';
import { OPERATIONS } from './handlers.js';
import { failure } from './problems.js';
import { flagParam } from './query.js';
import { pathOf, Router } from './router.js';
import { type Route, userOperation } from './user-routes.js';

export interface CoreOptions extends StoreOptions, AccessOptions, HostLimits {
  routes?: Route[] | undefined;
}

/** A request that has not been routed yet. It is given its parameters when it is. */
export type Unrouted = Omit<StreamedRequest, 'params'> & { params: ApiRequest['params'] };

/** The operations, on one store. Every host and every trigger goes through here, and nothing is ever thrown. */
export class Core {
  readonly store: Store;
  readonly #access: Access;
  readonly #router: Router<Operation>;
  readonly #hasUserRoutes: boolean;
  readonly #limits: HostLimits;
  readonly #bodies = new BodyBudget();
  /** Reads have their own, so that writes which wait their turn never hold one up. */
  readonly #readBodies = new BodyBudget();
  #closed = false;
  readonly #closing = (): boolean => this.#closed;

  constructor(options: CoreOptions) {
    this.store = new Store(options);
    this.#limits = options;
    this.#access = new Access(options);
    const own = Object.values(OPERATIONS);
    const users = (options.routes ?? []).map(userOperation);
    this.#hasUserRoutes = users.length > 0;
    this.#router = new Router([
      ...own.filter((each) => !each.givesWay),
      ...users,
      ...own.filter((each) => each.givesWay),
    ]);
  }

  /** For a host that has routed the request itself. It answers at once if the operation does. */
  run(operation: Operation, request: ApiRequest, log: Log): ApiResponse | Promise<ApiResponse> {
    return operation.givesWay && this.#hasUserRoutes
      ? this.route(unrouted(request), log)
      : this.#run(operation, request, log);
  }

  #run(operation: Operation, request: ApiRequest, log: Log): ApiResponse | Promise<ApiResponse> {
    try {
      const rights = this.#access.identify(request, operation);
      const response =
        rights instanceof Promise
          ? rights.then((rights) => this.#handle(operation, request, rights, log))
          : this.#handle(operation, request, rights, log);
      return response instanceof Promise
        ? response.catch((error) => failure(error, request, log, operation))
        : response;
    } catch (error) {
      return failure(error, request, log, operation);
    }
  }

  route(request: Unrouted, log: Log): ApiResponse | Promise<ApiResponse> {
    try {
      const path = pathOf(request.url);
      const match = this.#router.find(request.method, path);
      if (!match) throw this.#noRoute(request.method, path);
      request.params = match.params;
      return this.#run(match.target, request, log);
    } catch (error) {
      return failure(error, request, log);
    }
  }

  /** Answers those who wait for a change, so that a server can stop. */
  close(): void {
    this.#closed = true;
    this.store.tracker.release();
  }

  #handle(operation: Operation, request: ApiRequest, granted: Rights, log: Log): ApiResponse | Promise<ApiResponse> {
    const reads = isRead(request, operation);
    const rights = !reads && flagParam(request, 'dryRun') ? (granted.inDryRun ?? granted) : granted;
    let taken: Share | undefined;
    const share = (): Share => (taken ??= (reads ? this.#readBodies : this.#bodies).open());
    const { store } = this;
    const context = { request, operation, store, rights, log, limits: this.#limits, share, closing: this.#closing };
    REQUIRE[operation.right](context);
    operation.check?.(request);
    const response = operation.handle(context);
    return response instanceof Promise ? response.finally(() => taken?.release()) : response;
  }

  #noRoute(method: string, path: string): Problem {
    const others = this.#router.targetsAt(path);
    if (others.length === 0)
      return new Problem('not_found', `There is no route ${quote(path)}. /openapi.json lists the routes.`);
    const allow = [...new Set(others.flatMap(({ methods }) => methods))];
    const advice = others[0]?.advice ?? `Use ${allow.join(', ')}.`;
    return new Problem('method_not_allowed', `${quote(path)} does not take ${method}. ${advice}`, { allow });
  }
}

/** From a standard `Request`, or from Azure's. */
export function unrouted(
  request: Omit<ApiRequest, 'query' | 'params'> & { body?: unknown },
  url = request.url,
): Unrouted {
  const { method, headers, signal } = request;
  const query = new URL(url).searchParams;
  const chunks = (): AsyncIterable<Uint8Array> | undefined =>
    request.body instanceof ReadableStream ? (request.body as unknown as AsyncIterable<Uint8Array>) : undefined;
  return { method, url, headers, signal, query, params: {}, chunks, arrayBuffer: () => request.arrayBuffer() };
}
