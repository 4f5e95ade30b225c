import { parseName } from '../areas/names.js';
import type { JsonObject } from '../base/json.js';
import { requireRead } from './access/rights.js';
import { readBytes } from './body.js';
import { type ApiRequest, type Context, headersFor, JSON_TYPE, type Method, type Operation } from './exchange.js';

/** A route of the user's own. Where one of the service's matches too, that one wins unless it `givesWay`. */
export interface Route {
  /** A template such as `value/{name}`. */
  route: string;
  /** `['GET']` if absent. */
  methods?: Method[];
  /** Needs no credentials, and can then read no area. */
  open?: boolean;
  handle(request: ApiRequest, context: RouteContext): RouteResponse | Promise<RouteResponse>;
}

export interface RouteContext {
  /** The name of the caller's grant. */
  caller: string;
  /** An area's resolved config, if the caller may read it. Left uncaught, its errors become the usual problems. */
  resolve(area: string): Promise<JsonObject>;
}

export interface RouteResponse {
  status?: number;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  jsonBody?: unknown;
}

export function userOperation(route: Route): Operation {
  return {
    route: route.route,
    methods: route.methods ?? ['GET'],
    right: route.open ? 'none' : 'grant',
    parameters: [],
    async handle(context) {
      const { store, rights, log } = context;
      const resolve = async (area: string): Promise<JsonObject> => {
        const name = parseName(area);
        requireRead(rights, name);
        const { snapshot } = await store.uploads.require(await store.view(log), [name], context);
        return store.resolver.config(snapshot, name);
      };
      const {
        status = 200,
        headers,
        body,
        jsonBody,
      } = await route.handle(budgeted(context), { caller: rights.name, resolve });
      if (!(body === undefined || body === null || typeof body === 'string' || body instanceof Uint8Array)) {
        throw new TypeError("A route's body must be text or bytes. Use jsonBody for any other value.");
      }
      // These two throw on a status or a header that no host could send.
      const checked = new Response(null, { status, headers: new Headers(headers) });
      return {
        status,
        headers: {
          ...headersFor(jsonBody === undefined ? 'text/plain; charset=utf-8' : JSON_TYPE),
          ...Object.fromEntries(checked.headers),
        },
        body: jsonBody === undefined ? body : JSON.stringify(jsonBody),
      };
    },
  };
}

/** The request, with a body that counts towards the instance's bounds as those of the service's own routes do. */
function budgeted(context: Context): ApiRequest {
  const { method, url, headers, query, params, signal } = context.request;
  const arrayBuffer = async (): Promise<ArrayBuffer> => new Uint8Array(await readBytes(context, 'apply')).buffer;
  return { method, url, headers, query, params, signal, arrayBuffer };
}
