import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import { toPointer } from '../../base/pointer.js';
import { Problem, quote } from '../../base/problem.js';
import type { Path } from '../source-text.js';
import { tooLongSpelledOut } from './spell-out.js';

/** A scalar, or an empty array or object. */
export interface Leaf {
  path: Path;
  value: Json;
}

/** Throws `too_large` once their paths, spelled out, would pass the limit. */
export function* leavesOf(config: JsonObject): Generator<Leaf> {
  let spelledOut = 0;
  function* below(parent: Json[] | JsonObject, path: Path, length: number): Generator<Leaf> {
    for (const key of Array.isArray(parent) ? parent.keys() : Object.keys(parent)) {
      const value = (parent as JsonObject)[key] as Json;
      const own = length + String(key).length + 1;
      if (hasChildren(value)) yield* below(value, [...path, key], own);
      else {
        spelledOut += own;
        if (spelledOut > LIMITS.spelledOutBytes) throw tooLongSpelledOut();
        yield { path: [...path, key], value };
      }
    }
  }
  yield* below(config, [], 0);
}

export function hasChildren(value: Json): value is Json[] | JsonObject {
  if (Array.isArray(value)) return value.length > 0;
  return isObject(value) && Object.keys(value).length > 0;
}

/** `db__host`, `hosts__0`. Whatever a shell does not allow in a name becomes `_`. */
export function envName(path: Path): string {
  return path
    .join('__')
    .replace(/\W/gu, '_')
    .replace(/^(?=\d|$)/, '_');
}

/** `db.host`, `hosts[0]`. A key in brackets, which is how Spring protects its dots, takes no dot before it. */
export function propertyName(path: Path): string {
  return path
    .map((key, index) => (typeof key === 'number' ? `[${key}]` : index === 0 || key.startsWith('[') ? key : `.${key}`))
    .join('');
}

/** Every leaf by its flat name. Throws `not_representable` if two would share one. */
export function* flatten(config: JsonObject, nameOf: (path: Path) => string): Generator<[string, Leaf]> {
  const names = new Set<string>();
  for (const leaf of leavesOf(config)) {
    const name = nameOf(leaf.path);
    if (names.has(name)) throw sameName(config, nameOf, leaf);
    names.add(name);
    yield [name, leaf];
  }
}

function sameName(config: JsonObject, nameOf: (path: Path) => string, second: Leaf): Problem {
  const name = nameOf(second.path);
  const paths = [toPointer(second.path)];
  for (const { path } of leavesOf(config)) {
    if (nameOf(path) !== name) continue;
    paths.unshift(toPointer(path));
    break;
  }
  const detail = `${paths.map(quote).join(' and ')} would both be named ${quote(name)}. Rename one, or use JSON or YAML.`;
  return new Problem('not_representable', detail, { paths });
}
