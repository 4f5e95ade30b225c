/** .NET's own form of flags, the section `FeatureManagement`. A flag with the same id, in any case, hides an entry. */
import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import { nestedAt, toPointer } from '../../base/pointer.js';
import { mergeAll } from '../merge.js';
import { foldCase } from '../names.js';

export interface DotnetEntry {
  /** Where it is in the config. With colons in keys, that can be several places. */
  pointers: string[];
  /** What it means, in Microsoft's form for every language, without an id. */
  flag: JsonObject;
}

/** By folded id. */
export function dotnetEntries(config: JsonObject): Map<string, DotnetEntry> {
  const found = new Map<string, { pointers: string[]; parts: JsonObject[] }>();
  const visit = (path: string[], value: Json): void => {
    const [, id, ...below] = partsOf(path.join(':'));
    if (id === undefined) {
      for (const [key, child] of isObject(value) ? Object.entries(value) : []) visit([...path, key], child);
      return;
    }
    const { pointers = [], parts = [] } = found.get(foldCase(id)) ?? {};
    pointers.push(toPointer(path));
    parts.push(nestedAt(['entry', ...below], splitAtColons(value)));
    found.set(foldCase(id), { pointers, parts });
  };
  for (const key of Object.keys(config)) if (/^FeatureManagement(?::|$)/i.test(key)) visit([key], config[key] as Json);
  return new Map(
    [...found].map(([id, { pointers, parts }]) => [id, { pointers, flag: meaningOf(mergeAll(parts).entry) }]),
  );
}

/** As .NET reads a switch. */
export function isTrue(value: Json | undefined): boolean {
  return value === true || (typeof value === 'string' && value.trim().toLowerCase() === 'true');
}

function splitAtColons(value: Json): Json {
  if (!isObject(value) || !Object.keys(value).some((key) => key.includes(':'))) return value;
  return mergeAll(Object.entries(value).map(([key, child]) => nestedAt(partsOf(key), child)));
}

/** A key can have thousands of colons, and no flag can be as deep as that. */
function partsOf(key: string): string[] {
  return key.split(':', LIMITS.nesting);
}

function field(section: Json | undefined, name: string): Json | undefined {
  return isObject(section) ? Object.entries(section).find(([key]) => foldCase(key) === name)?.[1] : undefined;
}

function meaningOf(entry: Json | undefined): JsonObject {
  const enabledFor = field(entry, 'enabledfor');
  if (isTrue(entry) || isTrue(enabledFor)) return { enabled: true };
  const filters = Object.values(typeof enabledFor === 'object' ? (enabledFor ?? []) : []).flatMap((filter) => {
    const [name, parameters] = [field(filter, 'name'), field(filter, 'parameters')];
    return typeof name === 'string' && name !== '' ? { name, ...(isObject(parameters) && { parameters }) } : [];
  });
  if (filters.length === 0) return { enabled: false };
  const needsAll = String(field(entry, 'requirementtype')).toLowerCase() === 'all';
  const others = filters.filter(({ name }) => !/^(?:always)?on$/i.test(name));
  if (others.length === 0 || (others.length < filters.length && !needsAll)) return { enabled: true };
  return { enabled: true, conditions: { ...(needsAll && { requirement_type: 'All' }), client_filters: others } };
}
