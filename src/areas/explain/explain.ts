import type { ExplainedValue } from '../../api/types.js';
import { getOwn, isObject, type Json, type JsonObject } from '../../base/json.js';
import { toPointer } from '../../base/pointer.js';
import type { Area } from '../area.js';
import { type MergeMode, resolveLayers } from '../merge.js';

type Held = ExplainedValue['overrides'][number];

/** Each resolved value, with the layer that supplies it and the lower layers that set the same path. */
export function explain(layers: readonly Area[], mode: MergeMode): ExplainedValue[] {
  return [...explanations(layers, resolveLayers(layers, mode))];
}

/** As `explain`, one at a time. `path` is where these configs stand in a larger one. */
export function explanations(layers: readonly Area[], resolved: JsonObject, path = ''): Iterable<ExplainedValue> {
  const held = layers.map(({ area, config }) => ({ area, value: config }));
  return below(resolved, path, held);
}

/** `held` is what the layers have at `path`. */
function* below(section: JsonObject, path: string, held: readonly Held[]): Generator<ExplainedValue> {
  for (const key of Object.keys(section)) {
    const value = section[key] as Json;
    const holders: Held[] = [];
    for (const layer of held) {
      const own = isObject(layer.value) ? getOwn(layer.value, key) : undefined;
      if (own !== undefined) holders.push({ area: layer.area, value: own });
    }
    const pointer = path + toPointer([key]);
    if (isObject(value) && Object.keys(value).length > 0) yield* below(value, pointer, holders);
    else if (holders[0]) yield { path: pointer, value, from: holders[0].area, overrides: holders.slice(1) };
  }
}
