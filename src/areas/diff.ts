import type { Difference } from '../api/types.js';
import { getOwn, isObject, type Json, type JsonObject, jsonEqual } from '../base/json.js';
import { toPointer } from '../base/pointer.js';

/** What differs, key by key. An array is one value, as it is to a merge. */
export function diff(before: JsonObject, after: JsonObject): Difference[] {
  return [...differences(before, after)];
}

/** As `diff`, one at a time. */
export function* differences(before: JsonObject, after: JsonObject, path = ''): Generator<Difference> {
  for (const key of Object.keys(before)) {
    const next = getOwn(after, key);
    if (before[key] !== next) yield* compare(before[key], next, path + toPointer([key]));
  }
  for (const key of Object.keys(after)) {
    if (!Object.hasOwn(before, key)) yield* compare(undefined, after[key], path + toPointer([key]));
  }
}

function compare(before: Json | undefined, after: Json | undefined, path: string): Iterable<Difference> {
  if (isObject(before) && isObject(after)) return differences(before, after, path);
  if (before === undefined && hasKeys(after)) return differences({}, after, path);
  if (after === undefined && hasKeys(before)) return differences(before, {}, path);
  if (jsonEqual(before, after)) return [];
  return [{ path, ...(before !== undefined && { before }), ...(after !== undefined && { after }) }];
}

function hasKeys(value: Json | undefined): value is JsonObject {
  return isObject(value) && Object.keys(value).length > 0;
}
