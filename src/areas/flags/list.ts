/** Microsoft's list of flags, where its libraries look for it in a resolved config. */
import { isObject, itemsIn, type Json, type JsonObject } from '../../base/json.js';
import { toPointer, valueAt } from '../../base/pointer.js';

export type Flag = JsonObject & { id: string };

export const FLAGS_KEYS = ['feature_management', 'feature_flags'] as const;
export const FLAGS_PATH = toPointer(FLAGS_KEYS);
export const TARGETING = 'Microsoft.Targeting';

/** Whether a pointer leads to one flag, or into it. */
export function isInFlag(path: string): boolean {
  return path.startsWith(`${FLAGS_PATH}/`);
}

/** As `isInFlag`, or to the list itself. */
export function isInFlags(path: string): boolean {
  return isInFlag(`${path}/`);
}

export function isFlag(entry: Json | undefined): entry is Flag {
  return isObject(entry) && typeof entry.id === 'string';
}

/** A list that was written in `config` may hold anything. */
export function listIn(config: JsonObject): Json[] | undefined {
  const list = valueAt(config, FLAGS_KEYS);
  return Array.isArray(list) ? list : undefined;
}

/** A copy of `config` with `list` in the list's place. */
export function withList(config: JsonObject, list: Json): JsonObject {
  const section = config.feature_management;
  return { ...config, feature_management: { ...(isObject(section) && section), feature_flags: list } };
}

/** The flags of a resolved config. Of two with one id the later counts, as it does to Microsoft's libraries. */
export function flagsOf(config: JsonObject): Flag[] {
  return [...new Map((listIn(config) ?? []).filter(isFlag).map((flag) => [flag.id, flag])).values()];
}

export function filtersOf(flag: Json): Json[] {
  return itemsIn(valueAt(flag, ['conditions', 'client_filters']));
}

/** The percentage of a targeting filter. */
export function shareOf(filter: Json | undefined): Json | undefined {
  return valueAt(filter, ['parameters', 'Audience', 'DefaultRolloutPercentage']);
}

/** The conditions that `rollout` stands for. */
export function rolloutConditions(percentage: Json): { client_filters: Json[] } {
  return { client_filters: [{ name: TARGETING, parameters: { Audience: { DefaultRolloutPercentage: percentage } } }] };
}
