import { isInFlags } from '../../areas/flags/list.js';
import { getOwn, isObject, type Json, type JsonObject, jsonEqual } from '../../base/json.js';
import { toPointer } from '../../base/pointer.js';

/** One column. With no revision it is the area as it is now. */
export interface Side {
  area: string;
  revision: number | undefined;
}

export interface ComparedKey {
  path: string;
  /** One for each config. */
  values: (Json | undefined)[];
  state: 'same' | 'different' | 'missing';
}

/** Every key of any of the configs, in the order of their paths, and the flags last. */
export function compareConfigs(configs: readonly JsonObject[]): ComparedKey[] {
  return [...keysBelow(configs, '')].sort(
    (a, b) => Number(isInFlags(a.path)) - Number(isInFlags(b.path)) || (a.path < b.path ? -1 : 1),
  );
}

function* keysBelow(sections: readonly (JsonObject | undefined)[], above: string): Generator<ComparedKey> {
  for (const key of new Set(sections.flatMap((section) => Object.keys(section ?? {})))) {
    const path = above + toPointer([key]);
    const values = sections.map((section) => section && getOwn(section, key));
    const present = values.filter((value) => value !== undefined);
    if (present.every(isObject) && present.some((section) => Object.keys(section).length > 0)) {
      yield* keysBelow(values as (JsonObject | undefined)[], path);
    } else if (present.length < values.length) yield { path, values, state: 'missing' };
    else yield { path, values, state: values.every((value) => jsonEqual(value, values[0])) ? 'same' : 'different' };
  }
}

/** `NAME` or `NAME@REVISION`, as on the command line. */
export function parseSide(text: string): Side {
  const [, area = text, revision] = /^(.*)@(\d{1,15})$/.exec(text) ?? [];
  return { area, revision: revision === undefined ? undefined : Number(revision) };
}

export function sideText({ area, revision }: Side): string {
  return revision === undefined ? area : `${area}@${revision}`;
}
