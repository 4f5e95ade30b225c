/**
 * Masks the secrets that do not look like one when they are shown alone: a string that a reference has filled with one,
 * and the value of `{name: "API_KEY", value: …}`. The service marks those in each answer that has them (secret-marks.ts).
 */
import type { AffectedArea, Difference, ExplainedValue } from './api.js';
import type { DetailedChange } from './api-daily.js';
import { diff } from './diff.js';
import { FLAGS_PATH } from './flags/list.js';
import type { Json } from './json.js';
import { isReference } from './key-vault-reference.js';
import { fromPointer, toPointer } from './pointer.js';
import { leavesOf, MASK } from './secrets.js';

/** A difference, an explained value or a match. */
export type Marked = Difference & Partial<Pick<ExplainedValue, 'value' | 'overrides'>>;

/** Gives a function that masks the whole of each value that these rows mark, and no other. */
export function hidingMarked(rows: Iterable<Marked>): (path: string, value: Json) => Json {
  const hidden = new Set<string>();
  for (const { path, secrets, before, after, value, overrides = [] } of rows) {
    if (!secrets) continue;
    const marks = new Set(secrets);
    for (const held of [before, after, value, ...overrides.map((lower) => lower.value)]) {
      for (const leaf of leavesOf(fromPointer(path), held)) {
        const at = toPointer(leaf.path);
        if (marks.has(at) || marks.has(path)) hidden.add(keyOf(at, leaf.value));
      }
    }
  }
  const hide = (path: string, value: Json): Json => {
    if (typeof value === 'string') return hidden.has(keyOf(path, value)) && !isReference(value) ? MASK : value;
    if (typeof value === 'number') return hidden.has(keyOf(path, value)) ? MASK : value;
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((item, at) => hide(`${path}/${at}`, item));
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, hide(path + toPointer([key]), each)]));
  };
  return (path, value) => (hidden.size > 0 ? hide(path, value) : value);
}

/**
 * A string as it was written differs from its expansion, and so stays readable. But any value beside a secret's name is
 * one, and a flag is at one path in its list and at another by its id.
 */
function keyOf(path: string, value: string | number): string {
  if (isLabelled(path)) return path;
  return `${path.startsWith(`${FLAGS_PATH}/`) ? FLAGS_PATH : path}\n${value}`;
}

/** Whether the value at this path may go by a name beside it. */
export function isLabelled(path: string): boolean {
  return /(?:^|\/)value$/i.test(path);
}

/** The rows of a report. A written value that may go by a name, and of which the report says nothing, counts as marked. */
export function rowsOfReport(affected: readonly AffectedArea[], changes: readonly DetailedChange[]): Marked[] {
  const diffs = new Map(affected.map(({ area, diff }) => [area, diff]));
  const unjudged = changes.flatMap(({ area, before, after }) => {
    const own = diff(before?.config ?? {}, after?.config ?? {}).filter(({ path }) => isLabelled(path));
    const judged = new Set(own.length > 0 ? diffs.get(area)?.map(({ path }) => path) : []);
    return own.filter(({ path }) => !judged.has(path));
  });
  return [...affected.flatMap(({ diff }) => diff), ...unjudged.map(markedWhole)];
}

export function markedWhole<T extends Marked>(row: T): T {
  return { ...row, secrets: [row.path] };
}
