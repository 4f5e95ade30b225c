import { getOwn, isObject, type Json, type JsonObject, setOwn } from '../base/json.js';
import { eachPaced, type Pause } from '../base/pause.js';
import { fromPointer } from '../base/pointer.js';

export type MergeMode = 'deep' | 'classic';

export interface Layer {
  config: JsonObject;
  unset?: readonly string[] | undefined;
}

/** Lays `upper` over `lower`. Neither is changed; the result shares the parts that needed no merging. */
export function merge(lower: JsonObject, upper: JsonObject): JsonObject {
  return resolveLayers([{ config: upper }, { config: lower }]);
}

/** Lays each over those before it, in linear time, which a `merge` for each would not take. */
export function mergeAll(configs: readonly JsonObject[]): JsonObject {
  return resolveLayers(configs.map((config) => ({ config })).reverse());
}

/** Merges layers that are listed winner first. */
export function resolveLayers(layers: readonly Layer[], mode: MergeMode = 'deep'): JsonObject {
  const pile = new Pile();
  for (const layer of layers.toReversed()) pile.add(layer, mode);
  return pile.config;
}

/** `resolveLayers`, with a pause between layers. */
export async function resolvePaced(layers: readonly Layer[], mode: MergeMode, pause: Pause): Promise<JsonObject> {
  const pile = new Pile();
  await eachPaced(layers.toReversed(), pause, (layer) => pile.add(layer, mode));
  return pile.config;
}

/** A copy without the keys that `pointers` name. One that leads nowhere, or into an array, removes nothing. */
export function without(object: JsonObject, pointers: readonly string[]): JsonObject {
  return pointers.length === 0 ? object : resolveLayers([{ config: {}, unset: pointers }, { config: object }]);
}

/** A merge in progress. It copies an object of a layer only once, when it first has to change it, so it is linear. */
class Pile {
  readonly config: JsonObject = {};
  readonly #copies = new Set<JsonObject>();

  add({ config, unset = [] }: Layer, mode: MergeMode): void {
    for (const pointer of unset) {
      const path = fromPointer(pointer);
      const last = path.pop();
      let parent: JsonObject | undefined = this.config;
      for (const key of path) parent &&= this.#ownedChild(parent, key);
      if (parent && last !== undefined) delete parent[last];
    }
    this.#lay(this.config, config, mode);
  }

  #lay(target: JsonObject, upper: JsonObject, mode: MergeMode): void {
    for (const key of Object.keys(upper)) {
      const value = upper[key] as Json;
      const below = mode === 'deep' && isObject(value) ? this.#ownedChild(target, key) : undefined;
      if (below) this.#lay(below, value as JsonObject, mode);
      else setOwn(target, key, value);
    }
  }

  #ownedChild(parent: JsonObject, key: string): JsonObject | undefined {
    const child = getOwn(parent, key);
    if (!isObject(child)) return undefined;
    if (this.#copies.has(child)) return child;
    const copy = { ...child };
    this.#copies.add(copy);
    setOwn(parent, key, copy);
    return copy;
  }
}

/** RFC 7396: as `merge`, but `null` removes a key. */
export function mergePatch(target: JsonObject, patch: JsonObject): JsonObject {
  const result = { ...target };
  for (const [key, value] of Object.entries(patch)) {
    const below = getOwn(target, key);
    if (value === null) delete result[key];
    else setOwn(result, key, isObject(value) ? mergePatch(isObject(below) ? below : {}, value) : value);
  }
  return result;
}
