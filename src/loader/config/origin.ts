import type { Area } from '../../areas/area.js';
import { explain } from '../../areas/explain/explain.js';
import { resolveLayers } from '../../areas/merge.js';
import { follow, fromPointer, mergedPart, toPointer } from '../../base/pointer.js';
import { locate } from '../keys.js';
import type { Key } from '../source.js';
import type { Ranked } from '../stack/ranking.js';
import { copyOut, isPlain, secretsIn } from '../values.js';

export interface Origin {
  /** A JSON Pointer. */
  path: string;
  /** As the sources gave it: before the schema, and with a secret shown as its reference. */
  value: unknown;
  /** The name of the source that wins, `set` for a value set in code, or `schema` for one that the schema added. */
  from: string;
  /** The lower sources that have this key too, nearest first. */
  overrides: { source: string; value: unknown }[];
  /** For an object, the origin of each value in it. */
  values?: Origin[];
}

export function originsOf(layers: readonly Area[]): Origin[] {
  return explain(layers, 'deep').map(({ path, value, from, overrides }) => ({
    path,
    value: copyOut(value, 'shown'),
    from,
    overrides: overrides.map((lower) => ({ source: lower.area, value: copyOut(lower.value, 'shown') })),
  }));
}

/** `checked` is the config that the app sees. */
export function originOf(layers: readonly Ranked[], checked: unknown, key: Key): Origin | undefined {
  const merged = resolveLayers(layers);
  const path = locate(merged, key);
  const value = copyOut(follow(merged, path), 'shown');
  const outer = mergedPart(merged, path);
  // A source that changes one item of a list carries the others, but is not where they come from.
  const carries = ({ own }: Ranked, place: number): boolean =>
    isPlain(follow(own, outer)) &&
    follow(own, path) === undefined &&
    follow(resolveLayers(layers.slice(place + 1)), path) !== undefined;
  const [winner, ...lower] = layers.filter(
    (layer, place) => follow(layer.config, outer) !== undefined && !carries(layer, place),
  );
  if (value === undefined || !winner) return schemaOrigin(merged, checked, key);
  const inside = (origin: Origin): boolean => path.every((step, depth) => fromPointer(origin.path)[depth] === step);
  return {
    path: toPointer(path),
    value,
    from: winner.area,
    overrides: lower
      .map(({ area, config }) => ({ source: area, value: copyOut(follow(config, path), 'shown') }))
      .filter((overridden) => overridden.value !== undefined),
    ...(isPlain(value) && { values: originsOf(layers).filter(inside) }),
  };
}

function schemaOrigin(merged: unknown, checked: unknown, key: Key): Origin | undefined {
  const path = locate(checked, key);
  const value = follow(checked, path);
  if (value === undefined) return undefined;
  // The schema may have made the value out of a secret.
  return { path: toPointer(path), value: secretsIn(merged).length > 0 ? '***' : value, from: 'schema', overrides: [] };
}
