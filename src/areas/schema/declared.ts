/** What JSON Schemas say of a config's shape, for its types and for typos. It reads them, and checks nothing. */
import { getOwn, isObject, itemsIn, type Json, type JsonObject } from '../../base/json.js';
import { follow, fromPointer } from '../../base/pointer.js';
import type { Area } from '../area.js';

/** A schema, with the one that its `$ref`s start from. */
export interface Part {
  schema: JsonObject;
  root: JsonObject;
}

/** Alternatives may nest, and refer to each other. Past this many for one value, the rest declare nothing. */
const MOST_PARTS = 200;

export function schemasOf(layers: readonly Area[]): Part[] {
  return layers.flatMap(({ schema }) => (isObject(schema) ? partsOf(schema, schema) : []));
}

/** A schema and all that hold with it, by `$ref` and `allOf`. Only a `$ref` that is a pointer is followed. */
export function partsOf(schema: Json | undefined, root: JsonObject): Part[] {
  const parts = new Map<JsonObject, Part>();
  const add = (each: unknown, outer: JsonObject): void => {
    if (!isObject(each) || parts.has(each) || parts.size === MOST_PARTS) return;
    parts.set(each, { schema: each, root: typeof each.$id === 'string' && !each.$id.startsWith('#') ? each : outer });
  };
  add(schema, root);
  for (const part of parts.values()) {
    const { $ref, allOf } = part.schema;
    if (typeof $ref === 'string' && /^#(?:\/|$)/.test($ref)) add(follow(part.root, pathOf($ref)), part.root);
    for (const each of itemsIn(allOf)) add(each, part.root);
  }
  return [...parts.values()];
}

function pathOf(ref: string): string[] {
  try {
    return fromPointer(decodeURIComponent(ref.slice(1)));
  } catch {
    return fromPointer(ref.slice(1));
  }
}

/** These parts, and those that hold only in some cases. */
export function withConditional(parts: readonly Part[]): Part[] {
  const all = new Map(parts.map((part) => [part.schema, part]));
  for (const { schema, root } of all.values()) {
    const dependent = isObject(schema.dependentSchemas) ? Object.values(schema.dependentSchemas) : [];
    for (const each of [...itemsIn(schema.anyOf), ...itemsIn(schema.oneOf), schema.then, schema.else, ...dependent]) {
      if (all.size < MOST_PARTS) for (const part of partsOf(each, root)) all.set(part.schema, part);
    }
  }
  return [...all.values()];
}

export function requiredKeys(parts: readonly Part[]): string[] {
  return parts.flatMap(({ schema }) => itemsIn(schema.required).map(String));
}

/** A key whose schema is `false` is forbidden, not declared. */
export function declaredKeys(parts: readonly Part[]): string[] {
  const named = parts.flatMap(({ schema: { properties } }) => (isObject(properties) ? Object.entries(properties) : []));
  return [...named.filter(([, schema]) => schema !== false).map(([key]) => key), ...requiredKeys(parts)];
}

/** What holds for the value at `key`. With no key, for a value whose key no schema names. Patterns are never run. */
export function partsBelow(parts: readonly Part[], key?: string): Part[] {
  return parts.flatMap(({ schema: { properties, patternProperties, additionalProperties }, root }) => {
    const own = key !== undefined && isObject(properties) ? getOwn(properties, key) : undefined;
    return partsOf(own ?? (patternProperties ? undefined : additionalProperties), root);
  });
}
