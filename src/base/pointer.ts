import { getOwn, isObject, type Json, type JsonObject, setOwn } from './json.js';

export function toPointer(path: readonly (string | number)[]): string {
  return path.map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

export function fromPointer(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** As a reference names a key: with dots, or as a JSON Pointer. */
export function keysOf(key: string): string[] {
  return key.startsWith('/') ? fromPointer(key) : key.split('.');
}

/** Follows object keys only: to a merge, an array is one value. */
export function valueAt(root: Json | undefined, path: readonly string[]): Json | undefined {
  let value = root;
  for (const key of path) value = isObject(value) ? getOwn(value, key) : undefined;
  return value;
}

/** Follows own keys and array indexes. */
export function follow(root: unknown, path: readonly string[]): unknown {
  return path.reduce(childOf, root);
}

/** The start of `path`, up to the first array on it: to the merge, that array is one value. */
export function mergedPart(root: unknown, path: readonly string[]): string[] {
  const depth = path.findIndex((_, index) => Array.isArray(follow(root, path.slice(0, index))));
  return path.slice(0, depth < 0 ? undefined : depth);
}

/** An object that has only `value`, at `path`. */
export function nestedAt(path: readonly string[], value: Json): JsonObject {
  return path.reduceRight((inner, key) => {
    const outer: JsonObject = {};
    setOwn(outer, key, inner);
    return outer;
  }, value) as JsonObject;
}

export function childOf(parent: unknown, key: string): unknown {
  if (typeof parent !== 'object' || parent === null) return undefined;
  return Object.prototype.propertyIsEnumerable.call(parent, key) ? Reflect.get(parent, key) : undefined;
}
