/** Finds the area that an app and a label stand for. */
import { foldCase } from '../../../areas/names.js';
import { isProblem } from '../../../base/problem.js';
import type { Snapshot, Table } from '../../../store/journal/snapshot.js';
import type { View } from '../../../store/reading/tracker.js';
import { requireRead } from '../../access/rights.js';
import type { Context } from '../../exchange.js';
import { soughtName } from '../../query.js';

/** Either may be empty. */
export interface Selector {
  app: string;
  label: string;
}

function spelled({ app, label }: Selector): string {
  return app && label ? `${app}-${label}` : app || label;
}

function nameOf(selector: Selector): string {
  return spelled(selector).normalize('NFC');
}

/** .NET's environments are `Production` where an area is often `orders-production`, so here case does not count. */
export function knownArea(snapshot: Snapshot, selector: Selector): string | undefined {
  const row = snapshot.row(spelled(selector)) ?? snapshot.row(nameOf(selector));
  if (row) return row.name;
  return selector.app && selector.label ? snapshot.namesakes(nameOf(selector))[0] : undefined;
}

/** There is no area for a selector that rightly has no values. Any other that is missing is an error. */
export async function findArea(
  context: Context,
  view: View,
  selector: Selector,
): Promise<{ view: View; area?: string }> {
  const { rights, store } = context;
  const { app, label } = selector;
  const name = nameOf(selector);
  if (name === '') return { view };
  const area = knownArea(view.snapshot, selector);
  if (area !== undefined && rights.canRead(area)) return { view, area };
  // A refusal names the area as it was asked for, so that it says nothing of what exists.
  if (!(app && label && !area && rights.canRead(`${app}-${foldCase(label)}`))) requireRead(rights, name, area);
  try {
    const present = await store.uploads.require(view, [soughtName(name)], context);
    // A blob that was uploaded under this very spelling is an area now, and the grant may be for another.
    requireRead(rights, name);
    return { view: present, area: name };
  } catch (error) {
    // Apps ask for their environment's label whether or not it has values.
    const isSpare = label && view.snapshot.row(app) && rights.canRead(app) && !wasRemoved(view.snapshot, name);
    if (isSpare && isProblem(error, 'area_not_found')) return { view };
    throw error;
  }
}

const removedIn = new WeakMap<Table, Set<string>>();

function wasRemoved({ base, recent }: Snapshot, name: string): boolean {
  return [base.table, recent].some((table) => {
    let removed = removedIn.get(table);
    if (!removed) {
      removed = new Set([...table.slots.values()].flatMap((slot) => ('removed' in slot ? foldCase(slot.name) : [])));
      removedIn.set(table, removed);
    }
    return removed.has(foldCase(name));
  });
}
