/** Between a nested config and the properties that Spring sees in it. */

import { groupBy } from '../../base/group-by.js';
import { isObject, type Json, type JsonObject, setOwn } from '../../base/json.js';
import { propertyName } from '../../formats/render/flatten.js';

export interface Property {
  /** The name that Spring sees, whether the file spells it nested or dotted. */
  name: string;
  path: string[];
  value: Json;
}

/** An array is one property, as Spring replaces lists whole. An empty section is none. */
export function propertiesOf(config: JsonObject, above: string[] = []): Property[] {
  return Object.entries(config).flatMap(([key, value]) => {
    const path = [...above, key];
    return isObject(value) ? propertiesOf(value, path) : [{ name: propertyName(path), path, value }];
  });
}

/** Keeps each property's spelling where it can. Of two with one name, the later wins. */
export function configOf(properties: Property[]): JsonObject {
  return nested([...new Map(properties.map((property) => [property.name, property])).values()]);
}

function nested(properties: Property[]): JsonObject {
  const values = new Set(properties.flatMap(({ path }) => (path.length === 1 ? path : [])));
  // `a` cannot hold both a value and `a.b`, so the longer name is dotted, and stands beside it.
  const clear = (path: string[]): string[] =>
    path.length > 1 && values.has(path[0] ?? '') ? clear([propertyName(path.slice(0, 2)), ...path.slice(2)]) : path;
  const cleared = properties.map((property) => ({ ...property, path: clear(property.path) }));
  if (cleared.some(({ path: [key = '', next] }) => next === undefined && !values.has(key))) return nested(cleared);
  const config: JsonObject = {};
  for (const [key, group] of groupBy(cleared, ({ path }) => path[0] ?? '')) {
    const inner = (): JsonObject => nested(group.map((each) => ({ ...each, path: each.path.slice(1) })));
    setOwn(config, key, values.has(key) ? (group[0]?.value ?? null) : inner());
  }
  return config;
}
