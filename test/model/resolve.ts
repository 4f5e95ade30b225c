/** What an area resolves to. The configs that callers write are flat, apart from the list of flags. */
import { type Areas, mapValues, meaningOf, parentsOf } from './state.js';

export function layersOf(areas: Areas, name: string): string[] {
  const parents = parentsOf(areas[name]);
  const below = parents.flatMap((parent) => [
    parent,
    ...layersOf(areas, parent).filter((layer) => !parents.includes(layer)),
  ]);
  return [name, ...below.filter((layer, at) => below.lastIndexOf(layer) === at)];
}

/** Of these layers, by id. A dropped flag is null. */
export function flagsOf(areas: Areas, layers: string[]) {
  const merged = {};
  for (const layer of layers.toReversed()) {
    for (const [id, flag] of Object.entries(meaningOf(areas[layer]).flags))
      merged[id] = flag && { ...merged[id], ...flag };
  }
  return merged;
}

/** A string with a reference that leads nowhere stays as it was written, and `dangles`. */
function resolve(areas: Areas, name: string) {
  const layers = layersOf(areas, name);
  const merged = {};
  for (const { config, unset = [], expand } of layers.toReversed().map((layer) => areas[layer])) {
    for (const pointer of unset) delete merged[pointer.slice(1)];
    for (const [key, value] of Object.entries(config)) merged[key] = { value, expand };
  }
  const expanded = (key: string) => {
    const { value, expand } = merged[key] ?? {};
    const [reference, target] = (expand && typeof value === 'string' && /\$\{(.*)\}/.exec(value)) || [];
    if (!reference) return value;
    const inserted = expanded(target);
    return inserted === undefined || reference === value ? inserted : value.replace(reference, inserted);
  };
  const config = mapValues(merged, ({ value }, key) => expanded(key) ?? value);

  const flags = flagsOf(areas, layers);
  const served = Object.entries(flags).flatMap(([id, flag]) => (flag ? [inMicrosoftsForm(id, flag)] : []));
  const listed = config.feature_management?.feature_flags;
  if (Object.keys(flags).length > 0 && (listed || served.length > 0)) {
    const all = [...(listed ?? []).filter(({ id }) => !(id in flags)), ...served];
    config.feature_management = { feature_flags: all.sort((a, b) => (a.id < b.id ? -1 : 1)) };
  }
  return { config, dangles: Object.keys(merged).some((key) => expanded(key) === undefined) };
}

function inMicrosoftsForm(id: string, { rollout, ...flag }) {
  const filter = { name: 'Microsoft.Targeting', parameters: { Audience: { DefaultRolloutPercentage: rollout } } };
  return { id, ...flag, ...(typeof rollout === 'number' && { conditions: { client_filters: [filter] } }) };
}

export function configOf(areas: Areas, name: string): object {
  return resolve(areas, name).config;
}

/** The codes that a store with these areas would be refused with. */
export function flawsOf(areas: Areas): string[] {
  const flaws = new Set<string>();
  const walk = (name: string, trail: string[]): void => {
    if (!areas[name]) flaws.add('missing_parent');
    else if (trail.includes(name)) flaws.add('cycle');
    else for (const parent of parentsOf(areas[name])) walk(parent, [...trail, name]);
  };
  for (const name of Object.keys(areas)) walk(name, []);
  if (flaws.size > 0) return [...flaws];
  for (const { area } of Object.values(areas).filter(({ template }) => !template)) {
    const layers = layersOf(areas, area).map((layer) => areas[layer]);
    if (!layers.some(({ schema, expand }) => schema || expand)) continue;
    const { config, dangles } = resolve(areas, area);
    if (dangles) flaws.add('bad_reference');
    if (layers.some(({ schema }) => schema && config.pool > schema.properties.pool.maximum))
      flaws.add('schema_violation');
  }
  return [...flaws];
}
