import type { DetailedChange, DetailedResult } from '../../api/history.js';
import type { AffectedArea, Difference, Violation } from '../../api/types.js';
import { diffFields, fieldsOf } from './draft.js';

type Grouped<T> = Omit<T, 'area'> & { areas: string[] };

/** An edit of a base does the same to most of its descendants, so what they share is shown once, commonest first. */
export function groupAlike<T extends AffectedArea | Violation>(findings: readonly T[]): Grouped<T>[] {
  const groups = new Map<string, Grouped<T>>();
  for (const { area, ...shared } of findings) {
    const key = JSON.stringify(shared);
    const known = groups.get(key);
    if (!known) groups.set(key, { ...shared, areas: [area] });
    // Every hidden area goes by the same name.
    else if (known.areas.at(-1) !== area) known.areas.push(area);
  }
  return [...groups.values()].sort((a, b) => b.areas.length - a.areas.length);
}

/** What a change does to its area's definition, if it comes with the definitions. */
export function ownDiff({ before, after }: DetailedChange): Difference[] | undefined {
  return before || after ? diffFields(before && fieldsOf(before), after && fieldsOf(after)) : undefined;
}

/** True if two previews promise the same, whatever else has happened in the store between them. */
export function sameOutcome(a: DetailedResult, b: DetailedResult): boolean {
  // Two that were cut short may differ in just what they leave out.
  if (a.truncated && a.revision !== b.revision) return false;
  const outcome = ({ changes, affected, hidden, warnings, moreWarnings }: DetailedResult): string =>
    JSON.stringify([
      changes.map((change) => [change.area, change.action, ownDiff(change)]),
      affected,
      hidden,
      warnings,
      moreWarnings,
    ]);
  return outcome(a) === outcome(b);
}
