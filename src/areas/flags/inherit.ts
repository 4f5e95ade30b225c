/** From the layers' `flags` fields to Microsoft's list. */

import { isObject, type Json, type JsonObject, setOwn } from '../../base/json.js';
import { eachPaced, mapPaced, type Pause } from '../../base/pause.js';
import type { Area } from '../area.js';
import { merge, mergePatch, resolvePaced } from '../merge.js';
import { type Flag, isFlag, listIn, rolloutConditions, TARGETING, withList } from './list.js';

/** The layers with their flags as their config, so that flags are merged, explained and concealed as values are. */
export function flagLayers(layers: readonly Area[], pause: Pause): Promise<Area[]> {
  return mapPaced(layers, pause, ({ area, flags = {} }) => {
    const config: JsonObject = {};
    for (const [id, flag] of Object.entries(flags)) {
      setOwn(config, id, typeof flag === 'boolean' ? { enabled: flag } : flag);
    }
    return { area, config };
  });
}

/** By id, with `null` for a flag or a key of one that was dropped. The classic merge is for old stores, and those have no flags. */
export async function mergeFlags(layers: readonly Area[], pause: Pause): Promise<JsonObject> {
  return resolvePaced(await flagLayers(layers, pause), 'deep', pause);
}

/** `config` with the merged `flags` in its list. Each takes the place of any entry that has its id. */
export async function withFlags(config: JsonObject, flags: JsonObject, pause: Pause): Promise<JsonObject> {
  const ids = Object.keys(flags);
  if (ids.length === 0) return config;
  const listed = listIn(config);
  const named = (listed ?? []).filter(isFlag).filter(({ id }) => !Object.hasOwn(flags, id));
  await eachPaced(ids, pause, (id) => {
    const flag = flags[id];
    if (isObject(flag)) named.push(inMicrosoftsForm(id, mergePatch({}, flag)));
  });
  if (!listed && named.length === 0) return config;
  named.sort((a, b) => (a.id < b.id ? -1 : Number(a.id > b.id)));
  return withList(config, [...named, ...(listed ?? []).filter((entry) => !isFlag(entry))]);
}

export function inMicrosoftsForm(id: string, { id: _, rollout = null, ...flag }: JsonObject): Flag {
  if (flag.unchecked === true) delete flag.unchecked;
  return { id, ...flag, ...(rollout !== null && { conditions: withRollout(flag.conditions, rollout) }) };
}

/** Conditions of the wrong shape are left for the check to refuse. */
function withRollout(conditions: Json = {}, rollout: Json): Json {
  if (!isObject(conditions)) return conditions;
  const { client_filters: filters = [] } = conditions;
  if (!Array.isArray(filters)) return conditions;
  const [own] = rolloutConditions(rollout).client_filters as [JsonObject];
  const at = filters.findIndex(isTargeting);
  if (at >= 0) return { ...conditions, client_filters: filters.with(at, merge(filters[at] as JsonObject, own)) };
  // By Microsoft's default any one filter is enough, and a rollout would then widen the flag that it is to narrow.
  return { ...(filters.length > 0 && { requirement_type: 'All' }), ...conditions, client_filters: [...filters, own] };
}

export function isTargeting(filter: Json): boolean {
  return isObject(filter) && filter.name === TARGETING;
}
