/** Tells a past definition that an erasure has changed from one that is as it was written. */

import { LIMITS } from '../base/limits.js';
import type { Area } from './area.js';

/** The least that stands where a text was erased. People write as many asterisks too. */
export const BLOT = '*'.repeat(LIMITS.erasedLength);

/** A symbol, so that a copy of the area keeps it, no answer shows it, and no request can set it. */
const ERASED = Symbol('erased');

export function asErased(area: Area): Area {
  return Object.assign(area, { [ERASED]: true });
}

export function isErased(area: Area): boolean {
  return ERASED in area;
}
