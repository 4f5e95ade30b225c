import { areaNotFound } from '../areas/layers.js';
import { sameEtag } from '../store/journal/etag.js';
import { traceBack } from '../store/journal/renames.js';
import type { Answer } from '../store/reading/resolver.js';
import type { View } from '../store/reading/tracker.js';
import { requireRead } from './access/rights.js';
import { type ApiResponse, type Context, headersFor } from './exchange.js';
import { integerParam } from './query.js';

interface AreaView {
  view: View;
  /** What the areas are called in it. */
  names: readonly string[];
}

/** The store now, if that takes no storage call and is as new as the request asks. Most reads need no more. */
export function warmView({ request, store }: Context, atLeast = 0): View | undefined {
  const view = store.tracker.fresh();
  return view && Math.max(atLeast, integerParam(request, 'minRevision') ?? 0) <= view.snapshot.revision
    ? view
    : undefined;
}

/**
 * The store now or at `revision`, if the caller may read these areas and they exist there. The right is checked first.
 * A name that no area had then stands for the area that has it now, under its former name.
 */
export async function viewOfAreas(
  context: Context,
  names: readonly string[],
  revision = integerParam(context.request, 'revision'),
): Promise<AreaView> {
  const { request, store, rights, log } = context;
  for (const name of names) requireRead(rights, name);
  const view = await store.view(log, { revision, minRevision: integerParam(request, 'minRevision') });
  if (revision === undefined) return { view: await store.uploads.require(view, names, context), names };
  const then = new Set<string>();
  for (const name of names) {
    const trace = view.snapshot.row(name)
      ? undefined
      : await traceBack(store.journal, name, [revision, store.tracker.snapshot], rights);
    const place = trace?.place ?? name;
    if (trace?.ended || !view.snapshot.row(place)) throw areaNotFound(name, revision);
    then.add(place);
  }
  return { view, names: [...then] };
}

export function conditional({ body, etag }: Answer, type: string, view: View, known: string | null): ApiResponse {
  const headers = headersFor(type, view);
  headers.etag = etag;
  return known !== null && sameEtag(known, etag) ? { status: 304, headers } : { status: 200, headers, body };
}
