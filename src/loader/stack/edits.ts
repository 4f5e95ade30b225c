/** What `set` and `clear` have done: one more layer, above every source. */

import { merge, without } from '../../areas/merge.js';
import { isObject, type Json, type JsonObject, setOwn } from '../../base/json.js';
import { follow, mergedPart, toPointer } from '../../base/pointer.js';
import { ConfigError } from '../config-error.js';

export interface Edits {
  config: JsonObject;
  unset: string[];
  /** Pointers to the keys that the app itself gave. An edit also goes to their aliases. */
  named?: ReadonlySet<string>;
}

export const NO_EDITS: Edits = { config: {}, unset: [] };

/** Makes `path` read as exactly `value`, or as nothing. `merged` is the config as it stands. */
export function withEdit(edits: Edits, merged: JsonObject, path: readonly string[], value: Json | undefined): Edits {
  if (path.length === 0) throw new ConfigError('invalid_argument', "The key is empty. Name one, such as 'db.pool'.");
  const outer = mergedPart(merged, path);
  const whole = replaced(follow(merged, outer) as Json | undefined, path, outer.length, value);
  const pointer = toPointer(outer);
  const kept = without(edits.config, [pointer]);
  return {
    config: whole === undefined ? kept : merge(kept, replaced({}, outer, 0, whole) as JsonObject),
    unset: [...new Set([...edits.unset, pointer])],
  };
}

/** A copy of `node`, which lies `depth` keys along `path`, with `value` at the end of the path. */
function replaced(
  node: Json | undefined,
  path: readonly string[],
  depth: number,
  value: Json | undefined,
): Json | undefined {
  const key = path[depth];
  if (key === undefined) return value;
  const child = replaced(follow(node, [key]) as Json | undefined, path, depth + 1, value);
  if (Array.isArray(node)) {
    if (!/^\d+$/.test(key) || Number(key) > node.length) {
      const message = `${toPointer(path.slice(0, depth))} is a list of ${node.length}, so it has no place "${key}".`;
      throw new ConfigError('invalid_argument', message);
    }
    return node.toSpliced(Number(key), 1, ...(child === undefined ? [] : [child]));
  }
  if (child === undefined) return isObject(node) ? without(node, [toPointer([key])]) : node;
  const copy = isObject(node) ? { ...node } : {};
  setOwn(copy, key, child);
  return copy;
}
