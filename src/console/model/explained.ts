/** What can be worked out from an explanation's rows. */
import type { ExplainedValue } from '../../api/types.js';
import { getOwn, isObject, type Json, type JsonObject, jsonEqual, setOwn } from '../../base/json.js';
import { follow, fromPointer, keysOf, valueAt } from '../../base/pointer.js';

export interface Row {
  path: string;
  value?: Json | undefined;
}

/** The object that has these values at their paths. It shares the values, so no path may lead into one of them. */
export function nested(rows: readonly Row[]): JsonObject {
  const root: JsonObject = {};
  for (const { path, value } of rows) {
    if (value === undefined) continue;
    const keys = fromPointer(path);
    const last = keys.pop() ?? '';
    let parent = root;
    for (const key of keys) {
      if (!isObject(getOwn(parent, key))) setOwn(parent, key, {});
      parent = getOwn(parent, key) as JsonObject;
    }
    setOwn(parent, last, value);
  }
  return root;
}

/** The keys at which a value was written. For one that a reference to a whole section brings, those of the reference. */
export function writtenKeys({ path, expandedFrom }: ExplainedValue, resolved: JsonObject): string[] {
  const keys = fromPointer(path);
  const reference = typeof expandedFrom === 'string' ? /^\$\{([^{}]*)\}$/.exec(expandedFrom)?.[1] : undefined;
  const target = reference === undefined ? undefined : follow(resolved, keysOf(reference));
  if (!isObject(target)) return keys;
  const starts = keys.map((_, at) => keys.slice(0, at + 1));
  return starts.find((start) => jsonEqual(valueAt(resolved, start), target)) ?? keys;
}
