/** Spring's rules for which files an app gets, and for how their keys combine. No I/O. */
import { type Area, parentsOf } from '../../../areas/area.js';
import type { Layer } from '../../../areas/merge.js';
import { groupBy } from '../../../base/group-by.js';
import { getOwn, isObject, type Json, type JsonObject } from '../../../base/json.js';
import { LIMITS } from '../../../base/limits.js';
import { eachPaced, mapPaced, type Pause } from '../../../base/pause.js';
import { fromPointer } from '../../../base/pointer.js';
import { Problem } from '../../../base/problem.js';
import { type Leaf, leavesOf, propertyName } from '../../../formats/render/flatten.js';
import { spellOut, tooLongSpelledOut } from '../../../formats/render/spell-out.js';
import { holds, parseConditionalName } from '../../../formats/spring/conditions.js';
import { SpringOverlay } from '../../../formats/spring/overlay.js';

/** A layer with no name is nobody's parent. */
type NamedLayer = Layer & Partial<Pick<Area, 'area' | 'extend'>>;

export interface Named extends Leaf {
  name: string;
  /** Of its layer, with 0 for the winner. */
  place: number;
}

/** Every app gets the areas of this name, below its own. */
const SHARED = 'application';

/** In all the layers. They are held before the answer's size is known, and many more would exhaust a small heap. */
const MOST_PROPERTIES = 200_000;
/** Each holds its path, so a deeper one counts as several. */
const LEVELS_A_PROPERTY = 8;

/**
 * The names to look for, winner first. A later profile beats an earlier one, and then a later app does.
 * Just above each come those of the `stored` areas that lie over it on a condition that holds.
 */
export function springAreas(
  apps: readonly string[],
  profiles: readonly string[],
  stored: readonly { name: string }[] = [],
): string[] {
  const owners = [...new Set([SHARED, ...apps])];
  const suffixes = ['', ...profiles.map((profile) => `-${profile}`)];
  const active = stored.flatMap(({ name: area }) => {
    const found = parseConditionalName(area);
    return found && holds(found.condition, profiles) ? { area, ...found } : [];
  });
  const above = groupBy(
    active.sort((a, b) => a.number - b.number),
    ({ over }) => over,
  );
  const names = suffixes.flatMap((suffix) => owners.map((owner) => owner + suffix));
  return [...new Set(names.flatMap((name) => [name, ...(above.get(name) ?? []).map(({ area }) => area)]).reverse())];
}

/**
 * The flat properties of layers that are listed winner first. Spring flattens each file and then overlays the names, so
 * `a` does not hide `a.b`. Only between an area and its own ancestors does the usual merge also apply.
 */
export async function springProperties(layers: readonly NamedLayer[], pause: Pause): Promise<Named[]> {
  // For each name that is unset, the place of the highest layer that does so.
  const unsetAt = new Map<string, number>();
  const lowestFirst = await mapPaced([...layers.entries()].reverse(), pause, ([place, layer]) => {
    for (const pointer of layer.unset ?? []) unsetAt.set(propertyName(fromPointer(pointer)), place);
    return survivors(layer.config, place, descendantsOf(layer, layers.slice(0, place)));
  });
  const properties = await overlaid(lowestFirst, pause);
  if (unsetAt.size === 0) return properties;
  const isUnset = await mapPaced(properties, pause, ({ name, place }) =>
    prefixesOf(name).some((prefix) => (unsetAt.get(prefix) ?? place) < place),
  );
  return properties.filter((_, at) => !isUnset[at]);
}

export async function overlaid(lowestFirst: readonly Iterable<Named>[], pause: Pause): Promise<Named[]> {
  const overlay = new SpringOverlay<Named>();
  let [count, spelledOut] = [0, 0];
  function* bounded(properties: Iterable<Named>): Generator<Named> {
    for (const property of properties) {
      spelledOut += property.name.length;
      if (spelledOut > LIMITS.spelledOutBytes) throw tooLongSpelledOut();
      count += Math.ceil(property.path.length / LEVELS_A_PROPERTY);
      if (count > MOST_PROPERTIES) throw tooManyProperties();
      yield property;
    }
  }
  for (const properties of lowestFirst) await overlay.layPaced(bounded(properties), pause);
  return overlay.properties();
}

function tooManyProperties(): Problem {
  const limit = MOST_PROPERTIES.toLocaleString('en-US');
  return new Problem('too_large', `These areas are past the limit of ${limit} properties. Read them at /areas.`);
}

/** The properties as a JSON object, made a piece at a time. Of two with one name, the later has the value. */
export async function sourceText(properties: readonly Named[], pause: Pause): Promise<string> {
  const values = new Map<string, Json>();
  await eachPaced(properties, pause, ({ name, value }) => values.set(name, value));
  // Spring's own server sends null and an empty list as the empty string.
  const member = ([name, value]: [string, Json]): string =>
    `${JSON.stringify(name)}:${JSON.stringify(typeof value === 'object' ? '' : value)}`;
  return `{${await spellOut(values, pause, member, ',')}}`;
}

function descendantsOf({ area }: NamedLayer, above: readonly NamedLayer[]): NamedLayer[] {
  const family = new Set([area]);
  return above
    .toReversed()
    .filter((layer) => parentsOf(layer).some((parent) => family.has(parent)) && family.add(layer.area));
}

function* survivors(config: JsonObject, place: number, descendants: readonly Layer[]): Generator<Named> {
  for (const { path, value } of leavesOf(config)) {
    const listAt = path.findIndex((step) => typeof step === 'number');
    const keys = path.slice(0, listAt < 0 ? undefined : listAt).map(String);
    const isEmptySection = isObject(value) && listAt < 0;
    if (isEmptySection || descendants.some((layer) => reshapes(layer.config, keys))) continue;
    yield { name: propertyName(path), path, value, place };
  }
}

/** True if `config` has a section at `keys`, or a value where a section on the way there should be. */
function reshapes(config: JsonObject, keys: readonly string[]): boolean {
  let value: Json | undefined = config;
  for (const key of keys) {
    if (!isObject(value)) return value !== undefined;
    value = getOwn(value, key);
  }
  return isObject(value);
}

/** A list is one value, so `unset` cannot reach into it. */
function prefixesOf(name: string): string[] {
  const key = name.replace(/\[\d+\].*/s, '');
  return [...key.matchAll(/[.[]|$/g)].map(({ index }) => key.slice(0, index));
}
