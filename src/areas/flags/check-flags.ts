/** Checks all the flags that one area resolves with. */

import { getOwn, isObject, type Json, type JsonObject, jsonEqual } from '../../base/json.js';
import { eachPaced, type Pause } from '../../base/pause.js';
import { toPointer, valueAt } from '../../base/pointer.js';
import { quote } from '../../base/problem.js';
import type { Area } from '../area.js';
import { foldCase } from '../names.js';
import type { Resolution } from '../resolution.js';
import { flagFault, mergedFlagFault, ownFilter } from './check-flag.js';
import { copyOf } from './copy.js';
import { FLAGS_KEYS, FLAGS_PATH, type Flag, flagsOf, isFlag, listIn } from './list.js';
import { type Flaw, flaw } from './rules.js';

export interface FlagFinding {
  /** Absent for an entry of a list that has no id. */
  flag?: string;
  /** In the resolved config, with the flag's id in place of its index. */
  path: string;
  message: string;
  /** Lists in `config` were stored before anything checked them, so a fault that is or was in one refuses no write. */
  refuses: boolean;
}

const SWITCHES = ['enabled', 'rollout'];

export async function checkFlags(
  layers: readonly Area[],
  { config, expanded, flags }: Resolution,
  pause: Pause,
): Promise<FlagFinding[]> {
  const findings = [...displaced(expanded, flags), ...outsideTheList(expanded)];
  const spellings = new Map<string, string>();
  const precedentsOf = precedents(layers, expanded);
  const isNew = (id: string): boolean => Object.hasOwn(flags, id) && precedentsOf(id).length === 0;
  await eachPaced((listIn(config) ?? []).entries(), pause, ([at, entry]) => {
    const id = isFlag(entry) ? entry.id : undefined;
    const add = ({ path, cause }: Flaw, refuses: boolean): void => {
      const subject = id === undefined ? `item ${at + 1} of ${FLAGS_PATH}` : `flag ${quote(id)}`;
      const message = `${subject}${path && `: ${path}`} ${cause}`;
      findings.push({
        ...(id !== undefined && { flag: id }),
        path: FLAGS_PATH + toPointer([id ?? at]) + path,
        message,
        refuses,
      });
    };
    const own = id !== undefined && Object.hasOwn(flags, id);
    const merged = own ? withIdleNulls(flags[id] as JsonObject, [id], layers) : {};
    const fault = own ? mergedFlagFault(id, merged) : flagFault(entry);
    const refusal = own && fault ? newFault(id, merged, precedentsOf(id)) : undefined;
    const found = refusal ?? fault ?? ownFilter(entry);
    if (found) add(found, refusal !== undefined);
    if (id === undefined) return;
    const twin = spellings.get(foldCase(id)) ?? id;
    spellings.set(foldCase(id), id);
    const cause = `differs only by case from ${quote(twin)}, and .NET takes them for one. Rename one`;
    if (twin !== id) add(flaw(cause), [id, twin].some(isNew));
  });
  return findings;
}

/** Gives the forms in which a flag came from `config`, where nothing refuses it: as it is there, or as a marked copy. */
function precedents(layers: readonly Area[], expanded: JsonObject): (id: string) => JsonObject[] {
  let lists: Map<string, Flag>[] | undefined;
  return (id) => {
    lists ??= [expanded, ...layers.map(({ config }) => config)].map(
      (config) => new Map(flagsOf(config).map((flag) => [flag.id, flag])),
    );
    const copies = layers.map(({ flags = {} }) => getOwn(flags, id)).filter(isObject);
    return [
      ...lists.flatMap((list) => list.get(id) ?? []).map(copyOf),
      ...copies.filter((copy) => copy.unchecked === true),
    ];
  };
}

/** The fault, if any, in the fields that the flag did not have already. */
function newFault(id: string, flag: JsonObject, known: readonly JsonObject[]): Flaw | undefined {
  if (known.length === 0) return mergedFlagFault(id, flag);
  const had = (key: string): boolean => known.some((form) => jsonEqual(getOwn(form, key), getOwn(flag, key)));
  const isJudged = (key: string): boolean =>
    // An allocation is judged by its variants.
    ['variants', 'allocation'].includes(key)
      ? !(had('variants') && had('allocation'))
      : SWITCHES.includes(key) || !had(key);
  const fields = Object.entries(flag).filter(([key]) => isJudged(key) && !(key === 'id' && flag.id === id));
  return mergedFlagFault('id', Object.fromEntries(fields));
}

/** A null drops an inherited key. One that has nothing to drop is judged as a value, since it was likely meant as one. */
function withIdleNulls(merged: JsonObject, path: string[], layers: readonly Area[]): JsonObject {
  const entries = Object.entries(merged).flatMap(([key, value]): [string, Json][] => {
    if (value !== null) return [[key, isObject(value) ? withIdleNulls(value, [...path, key], layers) : value]];
    const isSet = ({ flags }: Area): boolean => (valueAt(flags, [...path, key]) ?? null) !== null;
    return layers.some(isSet) ? [] : [[key, null]];
  });
  return Object.fromEntries(entries);
}

/** A value of `config` that the list would take the place of. */
function displaced(config: JsonObject, flags: JsonObject): FlagFinding[] {
  const flag = Object.keys(flags).find((id) => flags[id] !== null);
  const section = config.feature_management ?? {};
  if (flag === undefined || (isObject(section) && Array.isArray(valueAt(config, FLAGS_KEYS) ?? []))) return [];
  const [path, kind] = isObject(section) ? [FLAGS_PATH, 'a list'] : [toPointer([FLAGS_KEYS[0]]), 'an object'];
  const message = `flag ${quote(flag)} has no place, since ${path} in "config" is not ${kind}. Rename or unset that key`;
  return [{ flag, path, message, refuses: true }];
}

/** To .NET a list is a section, so it reads flags under any key of it, which may be joined to the list's by a colon. */
function outsideTheList(config: JsonObject): FlagFinding[] {
  const joined = `${FLAGS_KEYS.join(':')}:`;
  const find = (value: Json | undefined, keys: string[]): string[][] => {
    const name = foldCase(`${keys.join(':')}:`);
    if (name.startsWith(joined) && name !== joined) return isFlag(value) || name.endsWith(':id:') ? [keys] : [];
    const leadsThere = keys.length === 0 || joined.startsWith(name);
    return leadsThere && isObject(value) ? Object.keys(value).flatMap((key) => find(value[key], [...keys, key])) : [];
  };
  return find(config, []).map((keys) => ({
    path: toPointer(keys),
    message: `${toPointer(keys)} is a flag only to .NET, and is not served as one. Move it to "flags", or into a list at ${FLAGS_PATH}`,
    refuses: false,
  }));
}
