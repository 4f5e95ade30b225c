/** Shows flags by their ids. In a resolved config they are one list, in which a small change is hard to find. */
import type { Difference } from '../../api/types.js';
import { type Json, type JsonObject, jsonEqual } from '../../base/json.js';
import { valueAt } from '../../base/pointer.js';
import { differences } from '../diff.js';
import {
  FLAGS_KEYS,
  FLAGS_PATH,
  type Flag,
  filtersOf,
  isFlag,
  listIn,
  rolloutConditions,
  shareOf,
  withList,
} from './list.js';

/** `undefined` unless it is a list of flags in which each has an id of its own. */
export function keyedById(list: Json | undefined): JsonObject | undefined {
  if (!Array.isArray(list) || list.length === 0 || !list.every(isFlag)) return undefined;
  const entries = new Map(list.map((flag) => [flag.id, shortened(flag)]));
  return entries.size === list.length ? Object.fromEntries(entries) : undefined;
}

/** Without its id, and with conditions that are only a rollout as `rollout`. */
function shortened({ id: _, ...flag }: Flag): JsonObject {
  const { conditions, ...rest } = flag;
  const rollout = shareOf(filtersOf(flag)[0]);
  const isRollout = typeof rollout === 'number' && jsonEqual(conditions, rolloutConditions(rollout));
  return isRollout && !Object.hasOwn(flag, 'rollout') ? { ...rest, rollout } : flag;
}

/** A resolved config with a map by id in place of its list of flags. */
export function withFlagsById(config: JsonObject): JsonObject {
  const byId = keyedById(listIn(config));
  return byId ? withList(config, byId) : config;
}

/** A key that begins with `flags`, as plans shorten it, with the list's own keys in that place. */
export function inFullForm(key: string): string {
  return key.replace(/^\/?flags([./:])/, (_, mark) => [...(mark === '/' ? [''] : []), ...FLAGS_KEYS, ''].join(mark));
}

/** `diff` for resolved configs. */
export function diffResolved(before: JsonObject, after: JsonObject): Difference[] {
  return [...resolvedDifferences(before, after)];
}

export function* resolvedDifferences(before: JsonObject, after: JsonObject): Generator<Difference> {
  const [was, is] = [valueAt(before, FLAGS_KEYS), valueAt(after, FLAGS_KEYS)];
  const [wasById, isById] = [was, is].map((list) => (isNone(list) ? {} : keyedById(list)));
  // Where only their order differs, the lists themselves have to show it.
  if (jsonEqual(was, is) || !wasById || !isById || jsonEqual(wasById, isById)) return yield* differences(before, after);
  const emptied = (config: JsonObject): JsonObject => (listIn(config) ? withList(config, {}) : config);
  for (const found of differences(emptied(before), emptied(after))) if (found.path !== FLAGS_PATH) yield found;
  yield* differences(wasById, isById, FLAGS_PATH);
}

function isNone(list: Json | undefined): boolean {
  return list === undefined || jsonEqual(list, []);
}
