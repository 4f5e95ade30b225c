/** Marks the strings that are to be expanded, so that they are still known after the merge. */

import { type Json, type JsonObject, setOwn } from '../../base/json.js';
import { toPointer } from '../../base/pointer.js';
import type { Area } from '../area.js';
import type { Layer } from '../merge.js';
import { MOST_REFERENCED, tooManyReferenced } from './unexpandable.js';

/** Stands in a config for a string with references. It is an empty list, since a merge takes a list whole. */
export class Pending extends Array<Json> {
  constructor(
    readonly text: string,
    /** The layer that holds the string, and where. */
    readonly area: string,
    readonly steps: readonly (string | number)[],
  ) {
    super(0);
  }

  get path(): string {
    return toPointer(this.steps);
  }
}

export function needsExpanding(value: Json): value is string {
  return typeof value === 'string' && value.includes('${');
}

export function marked(layers: readonly Area[]): Layer[] {
  let marks = 0;
  const copy = (area: string, value: Json, keys: string[]): Json => {
    if (needsExpanding(value)) {
      if (++marks > MOST_REFERENCED) throw tooManyReferenced('strings with references in its layers');
      return new Pending(value, area, keys.slice());
    }
    if (typeof value !== 'object' || value === null) return value;
    const before = marks;
    const result = (Array.isArray(value) ? [] : {}) as JsonObject;
    for (const [key, child] of Object.entries(value)) {
      keys.push(key);
      setOwn(result, key, copy(area, child, keys));
      keys.pop();
    }
    return marks === before ? value : result;
  };
  return layers.map(({ area, config, expand, unset }) => ({
    unset,
    // Copied only when its turn in the merge comes, so that the copies of many layers are never held together.
    get config() {
      return expand ? (copy(area, config, []) as JsonObject) : config;
    },
  }));
}
