/** The HTTP client. The console runs it in a browser, so nothing that it imports may need Node. */

import type { EraseResult } from '../api/erase.js';
import type { DetailedResult, HistoryEntry } from '../api/history.js';
import type { ApplyResult } from '../api/types.js';
import { parseName } from '../areas/names.js';
import { isObject, type Json } from '../base/json.js';
import { messageOf } from '../base/problem.js';
import { unknownField } from '../base/unknown-field.js';
import type {
  AreaNames,
  AreaWriteOptions,
  Call,
  Client,
  Conditional,
  HistoryOptions,
  ListOptions,
  ReadOptions,
  TextFormat,
} from './client-types.js';
import { eraseAll } from './erase.js';
import { invalidRequest } from './error.js';
import { placeMessage } from './message.js';
import { protocolCalls } from './protocols.js';
import { Session } from './session.js';
import {
  type Answer,
  type ApiRequest,
  type CallOptions,
  type ClientOptions,
  type PageAnswer,
  Transport,
} from './transport.js';
import { type WatchOptions, watch } from './watch.js';

export type * from './client-types.js';
export type { TokenCredential } from './credential.js';
export { ConcentrateError } from './error.js';
export type { Answer, CallOptions, ClientOptions } from './transport.js';
export type { WatchOptions } from './watch.js';

type Route = Omit<ApiRequest, 'method' | 'writes'>;
type GetOptions = ReadOptions & Partial<Conditional> & { format?: TextFormat };

/** The service's default. */
const HISTORY_PAGE = 50;
const WRITE_OPTIONS = ['dryRun', 'message', 'expectRevision', 'ifMatch', 'signal', 'timeoutMs', 'retries'];

export function createClient(clientOptions: ClientOptions): Client {
  const transport = new Transport(clientOptions);
  const session = new Session(transport);

  // Routes are built inside the call, so that a bad name rejects like any other failure.
  const read = <T>(options: ReadOptions, route: () => Route, method = 'GET'): Call<T> =>
    call(() => {
      const { query, ...rest } = route();
      const request = { ...rest, ...limitsOf(options), query: { ...query, revision: options.revision } };
      return session.read<T>({ ...request, method, writes: false }, options.minRevision);
    });

  const write = <T = ApplyResult>(
    method: string,
    options: AreaWriteOptions,
    route: () => Route,
    known = WRITE_OPTIONS,
  ): Call<T> =>
    call(() => {
      // With `dryRun` or `ifMatch` misspelt, the write would be made all the same.
      const unknown = Object.keys(options).find((name) => !known.includes(name));
      if (unknown !== undefined) throw invalidRequest(`The write's options have an ${unknownField(unknown, known)}`);
      const { query, ...rest } = route();
      const { dryRun, expectRevision, ifMatch } = options;
      const { query: message, header } = placeMessage(options.message);
      const request = { ...rest, ...limitsOf(options), query: { ...query, dryRun, message, expectRevision } };
      const headers = { 'if-match': ifMatch, 'concentrate-message': header };
      return session.write<T>({ fits: holdsList('changes'), ...request, method, headers, writes: !dryRun });
    });

  const get = (name: AreaNames, options: GetOptions = {}): Call<Json | undefined> =>
    read(options, () => ({
      path: areaPath(name),
      query: { format: options.format, wait: options.ifNoneMatch === undefined ? undefined : options.waitSeconds },
      headers: { 'if-none-match': options.ifNoneMatch },
      asText: options.format !== undefined,
      heldMs: (options.waitSeconds ?? 0) * 1000,
    }));

  const history = (name?: string | HistoryOptions, options: HistoryOptions = {}): Call<HistoryEntry[]> => {
    if (typeof name === 'object') return history(undefined, name);
    const page = (limit: number | undefined, before: number | undefined): Promise<PageAnswer<HistoryEntry[]>> =>
      read<HistoryEntry[]>(options, () => ({
        path: `${name === undefined ? '' : areaPath(name)}/history`,
        query: { limit, before, after: options.after, inherited: options.inherited },
        fits: Array.isArray,
      })).answer();
    return call(async () => {
      let { nextBefore, ...answer } = await page(options.limit, options.before);
      while (nextBefore !== undefined) {
        const next = await page((options.limit ?? HISTORY_PAGE) - answer.value.length, nextBefore);
        answer.value.push(...next.value);
        nextBefore = next.nextBefore;
      }
      return answer;
    });
  };

  const rollback = (
    target: string | number,
    second?: number | AreaWriteOptions,
    third?: AreaWriteOptions,
  ): Call<DetailedResult> =>
    typeof target === 'number'
      ? write('POST', { ...(second as AreaWriteOptions) }, () => ({ path: '/rollback', body: { revision: target } }))
      : write('POST', third ?? {}, () => ({ path: `${areaPath(target)}/rollback`, body: { revision: second } }));

  const watchArea = (name: AreaNames, options: WatchOptions & { format?: TextFormat } = {}): AsyncGenerator =>
    watch((poll) => get(name, { ...poll, format: options.format, signal: options.signal }).answer(), options);

  const listing = (path: string, { prefix }: ListOptions): Route => ({ path, query: { prefix }, fits: Array.isArray });

  return {
    ...protocolCalls(read, areaPath),
    list: (options = {}) => read(options, () => listing('/areas', options)),
    get: get as Client['get'],
    definition: (name, options = {}) =>
      read(options, () => ({
        path: `${areaPath(name)}/definition`,
        fits: (value) => isObject(value) && typeof value.area === 'string',
      })),
    definitions: (options = {}) => read(options, () => listing('/definitions', options)),
    explain: (name, options = {}) =>
      read(options, () => ({ path: `${areaPath(name)}/explain`, fits: holdsList('layers') })),
    graph: (options = {}) => read(options, () => ({ path: '/graph', fits: Array.isArray })),
    history: history as Client['history'],
    revision: (revision, options = {}) =>
      read(options, () => ({ path: `/history/${encodeURIComponent(revision)}`, fits: holdsList('changes') })),
    search: (q, options = {}) =>
      read(options, () => ({
        path: '/search',
        query: { q, limit: options.limit, prefix: options.prefix },
        fits: holdsList('matches'),
      })),
    whoami: (options = {}) => read(options, () => ({ path: '/whoami', fits: holdsList('read') })),
    health: (options = {}) =>
      call(() =>
        transport.send({ ...limitsOf(options), method: 'GET', path: '/health', writes: false, fits: isHealth }),
      ),
    watch: watchArea as Client['watch'],
    set: (area, options = {}) =>
      write('PUT', options, () => ({ path: areaPath(area.area), query: { upsert: true, report: true }, body: area })),
    create: (area, options = {}) =>
      write('POST', options, () => ({ path: '/areas', query: { report: true }, body: area })),
    patch: (name, body, options = {}) =>
      write('PATCH', options, () => ({ path: areaPath(name), query: { report: true }, body })),
    setFlag: (name, body, options = {}) => write('POST', options, () => ({ path: `${areaPath(name)}/flags`, body })),
    remove: (name, options = {}) => write('DELETE', options, () => ({ path: areaPath(name) })),
    apply: (body, options = {}) => write('POST', options, () => ({ path: '/apply', body })),
    rollback,
    erase: (text, options = {}) =>
      call(() =>
        eraseAll(
          (from, each) =>
            write<EraseResult>('POST', each, () => ({
              path: '/erase',
              body: { text, from },
              fits: holdsList('places'),
            })).answer(),
          options,
        ),
      ),
    revert: (revision, options = {}) => write('POST', options, () => ({ path: '/revert', body: { revision } })),
    rename: (name, to, options = {}) =>
      write('POST', options, () => ({ path: `${areaPath(name)}/rename`, body: { to, keepAlias: options.keepAlias } }), [
        ...WRITE_OPTIONS,
        'keepAlias',
      ]),
    reconcile: (options = {}) => {
      const route = { path: '/reconcile', query: { allowRemovals: options.allowRemovals } };
      return write('POST', options, () => route, [...WRITE_OPTIONS, 'allowRemovals']);
    },
  };
}

function call<T>(start: () => Promise<Answer<T>>): Call<T> {
  const answer = (async () => start())();
  const value = answer.then((settled) => settled.value);
  return Object.assign(value, {
    answer: (): Promise<Answer<T>> => {
      // The caller gets the failure from `answer`; its twin must not count as unhandled.
      value.catch(() => {});
      return answer;
    },
  });
}

function holdsList(field: string): (value: unknown) => boolean {
  return (value) => isObject(value) && Array.isArray(value[field]);
}

function isHealth(value: unknown): boolean {
  return isObject(value) && (value.status === 'ok' || value.status === 'stale');
}

function limitsOf({ signal, timeoutMs, retries }: CallOptions): CallOptions {
  return { signal, timeoutMs, retries };
}

/** Names are checked here because a URL would turn some, such as `..` or an empty one, into another route. */
function areaPath(names: AreaNames): string {
  const list = [names].flat();
  if (list.length === 0 || list.some((name) => typeof name !== 'string')) {
    throw invalidRequest('The name of the area is missing. Give it as a string.', 'invalid_area');
  }
  try {
    return `/areas/${list.join(',').split(',').map(parseName).map(encodeURIComponent).join(',')}`;
  } catch (error) {
    throw invalidRequest(messageOf(error), 'invalid_area');
  }
}
