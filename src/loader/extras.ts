/** What a built-in source knows about its values besides the values. It travels with the object that the source gives. */
import type { JsonObject } from '../base/json.js';

/** Values, and the outline of those that flat names spelt. */
export interface Named {
  values: JsonObject;
  names?: JsonObject | undefined;
}

export interface Extras {
  /** The outline of the values that flat names spelt. Such names take their meaning from the sources below. */
  names?: JsonObject | undefined;
  /** The values again, with no nesting at the colons of the names that `isWhole` picks. Nothing if it picks none. */
  withColons?: ((isWhole: (whole: string[], nested: string[]) => boolean) => Named | undefined) | undefined;
  /** Groups of paths that are one key in every source. */
  aliases?: readonly (readonly string[][])[] | undefined;
  revision?: number | undefined;
  /** Awaited once the values have passed the checks, and before the app sees them. */
  keep?: (() => Promise<void>) | undefined;
  /** Gives the values to start on if the config is refused with these. */
  lastGood?: ((refusal: unknown) => Promise<JsonObject>) | undefined;
  /** The source found nothing, but might if it saw more of the config. */
  unmet?: boolean | undefined;
}

const known = new WeakMap<object, Extras>();

export function withExtras<T extends object>(values: T, extras: Extras): T {
  const copy = { ...values };
  known.set(copy, { ...known.get(values), ...extras });
  return copy;
}

export function extrasOf(values: unknown): Extras {
  return (typeof values === 'object' && values !== null && known.get(values)) || {};
}

/** The failure of a source that might not fail if it saw more of the config. */
export class Unmet extends Error {}
