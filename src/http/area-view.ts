import { areaNotFound } from '../areas/layers.js';
import { traceBack } from '../store/journal/renames.js';
import type { View } from '../store/reading/tracker.js';
import { requireRead } from './access/access.js';
import type { Context } from './exchange.js';
import { integerParam } from './query.js';

export interface AreaView {
  view: View;
  /** What the areas are called in it. */
  names: readonly string[];
}

/**
 * The store now or at `revision`, if the caller may read these areas and they exist there. The right is checked first.
 * A name that no area had then stands for the area that has it now, under its former name.
 */
export async function viewOfAreas(
  context: Context,
  names: readonly string[],
  revision: number | undefined,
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
