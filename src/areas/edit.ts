/** Changes to single values of an area, as the command line and the console make them. */
import type { ExplainedValue, Warning } from '../api/types.js';
import { getOwn, isObject, type Json, type JsonObject, setOwn } from '../base/json.js';
import { follow, mergedPart, toPointer } from '../base/pointer.js';
import { Problem, quote } from '../base/problem.js';
import type { Area } from './area.js';

/** A copy of the area with `value` at `path` of its own config, or with no value, without that key. */
export function withValue(area: Area, resolved: JsonObject, path: string[], value: Json | undefined): Area {
  const config = structuredClone(area.config);
  // A list is inherited whole, so one of its items can be changed only in a copy of the area's own.
  const list = mergedPart(resolved, path);
  if (list.length < path.length && follow(config, list) === undefined) {
    put(config, list, asWritten(area, structuredClone(follow(resolved, list) as Json)), resolved);
  }
  if (value === undefined) drop(config, path);
  else put(config, path, value, resolved);
  return { ...area, config };
}

/** A resolved value as `area` has to write it, so that none of its text is taken for a reference. */
export function asWritten({ expand }: Area, value: Json): Json {
  const escaped = (_: string, part: unknown): unknown =>
    typeof part === 'string' ? part.split('${').join('$${') : part;
  return expand ? JSON.parse(JSON.stringify(value, escaped)) : value;
}

/** A copy of the area that has what `source`, another area's resolved config, has at `paths`. */
export function withPromoted(area: Area, resolved: JsonObject, source: JsonObject, paths: string[][]): Area {
  return paths
    .flatMap((path) => leavesAt(path, follow(source, path) as Json, resolved))
    .reduce((next, [path, value]) => withValue(next, resolved, path, asWritten(next, value)), area);
}

/** `values` explain the area that `paths` are promoted from. */
export function promotionWarnings(
  values: readonly ExplainedValue[],
  paths: string[][],
  from: string,
  to: string,
): Warning[] {
  const isPromoted = (pointer: string): boolean =>
    paths.some((path) => `${pointer}/`.startsWith(`${toPointer(path)}/`));
  return values
    .filter(({ path, expandedFrom }) => expandedFrom !== undefined && isPromoted(path))
    .map(({ path, secrets }) => ({
      code: 'expanded_value',
      area: to,
      path,
      message: `${path} is made from references in ${from}. ${to} gets the result, which no longer follows them.${secrets ? ' It holds a secret, which will not be masked there.' : ''}`,
    }));
}

/** A section goes over key by key, so that keys which only the target has, such as its password, stay. */
function leavesAt(path: string[], value: Json, target: JsonObject): [string[], Json][] {
  const present = follow(target, path);
  if (!isObject(value) || !isObject(present)) return [[path, value]];
  return Object.entries(value).flatMap(([key, child]) => leavesAt([...path, key], child, target));
}

function put(config: JsonObject, path: string[], value: Json, resolved: JsonObject): void {
  let parent: Json = config;
  for (const [depth, key] of path.entries()) {
    const above = path.slice(0, depth);
    const isLast = depth === path.length - 1;
    if (Array.isArray(parent)) {
      if (!/^(?:0|[1-9]\d*)$/.test(key) || Number(key) > parent.length) {
        throw new Problem(
          'invalid_area',
          `${toPointer(above)} is a list. Give an index from 0 to ${parent.length}, or set it whole.`,
        );
      }
      parent[Number(key)] = isLast ? value : (parent[Number(key)] ?? {});
      parent = parent[Number(key)] as Json;
      continue;
    }
    // A value that is inherited would be hidden by the new section just as quietly as an own one would be lost.
    const isHiding =
      typeof (follow(resolved, above) ?? {}) !== 'object' && isObject(parent) && Object.keys(parent).length === 0;
    if (!isObject(parent) || isHiding) {
      throw new Problem(
        'invalid_area',
        `${toPointer(above)} is a value, so it has no key ${quote(key)}. Set it whole, as JSON.`,
      );
    }
    setOwn(parent, key, isLast ? value : (getOwn(parent, key) ?? {}));
    parent = getOwn(parent, key) as Json;
  }
}

/** A section that this leaves empty goes too, so that setting a key and removing it again leaves no trace. */
function drop(parent: Json, [key = '', ...rest]: string[]): void {
  const child = follow(parent, [key]) as Json;
  if (rest.length > 0) drop(child, rest);
  if (Array.isArray(parent)) {
    if (rest.length === 0) parent.splice(Number(key), 1);
  } else if (isObject(parent) && (rest.length === 0 || (isObject(child) && Object.keys(child).length === 0))) {
    delete parent[key];
  }
}
