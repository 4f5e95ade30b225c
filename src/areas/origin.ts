import { getOwn, isObject, type Json, type JsonObject } from '../base/json.js';
import { follow, fromPointer } from '../base/pointer.js';
import type { Area } from './area.js';
import { isFlag, isInFlag, listIn } from './flags/list.js';

/** The layer that supplies what `config`, which these layers resolve to, has at `path`. For a section, the nearest. */
export function originOf(layers: readonly Area[], config: JsonObject, path: string): string | undefined {
  const keys = fromPointer(path);
  if (keys.length === 0 || follow(config, keys) === undefined) return undefined;
  const flag = isInFlag(path) ? listIn(config)?.[Number(keys[2])] : undefined;
  return (isFlag(flag) && flagOrigin(layers, flag.id, keys.slice(3))) || holderOf(layers, keys, ({ config }) => config);
}

/** The same for a path inside a flag of the `flags` field. For a key that no layer has, the nearest with the flag. */
export function flagOrigin(layers: readonly Area[], id: string, keys: readonly string[]): string | undefined {
  const holders = layers.filter(({ flags = {} }) => Object.hasOwn(flags, id));
  const own = ({ flags }: Area): Json => (typeof flags?.[id] === 'boolean' ? { enabled: true } : (flags?.[id] ?? {}));
  return holderOf(holders, keys, own) ?? holders[0]?.area;
}

/** A list, or a reference to a section, supplies all that is inside it. */
function holderOf(layers: readonly Area[], keys: readonly string[], rootOf: (layer: Area) => Json): string | undefined {
  let held = layers.map((layer) => ({ area: layer.area, value: rootOf(layer) as Json | undefined }));
  for (const key of keys) {
    if (!isObject(held[0]?.value)) break;
    held = held
      .map(({ area, value }) => ({ area, value: isObject(value) ? getOwn(value, key) : undefined }))
      .filter(({ value }) => value !== undefined);
  }
  return held[0]?.area;
}
