import { LIMITS } from '../base/limits.js';
import { Problem, quote } from '../base/problem.js';

// Marks count as letters: many scripts cannot spell a word without them.
const NAME = /^[\p{L}\p{Nd}][\p{L}\p{M}\p{Nd}._ -]*(?<![. ])$/u;

/** Gives the name in NFC, the form in which it is stored. */
export function parseName(text: string): string {
  const name = text.normalize('NFC');
  if (name.length <= 2 * LIMITS.nameLength && NAME.test(name) && [...name].length <= LIMITS.nameLength) return name;
  throw new Problem(
    'invalid_area',
    `${quote(text)} is not an area name. Use 1 to ${LIMITS.nameLength} letters, digits, ".", "_", "-" and inner spaces; start with a letter or digit, and do not end in a dot.`,
  );
}

/** Two names with the same fold differ only by case, and would share a file on many disks. */
export function foldCase(name: string): string {
  return name.toLowerCase().replaceAll('ς', 'σ');
}
