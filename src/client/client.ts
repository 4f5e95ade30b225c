/** The HTTP client. The console runs it in a browser, so nothing that it imports may need Node. */

import type { EraseResult } from '../api/erase.js';
import type { DetailedResult, HistoryEntry } from '../api/history.js';
import { isObject, type Json } from '../base/json.js';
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
import { protocolCalls } from './protocols.js';
import { call, holdsList, inArea, type Parts, sender } from './send.js';
import { type ClientOptions, type PageAnswer, Transport } from './transport.js';
import { type WatchOptions, watch } from './watch.js';

export type * from './client-types.js';
export type { TokenCredential } from './credential.js';
export { ConcentrateError } from './error.js';
export type { Answer, CallOptions, ClientOptions } from './transport.js';
export type { WatchOptions } from './watch.js';

type GetOptions = ReadOptions & Partial<Conditional> & { format?: TextFormat };

/** The service's default. */
const HISTORY_PAGE = 50;
const REPORT = { report: true };

export function createClient(clientOptions: ClientOptions): Client {
  const send = sender(new Transport(clientOptions));

  const get = (name: AreaNames, options: GetOptions = {}): Call<Json | undefined> =>
    send('getArea', options, () => ({
      params: inArea(name),
      query: { format: options.format, wait: options.ifNoneMatch === undefined ? undefined : options.waitSeconds },
      headers: { 'if-none-match': options.ifNoneMatch },
      asText: options.format !== undefined,
      heldMs: (options.waitSeconds ?? 0) * 1000,
    }));

  const history = (name?: string | HistoryOptions, options: HistoryOptions = {}): Call<HistoryEntry[]> => {
    if (typeof name === 'object') return history(undefined, name);
    const page = (limit: number | undefined, before: number | undefined): Promise<PageAnswer<HistoryEntry[]>> =>
      send<HistoryEntry[]>(name === undefined ? 'getHistory' : 'getAreaHistory', options, () => ({
        params: name === undefined ? {} : inArea(name),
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
      ? send('rollbackStore', { ...(second as AreaWriteOptions) }, () => ({ body: { revision: target } }))
      : send('rollbackArea', third ?? {}, () => ({ params: inArea(target), body: { revision: second } }));

  const watchArea = (name: AreaNames, options: WatchOptions & { format?: TextFormat } = {}): AsyncGenerator =>
    watch((poll) => get(name, { ...poll, format: options.format, signal: options.signal }).answer(), options);

  const listing = ({ prefix }: ListOptions = {}): Parts => ({ query: { prefix }, fits: Array.isArray });

  return {
    ...protocolCalls(send),
    list: (options) => send('listAreas', options, () => listing(options)),
    get: get as Client['get'],
    definition: (name, options) => send('getDefinition', options, () => ({ params: inArea(name), fits: isDefinition })),
    definitions: (options) => send('listDefinitions', options, () => listing(options)),
    explain: (name, options) =>
      send('explainArea', options, () => ({ params: inArea(name), fits: holdsList('layers') })),
    graph: (options) => send('getGraph', options, listing),
    history: history as Client['history'],
    revision: (revision, options) =>
      send('getRevision', options, () => ({
        params: { revision: encodeURIComponent(revision) },
        fits: holdsList('changes'),
      })),
    search: (q, options = {}) =>
      send('searchAreas', options, () => ({
        query: { q, limit: options.limit, prefix: options.prefix },
        fits: holdsList('matches'),
      })),
    whoami: (options) => send('whoami', options, () => ({ fits: holdsList('read') })),
    health: (options) => send('getHealth', options, () => ({ fits: isHealth })),
    watch: watchArea as Client['watch'],
    set: (area, options) =>
      send('replaceArea', options, () => ({
        params: inArea(area.area),
        query: { upsert: true, ...REPORT },
        body: area,
      })),
    create: (body, options) => send('createArea', options, () => ({ query: REPORT, body })),
    patch: (name, body, options) => send('patchArea', options, () => ({ params: inArea(name), query: REPORT, body })),
    setFlag: (name, body, options) => send('setFlag', options, () => ({ params: inArea(name), body })),
    remove: (name, options) => send('removeArea', options, () => ({ params: inArea(name) })),
    apply: (body, options) => send('applyChanges', options, () => ({ body })),
    rollback,
    erase: (text, options = {}) =>
      call(() =>
        eraseAll(
          (from, each) =>
            send<EraseResult>('eraseText', each, () => ({ body: { text, from }, fits: holdsList('places') })).answer(),
          options,
        ),
      ),
    revert: (revision, options) => send('revertRevision', options, () => ({ body: { revision } })),
    rename: (name, to, options = {}) =>
      send('renameArea', options, () => ({
        params: inArea(name),
        body: { to, keepAlias: options.keepAlias },
        ownOptions: ['keepAlias'],
      })),
    reconcile: (options = {}) =>
      send('reconcileStore', options, () => ({
        query: { allowRemovals: options.allowRemovals },
        ownOptions: ['allowRemovals'],
      })),
  };
}

function isDefinition(value: unknown): boolean {
  return isObject(value) && typeof value.area === 'string';
}

function isHealth(value: unknown): boolean {
  return isObject(value) && (value.status === 'ok' || value.status === 'stale');
}
