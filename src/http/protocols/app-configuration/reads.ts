/** Azure App Configuration's read protocol. */
import { isProblem, Problem, quote } from '../../../base/problem.js';
import { parseKeyFilter } from '../../../formats/app-configuration/key-filter.js';
import { sameEtag } from '../../../store/journal/etag.js';
import type { Answer, Rendering } from '../../../store/reading/resolver.js';
import type { View } from '../../../store/reading/tracker.js';
import { viewOfAreas, warmView } from '../../area-view.js';
import { type ApiRequest, type ApiResponse, type Context, headersFor, JSON_TYPE } from '../../exchange.js';
import { Routine } from '../../problems.js';
import { integerParam, soughtName, textParam } from '../../query.js';
import { findArea, knownArea, type Selector } from './labels.js';
import { EMPTY_LIST, itemRendering, listRendering } from './renderings.js';
import {
  appOf,
  isDotnet,
  labelOf,
  PARAMETERS,
  parseSnapshotName,
  pathKey,
  requireKnown,
  syncedRevision,
  syncToken,
} from './request.js';

const LIST_TYPE = 'application/vnd.microsoft.appconfig.kvset+json; charset=utf-8';
const ITEM_TYPE = 'application/vnd.microsoft.appconfig.kv+json; charset=utf-8';
const SNAPSHOT_TYPE = 'application/vnd.microsoft.appconfig.snapshot+json; charset=utf-8';

/** `/kv` and `/kv/{key}`. */
export function readKeyValues(context: Context): ApiResponse | Promise<ApiResponse> {
  const { request, store, rights } = context;
  const { key } = request.params;
  requireKnown(request, key ? PARAMETERS.item : PARAMETERS.list);
  const label = labelOf(request);
  const rendering = key
    ? itemRendering(pathKey(context, key), label)
    : listRendering(filterOf(request), label, isDotnet(request));
  const snapshot = textParam(request, 'snapshot');
  if (snapshot !== undefined) return pastAnswer(context, snapshot, label, rendering);
  const selector = { app: appOf(request), label };
  const view = warmView(context, syncedRevision(request));
  const area = view && knownArea(view.snapshot, selector);
  const answer = view && area && rights.canRead(area) && store.resolver.cached(view.snapshot, area, rendering);
  return view && answer ? respond(request, view, answer) : anyAnswer(context, selector, rendering);
}

/** `/ff`. Providers add to it the flags that they find at `/kv`, so it is empty, whatever it is filtered by. */
export async function readFeatureFlags(context: Context): Promise<ApiResponse> {
  return respond(context.request, await syncedView(context), EMPTY_LIST, JSON_TYPE);
}

function filterOf(request: ApiRequest): string {
  return textParam(request, 'key') || '*';
}

async function anyAnswer(context: Context, selector: Selector, rendering: Rendering): Promise<ApiResponse> {
  const { request, store } = context;
  // A bad filter is refused even where there is nothing for it to select.
  parseKeyFilter(filterOf(request));
  const { view, area } = await findArea(context, await syncedView(context), selector);
  if (area === undefined) return respond(request, view, request.params.key ? undefined : EMPTY_LIST);
  return respond(request, view, await store.resolver.answer(view.snapshot, [area], rendering));
}

function syncedView({ request, store, log }: Context): Promise<View> {
  const minRevision = integerParam(request, 'minRevision') ?? 0;
  return store.view(log, { minRevision: Math.max(minRevision, syncedRevision(request)) }).catch((error: unknown) => {
    // A client keeps its token for good, even when the store has been restored to an earlier state.
    if (isProblem(error, 'revision_ahead')) return store.view(log, { minRevision });
    throw error;
  });
}

async function pastAnswer(context: Context, name: string, label: string, rendering: Rendering): Promise<ApiResponse> {
  if (label) throw new Problem('invalid_request', 'A snapshot names its area, so it takes no label. Leave one out.');
  const { area, revision } = parseSnapshotName(name);
  const { view, names } = await viewOfAreas(context, [soughtName(area)], revision);
  const answer = await context.store.resolver.answer(view.snapshot, names, rendering, { past: true });
  return respond(context.request, view, answer);
}

/** An answer with no bytes stands for a key that is not there. */
function respond(request: ApiRequest, view: View, answer: Answer | undefined, listType = LIST_TYPE): ApiResponse {
  const { key } = request.params;
  if (!answer?.body.length) throw new Routine('not_found', `There is no key ${quote(key ?? '')} with this label.`);
  const headers = syncedHeaders(key ? ITEM_TYPE : listType, view);
  const known = request.headers.get('if-none-match');
  const unchanged = known !== null && sameEtag(known, answer.etag);
  // Go's provider takes any ETag on a list for a change.
  if (key || !unchanged) headers.etag = answer.etag;
  return unchanged ? { status: 304, headers } : { status: 200, headers, body: answer.body };
}

function syncedHeaders(type: string, view: View): Record<string, string> {
  const headers = headersFor(type, view);
  headers['sync-token'] = syncToken(view.snapshot.revision);
  return headers;
}

/** Every revision of every area is a snapshot, so none has to be made. */
export async function readSnapshot(context: Context): Promise<ApiResponse> {
  requireKnown(context.request, PARAMETERS.snapshot);
  const name = context.request.params.name ?? '';
  const { area, revision } = parseSnapshotName(name);
  const { view } = await viewOfAreas(context, [soughtName(area)], revision);
  const etag = String(revision);
  const snapshot = { name, status: 'ready', filters: [{ key: '*' }], composition_type: 'key', tags: {}, etag };
  const headers = { ...syncedHeaders(SNAPSHOT_TYPE, view), etag: `"${etag}"` };
  return { status: 200, headers, body: JSON.stringify(snapshot) };
}
