import { quote } from './problem.js';

/** Words the refusal of a field that is not one of `known`, and suggests one that is spelt alike. */
export function unknownField(field: string, known: readonly string[], advice?: string): string {
  const near = nearField(field, known);
  const refusal = `unknown field ${quote(field)}`;
  return near ? `${refusal}; did you mean ${near}?` : `${refusal}. ${advice ?? `Use one of: ${known.join(', ')}.`}`;
}

export function nearField(field: string, known: readonly string[]): string | undefined {
  return known.find((name) => isNear(field.toLowerCase(), name.toLowerCase(), name.length > 4 ? 2 : 1));
}

/** True if at most `edits` insertions, deletions, replacements or swaps turn `a` into `b`. */
function isNear(a: string, b: string, edits: number): boolean {
  if (Math.abs(a.length - b.length) > edits) return false;
  if (a === '' || b === '') return true;
  const [restA, restB] = [a.slice(1), b.slice(1)];
  if (a[0] === b[0]) return isNear(restA, restB, edits);
  if (edits === 0) return false;
  if (a[0] === b[1] && a[1] === b[0] && isNear(a.slice(2), b.slice(2), edits - 1)) return true;
  return isNear(restA, b, edits - 1) || isNear(a, restB, edits - 1) || isNear(restA, restB, edits - 1);
}
