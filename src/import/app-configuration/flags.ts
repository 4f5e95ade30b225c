/** A label's flag replaces the whole of the one with no label, while an area's is merged over its parent's. */
import { flagFault } from '../../areas/flags/check-flag.js';
import { foldCase } from '../../areas/names.js';
import { getOwn, isObject, type Json, type JsonObject, setOwn } from '../../base/json.js';
import type { Labelled } from './items.js';

/** Without its id, and without the fields that the portal and the az CLI write as null or empty. */
export function tidied({ id: _, ...flag }: JsonObject): JsonObject {
  const isSet = ([field, value]: [string, Json]): boolean =>
    value !== null && !(field === 'description' && value === '');
  return Object.fromEntries(Object.entries(flag).filter(isSet));
}

/** Why `flags` would refuse a flag, by its id. One that only .NET can evaluate is refused, yet an app runs on it. */
export function refusedFlags(labels: Iterable<Labelled>): Map<string, string> {
  const refused = new Map<string, string>();
  const spellings = new Map<string, string>();
  for (const [id, flag] of [...labels].flatMap(({ flags }) => [...flags])) {
    const fault = flagFault({ id, ...tidied(flag) });
    if (fault) refused.set(id, `${fault.path} ${fault.cause}`);
    const twin = spellings.get(foldCase(id)) ?? id;
    spellings.set(foldCase(id), id);
    if (twin !== id) for (const each of [id, twin]) refused.set(each, 'another id differs from it only by case');
  }
  return refused;
}

/** `flag`, with a null for each key that it would otherwise inherit from `base`. */
export function overriding(flag: JsonObject, base: JsonObject): JsonObject {
  const result = { ...flag };
  for (const [key, inherited] of Object.entries(base)) {
    const own = getOwn(flag, key) ?? null;
    setOwn(result, key, isObject(own) && isObject(inherited) ? overriding(own, inherited) : own);
  }
  return result;
}
