/** One change to one flag. It needs every layer, which a caller may not be able to read, so the service makes it. */

import { getOwn, isObject, type Json, type JsonObject, jsonEqual, setOwn } from '../../base/json.js';
import type { Pause } from '../../base/pause.js';
import { toPointer, valueAt } from '../../base/pointer.js';
import { Problem, quote } from '../../base/problem.js';
import { type Area, writtenOut } from '../area.js';
import { type MergeMode, merge, mergePatch } from '../merge.js';
import { foldCase } from '../names.js';
import { resolveInStages } from '../resolution.js';
import { flagFault, mergedFlagFault } from './check-flag.js';
import { copyOf } from './copy.js';
import { dotnetEntries } from './dotnet-section.js';
import { mergeFlags } from './inherit.js';
import { FLAGS_PATH, filtersOf, flagsOf, rolloutConditions, shareOf } from './list.js';

export interface FlagEdit {
  id: string;
  enabled?: boolean | undefined;
  /** A percentage. `null` ends the rollout. */
  rollout?: number | null | undefined;
  /** A JSON Merge Patch of the flag's other fields. */
  fields?: JsonObject | undefined;
}

/** The first of `layers`, with the edit made in its own `flags`. */
export async function withFlagEdit(
  layers: readonly Area[],
  { id, enabled, rollout, fields }: FlagEdit,
  mode: MergeMode,
  pause: Pause,
): Promise<Area> {
  const [area, ...ancestors] = layers as [Area, ...Area[]];
  const refuse = (cause: string, path = ''): never => {
    const details = { area: area.area, flag: id, path: FLAGS_PATH + toPointer([id]) + path };
    throw new Problem('invalid_flag', `${area.area}: flag ${quote(id)}${cause}.`, details);
  };
  const entry = getOwn(area.flags ?? {}, id) as JsonObject | boolean | null | undefined;
  const below = getOwn(await mergeFlags(ancestors, pause), id);
  const inherited = isObject(below) ? mergePatch({}, below) : undefined;
  const { expanded } = await resolveInStages(layers, mode, pause);
  const listed = below === undefined ? flagsOf(expanded).find((flag) => flag.id === id) : undefined;
  const inList = listed && copyOf(listed);
  const inDotnet = inherited ? undefined : dotnetEntries(expanded).get(foldCase(id))?.flag;
  const original = inList ?? inDotnet;
  const isNew = !inDotnet && (entry === null || (entry === undefined && !inherited && !inList));
  if (isNew && rollout === null) refuse(' does not exist, so it has no rollout to end');

  const start = (entry ?? undefined) === undefined && original ? marked(id, original) : { ...writtenOut(entry) };
  const changes: JsonObject = {
    ...(isNew && rollout !== undefined && { enabled: true }),
    ...fields,
    ...(enabled !== undefined && { enabled }),
    ...(rollout !== undefined && { rollout }),
  };
  const had = served(inherited, start);
  if (rollout === null && isOnlyRollout(had)) changes.conditions = null;
  const own = patched(start, changes, inherited ?? {});
  const { conditions } = served(inherited, own);
  if (typeof rollout === 'number' && conditions !== undefined) {
    // Faults that a flag brought with it refuse no write, but a rollout cannot be fitted into them.
    const fault = mergedFlagFault('id', { conditions, rollout });
    if (fault) refuse(` cannot take a rollout: ${fault.path} ${fault.cause}`, fault.path);
  }
  if (rollout === null && had.rollout === undefined && filtersOf({ conditions: conditions ?? null }).some(hasShare)) {
    const takesRollout = !mergedFlagFault('id', { conditions: conditions ?? null, rollout: 0 });
    const advice = takesRollout ? 'Set the rollout to 100 or 0, or change the filter' : 'Change or remove that filter';
    refuse(` has its percentage in a filter. ${advice}`, '/conditions');
  }

  const flags = { ...area.flags };
  // A copy that is switched on again and is the same as its original goes, so that the list counts as it did.
  const isSpareCopy = inList && listed?.enabled === true && jsonEqual(own, marked(id, inList));
  if (isSpareCopy || (inherited && Object.keys(own).length === 0)) delete flags[id];
  else setOwn(flags, id, Object.keys(own).join() === 'enabled' ? (own.enabled as Json) : own);
  return { ...area, flags };
}

/** The mark lets a copy keep the faults of its original, whatever becomes of that. */
function marked(id: string, copy: JsonObject): JsonObject {
  return flagFault({ ...copy, id }) ? { ...copy, unchecked: true } : copy;
}

function served(inherited: JsonObject | undefined, own: JsonObject): JsonObject {
  return mergePatch({}, merge(inherited ?? {}, own));
}

/** As a merge patch, but a null stays where it has an inherited key to drop. */
function patched(own: JsonObject, changes: JsonObject, inherited: JsonObject): JsonObject {
  const result = { ...own };
  for (const [key, value] of Object.entries(changes)) {
    const section = (parent: JsonObject): JsonObject => {
      const child = getOwn(parent, key);
      return isObject(child) ? child : {};
    };
    if (value === null && getOwn(inherited, key) === undefined) delete result[key];
    else setOwn(result, key, isObject(value) ? patched(section(own), value, section(inherited)) : value);
  }
  return result;
}

/** True if its only filter is what `rollout` stands for. */
function isOnlyRollout(flag: JsonObject): boolean {
  const filters = filtersOf(flag);
  return jsonEqual(filters, rolloutConditions(shareOf(filters[0]) ?? 0).client_filters);
}

function hasShare(filter: Json): boolean {
  const share = Number(shareOf(filter));
  return (share > 0 && share < 100) || /^(?:microsoft\.)?percentage$/i.test(String(valueAt(filter, ['name'])));
}
