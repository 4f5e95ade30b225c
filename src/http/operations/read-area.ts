import type { ExplainedValue } from '../../api/types.js';
import { areaNotFound } from '../../areas/layers.js';
import type { OutputFormat } from '../../formats/render/render.js';
import { spellOut } from '../../formats/render/spell-out.js';
import { definitionEtag, sameContent } from '../../store/journal/etag.js';
import { pacer } from '../../store/pace.js';
import type { Answer } from '../../store/reading/resolver.js';
import type { View } from '../../store/reading/tracker.js';
import { conditional, viewOfAreas, warmView } from '../area-view.js';
import { type ApiResponse, type Context, type Handler, headersFor, JSON_TYPE } from '../exchange.js';
import { MEDIA_TYPES, outputFormat } from '../media-types.js';
import { nameParam, namesParam, textParam, waitMs } from '../query.js';
import { marked } from './marked.js';

export const getArea: Handler = (context) => {
  const { request, store } = context;
  const view = !isPast(context) && textParam(request, 'wait') === undefined && warmView(context);
  if (!view) return anyAnswer(context);
  const format = outputFormat(request);
  // Only a valid name can be in the cache, so the name needs no parsing.
  const answer = store.resolver.cached(view.snapshot, request.params.name ?? '', format);
  if (!answer) return anyAnswer(context);
  return conditional(answer, MEDIA_TYPES[format], view, request.headers.get('if-none-match'));
};

async function anyAnswer(context: Context): Promise<ApiResponse> {
  const { request, store, log } = context;
  const names = namesParam(request);
  const format = outputFormat(request);
  const known = request.headers.get('if-none-match');
  const patience = patienceOf(context);
  const deadline = store.clock.now() + patience;
  /** The response, or else the view to wait on. The answer may be large, so it is not held during the wait. */
  const look = async (): Promise<ApiResponse | View> => {
    const { view, answer } = await resolve(context, names, format);
    if (patience === 0 || known === null || !sameContent(known, answer.etag)) {
      return conditional(answer, MEDIA_TYPES[format], view, known);
    }
    const isOver = store.clock.now() >= deadline || isPast(context) || context.closing() || request.signal?.aborted;
    return isOver ? conditional(answer, MEDIA_TYPES[format], view, answer.etag) : view;
  };
  for (;;) {
    const found = await look();
    if ('status' in found) return found;
    const layers = store.resolver.order(found.snapshot, names);
    await store.tracker.waitForChange(found.snapshot, layers, deadline - store.clock.now(), log, request.signal);
  }
}

/** A wait ends with the caller's grant, or it would show them what is written after that. */
function patienceOf({ request, limits, rights }: Context): number {
  const { maxWaitMs = Number.POSITIVE_INFINITY } = limits;
  const { until = Number.POSITIVE_INFINITY } = rights;
  return Math.min(waitMs(request), maxWaitMs, Math.max(0, until - Date.now()));
}

async function resolve(
  context: Context,
  asked: string[],
  format: OutputFormat,
): Promise<{ view: View; answer: Answer }> {
  const { view, names } = await viewOfAreas(context, asked);
  const reading = { past: isPast(context), rights: context.rights };
  return { view, answer: await context.store.resolver.answer(view.snapshot, names, format, reading) };
}

export const getDefinition: Handler = async (context) => {
  const name = nameParam(context.request);
  const { view, names } = await viewOfAreas(context, [name]);
  const [row] = view.snapshot.rowsOf(names);
  if (!row) throw areaNotFound(name);
  const [area] = await context.store.documents.load([row], isPast(context));
  const answer = { body: Buffer.from(JSON.stringify(area)), etag: definitionEtag(row) };
  return conditional(answer, JSON_TYPE, view, context.request.headers.get('if-none-match'));
};

export const explainArea: Handler = async (context) => {
  const { request, store, rights } = context;
  const { view, names } = await viewOfAreas(context, namesParam(request));
  const explain = async (): Promise<ApiResponse> => {
    const layers = await store.resolver.layers(view.snapshot, names, { past: isPast(context), rights });
    const pause = pacer(store.clock);
    const { explainLayers } = await import('../../areas/explain/explain-area.js');
    const values = await explainLayers(layers, store.mode, pause);
    // Whoever may read an area may see the values that win in it, but not all those that lose.
    const shown = (value: ExplainedValue): string =>
      JSON.stringify({ ...value, overrides: value.overrides.filter(({ area }) => rights.canRead(area)) });
    const about = JSON.stringify({ area: names.join(','), layers: layers.map(({ area }) => area) }).slice(0, -1);
    const body = `${about},"values":[${await spellOut(values, pause, shown, ',')}]}`;
    return marked({ status: 200, headers: headersFor(JSON_TYPE, view), body });
  };
  return store.resolver.withRoomFor(view.snapshot, names, explain, isPast(context));
};

function isPast({ request }: Context): boolean {
  return textParam(request, 'revision') !== undefined;
}
