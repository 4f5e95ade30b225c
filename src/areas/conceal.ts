/**
 * Whoever may read an area sees what wins in it, even from an ancestor that is hidden from them. But several areas
 * together order their ancestors anew, and a value that loses in each of them could then win. So before they are
 * combined, each hidden layer is cut down to the values that one of the areas shows by itself.
 */

import { getOwn, isObject, type Json, type JsonObject } from '../base/json.js';
import { eachPaced, mapPaced, type Pause } from '../base/pause.js';
import { type Area, areasByName } from './area.js';
import { flagLayers } from './flags/inherit.js';
import { isFlag, listIn, withList } from './flags/list.js';
import { type Layer, type MergeMode, resolveLayers, resolvePaced } from './merge.js';

interface Combination {
  layers: readonly Area[];
  /** For each area that was asked for, the names of its own layers, winner first. */
  alone: readonly (readonly string[])[];
  hidden: readonly string[];
}

/** References need nothing more: they reach only the merge of what is left. */
export async function conceal(combination: Combination, mode: MergeMode, pause: Pause): Promise<Area[]> {
  const { layers, hidden } = combination;
  const cut = await cutDown(combination, mode, pause);
  if (!layers.some(({ flags }) => flags)) return cut;
  const flags = await cutDown({ ...combination, layers: await flagLayers(layers, pause) }, 'deep', pause);
  return mapPaced(cut, pause, (layer, at) => {
    if (!hidden.includes(layer.area)) return layer;
    const config = withoutReplacedFlags(layer, combination, mode);
    // Like `unset`, a null shows no value, and goes on dropping what is below it.
    const dropped = Object.fromEntries(Object.entries(layer.flags ?? {}).filter(([, flag]) => flag === null));
    return { ...layer, config, flags: { ...dropped, ...(flags[at]?.config as Area['flags']) } };
  });
}

/** A list of flags in `config` can win as a whole, and still not show an entry whose id is in `flags`. */
function withoutReplacedFlags(layer: Area, { layers, alone }: Combination, mode: MergeMode): JsonObject {
  const list = listIn(layer.config);
  if (!list) return layer.config;
  const byName = areasByName(layers);
  const onlyList = ({ config: { feature_management }, unset }: Area): Layer => ({
    unset,
    config: feature_management === undefined ? {} : { feature_management },
  });
  const showing = alone
    .map((names) => names.flatMap((name) => byName.get(name) ?? []))
    .filter((own) => listIn(resolveLayers(own.map(onlyList), mode)) === listIn(byName.get(layer.area)?.config ?? {}))
    .map((own) => own.flatMap(({ flags }) => (flags ? [flags] : [])));
  // An id that is itself a reference could be that of any flag.
  const replaces = (flags: object, id: string): boolean =>
    Object.hasOwn(flags, id) || Boolean(layer.expand && id.includes('${'));
  const isShown = (id: string): boolean => showing.some((maps) => !maps.some((flags) => replaces(flags, id)));
  return withList(
    layer.config,
    list.filter((entry) => !isFlag(entry) || isShown(entry.id)),
  );
}

async function cutDown({ layers, alone, hidden }: Combination, mode: MergeMode, pause: Pause): Promise<Area[]> {
  const isHidden = ({ area }: Area): boolean => hidden.includes(area);
  const marked = await mapPaced(layers, pause, (layer) =>
    isHidden(layer) ? { ...layer, config: boxed(layer.config) } : layer,
  );
  const byName = new Map(marked.map((layer) => [layer.area, layer]));
  const shown = new Set<Json>();
  for (const names of alone) {
    const own = names.flatMap((name) => byName.get(name) ?? []);
    if (!own.some(isHidden)) continue;
    const resolved = await resolvePaced(own, mode, pause);
    await eachPaced(own.filter(isHidden), pause, ({ config }) => findShown(config, resolved, shown));
  }
  return mapPaced(marked, pause, (layer) =>
    isHidden(layer) ? { ...layer, config: kept(layer.config, shown) } : layer,
  );
}

/** Puts each value in a list of its own. A merge takes a list whole, so the list shows afterwards whose value won. */
function boxed(config: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(config).map(([key, value]) => [key, isObject(value) ? boxed(value) : [value]]),
  );
}

function findShown(config: JsonObject, resolved: JsonObject, shown: Set<Json>): void {
  for (const [key, value] of Object.entries(config)) {
    const winner = getOwn(resolved, key);
    const isSection = isObject(value) && isObject(winner);
    if (isSection || winner === value) shown.add(value);
    if (isSection) findShown(value, winner, shown);
  }
}

function kept(config: JsonObject, shown: ReadonlySet<Json>): JsonObject {
  const entries = Object.entries(config).filter(([, value]) => shown.has(value));
  return Object.fromEntries(
    entries.map(([key, value]) => [key, isObject(value) ? kept(value, shown) : ((value as Json[])[0] as Json)]),
  );
}
