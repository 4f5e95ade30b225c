/**
 * Masks the secrets that do not look like one when they are shown alone: a string that a reference has filled with one,
 * and the value of `{name: "API_KEY", value: …}`. The service marks those in each answer that has them (secret-marks.ts).
 */

import type { DetailedChange } from '../../api/history.js';
import type { AffectedArea, Difference, ExplainedValue } from '../../api/types.js';
import type { Json } from '../../base/json.js';
import { fromPointer, keysOf, toPointer } from '../../base/pointer.js';
import { diff } from '../diff.js';
import { FLAGS_PATH, isInFlag } from '../flags/list.js';
import { isReference } from './key-vault-reference.js';
import { type Leaf, leavesOf, looksSecret, MASK, secretIn } from './secrets.js';

/** An unclosed one ends the scan, which would otherwise be quadratic. */
export const REFERENCE = /\$\$\{|\$\{([^}]*)\}?/g;
/** Stands for whatever a key holds, to ask whether that would be masked. */
const SAMPLE = 'q7Xk39fj2Lm8v5Tz1Bw4';

/** A difference, an explained value or a match. */
export type Marked = Difference & Partial<Pick<ExplainedValue, 'value' | 'overrides'>>;

export function valuesIn({ before, after, value, overrides = [] }: Marked): Json[] {
  return [before, after, value, ...overrides.map((lower) => lower.value)].filter((held) => held !== undefined);
}

/**
 * Gives a function that masks the whole of each value that these rows mark, and of any other in the same place, which
 * may be a copy of an earlier one. A string as it was written stays readable, unless it is beside a secret's name.
 */
export function hidingMarked(rows: Iterable<Marked>): (path: string, value: Json) => Json {
  const [places, values] = [new Set<string>(), new Set<string>()];
  for (const row of rows) {
    const { path, secrets } = row;
    if (!secrets) continue;
    const marks = new Set(secrets);
    for (const held of valuesIn(row)) {
      for (const leaf of leavesOf(fromPointer(path), held)) {
        const at = toPointer(leaf.path);
        if (!marks.has(at) && !marks.has(path)) continue;
        places.add(at);
        values.add(keyOf(at, leaf.value));
      }
    }
  }
  const isHidden = (path: string, value: Leaf['value']): boolean =>
    values.has(keyOf(path, value)) || (places.has(path) && (isLabelled(path) || !hasReference(value)));
  const hide = (path: string, value: Json): Json => {
    if (typeof value === 'string') return isHidden(path, value) && !isReference(value) ? MASK : value;
    if (typeof value === 'number') return isHidden(path, value) ? MASK : value;
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((item, at) => hide(`${path}/${at}`, item));
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, hide(path + toPointer([key]), each)]));
  };
  return (path, value) => (places.size > 0 ? hide(path, value) : value);
}

function hasReference(value: Leaf['value']): boolean {
  return String(value).includes('${');
}

/** A flag is at one path in its list and at another by its id. */
function keyOf(path: string, value: Leaf['value']): string {
  return `${isInFlag(path) ? FLAGS_PATH : path}\n${value}`;
}

/** Whether the value at this path may go by a name beside it. */
export function isLabelled(path: string): boolean {
  return /(?:^|\/)value$/i.test(path);
}

/** The rows of a report. A written value that may go by a name, and of which the report says nothing, counts as marked. */
export function rowsOfReport(affected: readonly AffectedArea[], changes: readonly DetailedChange[]): Marked[] {
  const diffs = new Map(affected.map(({ area, diff }) => [area, diff]));
  const unjudged = changes.flatMap(({ area, before, after }) => {
    const own = diff(before?.config ?? {}, after?.config ?? {});
    const labelled = own.filter(({ path }) => isLabelled(path));
    const judged = new Set(labelled.length > 0 ? diffs.get(area)?.map(({ path }) => path) : []);
    return [...labelled.filter(({ path }) => !judged.has(path)).map(markedWhole), ...own.flatMap(inPlaceOfReference)];
  });
  return [...affected.flatMap(({ diff }) => diff), ...unjudged];
}

/**
 * For a change to a definition: the values that give way to a reference to a secret's name, or take the place of one.
 * If it expands to just that value, nothing resolves otherwise, and so the service marks nothing.
 */
export function inPlaceOfReference({ path, before, after }: Difference): Marked[] {
  if (before === undefined || after === undefined) return [];
  const leaves = [before, after].flatMap((side) => [...leavesOf(fromPointer(path), side)]);
  const refersToSecret = ({ value }: Leaf): boolean =>
    [...String(value).matchAll(REFERENCE)].some(([, key]) => key !== undefined && looksSecret(keysOf(key), SAMPLE));
  const places = new Set(leaves.filter(refersToSecret).map(({ path }) => toPointer(path)));
  return leaves
    .filter((leaf) => places.has(toPointer(leaf.path)) && !hasReference(leaf.value) && !secretIn(leaf))
    .map(({ path, value }) => markedWhole({ path: toPointer(path), value }));
}

export function markedWhole<T extends Marked>(row: T): T {
  return { ...row, secrets: [row.path] };
}
