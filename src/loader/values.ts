/**
 * Layers hold copies, so that the caller's objects are never changed or frozen. What the merge must not look into
 * (a Date, a class instance) and what must not be shown (a secret) is sealed: wrapped in a function, which to the
 * merge is one more scalar.
 */
import { isDeepStrictEqual } from 'node:util';
import { type Json, type JsonObject, setOwn } from '../base/json.js';
import { LIMITS } from '../base/limits.js';
import { toPointer } from '../base/pointer.js';
import { ConfigError } from './config-error.js';
import type { Values } from './source.js';

/** `real` is for the app. `shown` is for explanations and for saving. */
export type Side = 'real' | 'shown';

const seals = new WeakMap<object, Record<Side, unknown>>();

export function seal(real: unknown, shown: unknown = real): Json {
  const sealed = (): void => {};
  seals.set(sealed, { real, shown });
  return sealed as unknown as Json;
}

export function isPlain(value: unknown): value is Values {
  if (typeof value !== 'object' || value === null) return false;
  // The test is by shape, as objects from a `vm` context have an Object.prototype of their own.
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Copies plain objects and arrays, leaves out keys that are `undefined`, and passes everything else to `leaf`. */
export function mapLeaves(
  value: unknown,
  leaf: (value: unknown, path: readonly string[]) => unknown,
  finish: (copy: object) => object = (copy) => copy,
): unknown {
  const path: string[] = [];
  const child = (key: string, item: unknown): Json => {
    if (path.push(key) > LIMITS.nesting) {
      const message = `${toPointer(path.slice(0, 4))}/… is past the nesting limit of ${LIMITS.nesting}, or holds itself.`;
      throw new ConfigError('invalid_argument', message);
    }
    const copy = visit(item);
    path.pop();
    return copy as Json;
  };
  const visit = (node: unknown): unknown => {
    if (Array.isArray(node)) return finish(node.map((item, index) => child(String(index), item)));
    if (!isPlain(node)) return leaf(node, path);
    const copy: JsonObject = {};
    for (const [key, item] of Object.entries(node)) if (item !== undefined) setOwn(copy, key, child(key, item));
    return finish(copy);
  };
  return visit(value);
}

export function copyIn(value: unknown): Json {
  return mapLeaves(value, (leaf) => (typeof leaf === 'object' && leaf !== null ? seal(leaf) : leaf)) as Json;
}

/** What a source gave, as a layer's config. */
export function copyValues(given: unknown): JsonObject {
  if (given === undefined || given === null) return {};
  if (typeof given === 'object' && !(Symbol.iterator in given)) return copyIn({ ...given }) as JsonObject;
  const kind = typeof given === 'object' ? 'a list' : `a ${typeof given}`;
  throw new ConfigError('invalid_argument', `Expected an object of keys and values, but got ${kind}.`);
}

/** For a message that must not quote the value. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return 'a list';
  if (value instanceof Promise) return 'a promise';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

export function copyOut(value: unknown, side: Side): unknown {
  return mapLeaves(value, (leaf) => {
    const sealed = typeof leaf === 'function' ? seals.get(leaf) : undefined;
    return sealed ? sealed[side] : leaf;
  });
}

export function frozenCopy(value: unknown): unknown {
  return mapLeaves(value, (leaf) => leaf, Object.freeze);
}

export function secretsIn(value: unknown): string[] {
  const secrets: string[] = [];
  mapLeaves(value, (leaf) => {
    const sealed = typeof leaf === 'function' ? seals.get(leaf) : undefined;
    if (sealed && sealed.real !== sealed.shown) secrets.push(String(sealed.real));
  });
  return secrets;
}

/** JSON Pointers to what differs. Unlike the diff of areas, it meets whatever a schema makes, such as a URL. */
export function changedPaths(before: unknown, after: unknown, path: readonly string[] = []): string[] {
  const [old, next] = [before === undefined ? {} : before, after === undefined ? {} : after];
  if (isPlain(old) && isPlain(next)) {
    const keys = [...new Set([...Object.keys(old), ...Object.keys(next)])];
    const own = (object: Values, key: string): unknown => (Object.hasOwn(object, key) ? object[key] : undefined);
    if (keys.length > 0) return keys.flatMap((key) => changedPaths(own(old, key), own(next, key), [...path, key]));
  }
  return isDeepStrictEqual(before, after) ? [] : [toPointer(path)];
}

/** For saving. `JSON.stringify` alone would drop or blank what it cannot hold. */
export function asJson(values: Values): JsonObject {
  return mapLeaves(values, (leaf, path) => {
    if (leaf === null || typeof leaf === 'string' || typeof leaf === 'boolean' || Number.isFinite(leaf)) return leaf;
    if (leaf instanceof Date || leaf instanceof URL) return leaf.toJSON();
    throw new ConfigError('invalid_argument', `${toPointer(path)} is not a JSON value. Set it as a string.`);
  }) as JsonObject;
}
