/**
 * A flat name does not say what shape it means: `sinks__1` may be a list's item or an object's key, and `db.host` may
 * be one key or two. What lies below it decides.
 */

import { merge, without } from '../areas/merge.js';
import { getOwn, isObject, type Json, type JsonObject, setOwn } from '../base/json.js';
import { follow, nestedAt, toPointer } from '../base/pointer.js';
import type { Named } from './extras.js';
import { existingPath } from './keys.js';

type Warn = (message: string) => void;

/** `upper` laid over `lower`, for a source that is itself made of several parts. */
export function layOver(lower: JsonObject, upper: Named, warn?: Warn): JsonObject {
  const named = respelled(upper, lower);
  return merge(withRoomFor(named, lower), withItems(named, lower, warn));
}

/** Moves a key such as `db.host` or `[1]` onto what it means below, which `get` would otherwise find first. */
export function respelled({ values, names }: Named, below: JsonObject): Named {
  if (!names) return { values };
  const result = { values, names };
  const visit = (path: readonly string[]): void => {
    const [outline, lower] = [follow(result.names, path), follow(below, path)];
    if (!isObject(outline) || typeof lower !== 'object') return;
    for (const key of Object.keys(outline)) {
      const inner = Array.isArray(lower) ? [key.replace(/^\[(\d+)\]$/, '$1')] : (existingPath(lower, key) ?? [key]);
      const [from, to] = [path.concat(key), path.concat(inner)];
      const moves = follow(result.values, from) !== undefined && isFree(result.values, to);
      if (moves) [result.values, result.names] = [moved(result.values, from, to), moved(result.names, from, to)];
      visit(moves ? to : from);
    }
  };
  visit([]);
  return result;
}

/**
 * Where names give both `node` and `node.env`, the first would take away a whole object `node` below. So that object's
 * values are put beside it too, spelt as `node.env` is. `lower` is one part of `below`, where some may be hidden.
 */
export function withRoomFor({ values, names }: Named, lower: JsonObject, below = lower): JsonObject {
  if (!names) return lower;
  const result = { ...lower };
  for (const [key, outline] of Object.entries(names)) {
    const [value, section, standing] = [getOwn(values, key), getOwn(lower, key), getOwn(below, key)];
    if (value === undefined || !isObject(section) || !isObject(standing)) continue;
    if (isObject(value) && isObject(outline)) {
      setOwn(result, key, withRoomFor({ values: value, names: outline }, section, standing));
    } else if (hasLongerName(names, key)) spread(section, standing, key, result);
  }
  return result;
}

/** Where names give items of a list below, puts in their place that list with those items changed. */
export function withItems({ values, names }: Named, below: JsonObject, warn?: Warn): JsonObject {
  const shape = (value: Json, outline: Json | undefined, lower: Json | undefined, path: string[]): Json => {
    if (!isObject(value) || !isObject(outline)) return value;
    if (Array.isArray(lower)) return shapeList(value, outline, lower, path);
    if (!isObject(lower)) return value;
    const result: JsonObject = {};
    for (const [key, child] of Object.entries(value)) {
      const hides = typeof child === 'string' && isObject(getOwn(lower, key)) && Object.hasOwn(outline, key);
      if (hides && !hasLongerName(outline, key)) {
        warn?.(
          `the text at ${toPointer([...path, key])} replaces an object. If that is not meant, leave the name out.`,
        );
      }
      setOwn(result, key, shape(child, getOwn(outline, key), getOwn(lower, key), [...path, key]));
    }
    return result;
  };
  const shapeList = (items: JsonObject, outline: JsonObject, list: Json[], path: string[]): Json => {
    const stray = Object.keys(items).find((key) => !/^(?:0|[1-9]\d*)$/.test(key));
    if (stray !== undefined) {
      warn?.(`${toPointer([...path, stray])} replaces the list at ${toPointer(path)}. Name an item by its number.`);
      return items;
    }
    const result = [...list];
    for (const [key, item] of Object.entries(items)) {
      const index = Math.min(Number(key), result.length);
      if (index < Number(key)) {
        warn?.(`${toPointer([...path, key])} is past the end of its list, so it is added as item ${index}.`);
      }
      const old = result[index];
      const fitted = shape(item, getOwn(outline, key), old, [...path, key]);
      result[index] = isObject(old) && isObject(fitted) ? merge(old, fitted) : fitted;
    }
    return result;
  };
  return shape(values, names, below, []) as JsonObject;
}

/** True if a value can be put at `path` with nothing lost. */
export function isFree(values: JsonObject, path: readonly string[]): boolean {
  return path.every((_, depth) => {
    const value = follow(values, path.slice(0, depth + 1));
    return value === undefined || (depth < path.length - 1 && isObject(value));
  });
}

function hasLongerName(names: JsonObject, key: string): boolean {
  return Object.keys(names).some((other) => other.startsWith(`${key}.`));
}

function spread(section: JsonObject, standing: JsonObject, prefix: string, into: JsonObject): void {
  for (const [key, value] of Object.entries(section)) {
    const shown = getOwn(standing, key);
    if (isObject(value) && isObject(shown)) spread(value, shown, `${prefix}.${key}`, into);
    else if (shown !== undefined && !isObject(shown)) setOwn(into, `${prefix}.${key}`, value);
  }
}

function moved(tree: JsonObject, from: readonly string[], to: readonly string[]): JsonObject {
  return merge(without(tree, [toPointer(from)]), nestedAt(to, follow(tree, from) as Json));
}
