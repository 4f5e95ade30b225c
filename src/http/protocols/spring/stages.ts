/** References and flags for Spring, whose layers are flattened before they are combined. */
import type { Area } from '../../../areas/area.js';
import { isErased } from '../../../areas/erased.js';
import { listIn, withList } from '../../../areas/flags/list.js';
import type { Layer, MergeMode } from '../../../areas/merge.js';
import { Expander } from '../../../areas/references/expander.js';
import { needsExpanding, Pending } from '../../../areas/references/pending.js';
import { Unexpandable } from '../../../areas/references/unexpandable.js';
import { areTemplates, mergeMarked, namesOf, problemOf, resolveInStages } from '../../../areas/resolution.js';
import { groupBy } from '../../../base/group-by.js';
import { isObject, type Json } from '../../../base/json.js';
import { mapPaced, type Pause } from '../../../base/pause.js';
import { hasChildren, leavesOf, propertyName } from '../../../formats/render/flatten.js';
import { relaxedName } from '../../../formats/spring/overlay.js';
import { type Named, overlaid } from './properties.js';

/** A layer to lay over all others, with the flags that a list of these areas has. None if they have no `flags`. */
export async function flagLayer(layers: readonly Area[], mode: MergeMode, pause: Pause): Promise<Layer[]> {
  const { config, expanded } = await resolveInStages(layers, mode, pause, layers.some(isErased));
  return config === expanded ? [] : [{ config: withList({}, listIn(config) ?? []) }];
}

/**
 * Expands the properties that come from a layer with `expand`. A reference takes the property that is served under its
 * name, or else under another spelling of it. One to a section or into a list takes it from the usual merge. `firstPlace` is the
 * place of the first of `layers`.
 */
export async function expandProperties(
  served: Named[],
  layers: readonly Area[],
  firstPlace: number,
  pause: Pause,
): Promise<Named[]> {
  const isPending = ({ value, place }: Named): boolean =>
    layers[place - firstPlace]?.expand === true && needsExpanding(value);
  const refuse = (fault: unknown): never => {
    throw fault instanceof Unexpandable ? problemOf(fault, namesOf(layers)) : fault;
  };
  const merged = await mergeMarked(layers, 'deep', pause).catch(refuse);
  const [byName, byRelaxedName] = [new Map<string, Json>(), new Map<string, Json>()];
  const values = await mapPaced(served, pause, (property) => {
    const { name, path, value, place } = property;
    const node = isPending(property) ? new Pending(String(value), layers[place - firstPlace]?.area ?? '', path) : value;
    byName.set(name, node);
    byRelaxedName.set(relaxedName(name), node);
    return node;
  });
  const servedAt = (keys: readonly string[]): Json | undefined => {
    const name = keys.join('.');
    return byName.has(name) ? byName.get(name) : byRelaxedName.get(relaxedName(name));
  };
  const expander = new Expander(merged, servedAt, layers.some(isErased));
  const expanded = await expander.expand(values, pause).catch(refuse);
  if (expander.dangling && !areTemplates(layers)) throw problemOf(expander.dangling, namesOf(layers));
  const results = served.map((property, at) =>
    isPending(property) ? { ...property, value: expanded[at] as Json } : property,
  );
  if (results.every(({ value }) => typeof value !== 'object' || value === null)) return results;
  // A reference to a section brings names of its own, which have to take their turn with the rest.
  const byPlace = [...groupBy(results, ({ place }) => place)].sort(([a], [b]) => b - a);
  return overlaid(
    byPlace.map(([, properties]) => flattened(properties)),
    pause,
  );
}

function* flattened(properties: readonly Named[]): Generator<Named> {
  for (const property of properties) {
    const whole = property.value;
    for (const { path: below, value } of hasChildren(whole) ? leavesOf({ whole }) : [{ path: [], value: whole }]) {
      const path = [...property.path, ...below.slice(1)];
      const isEmptySection = isObject(value) && path.every((key) => typeof key === 'string');
      if (!isEmptySection) yield { name: propertyName(path), path, value, place: property.place };
    }
  }
}
