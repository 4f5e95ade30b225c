/**
 * Removing, adding and moving the entries of a list or a section in a text. An entry owns the comments on its lines and
 * those just above it, which go where it goes. A gap is what lies between two entries and belongs to neither: white
 * space, and comments that a blank line sets apart. Gaps stay where they are.
 */
import type { Splices } from './splices.js';

/** From a key, dash or item to the last character of its value. */
export interface Span {
  start: number;
  end: number;
}

/** An entry of the result: an old one, by its index and with the edits inside it, or the text of a new one. */
export type Entry = { from: number; edits: Splices } | { from?: undefined; text: string };

/** True if all `count` entries stay in their places, and no other comes. Their edits are then added to `splices`. */
export function editedInPlace(entries: readonly Entry[], count: number, splices: Splices): boolean {
  if (entries.length !== count || entries.some(({ from }, at) => from !== at)) return false;
  for (const entry of entries) if (entry.from !== undefined) splices.addAll(entry.edits);
  return true;
}

/** The gap before each of `entries`, and the one after the last, from the same for the old entries. */
export function gapsAround(entries: readonly Entry[], old: readonly string[], plain: string): string[] {
  const kept = new Set(entries.map(({ from }) => from));
  const left: string[] = [];
  let carried: string | undefined;
  for (const [at, gap] of old.slice(0, -1).entries()) {
    carried = carried === undefined ? gap : joined(carried, gap, left.length === 0);
    if (!kept.has(at)) continue;
    left.push(carried);
    carried = undefined;
  }
  // With no old entry left, the opening gap is for the first new one.
  if (left.length === 0 && entries.length > 0) [left[0], carried] = [carried ?? plain, undefined];
  // The opening gap stays first, so a new entry there passes its plain one to the first old entry.
  if (entries[0]?.from === undefined) left.splice(1, 0, plain);
  let next = 0;
  const gaps = entries.map(({ from }, at) => (from === undefined && at > 0 ? plain : (left[next++] ?? plain)));
  return [...gaps, (carried ?? '').trimEnd() + (old.at(-1) ?? '')];
}

/** The gaps on both sides of a removed entry, as one. Each comment stays, and so does a break between two groups. */
function joined(first: string, second: string, opens: boolean): string {
  if (first.trim() && second.trim()) return first.replace(/[ \t]*$/, '') + second.replace(/^\s*\n/, '');
  if (first.trim() || second.trim()) return first.trim() ? first : second;
  return opens || first.split('\n').length >= second.split('\n').length ? first : second;
}

export function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}

/** The white space before `offset`, if nothing else is before it on its line. */
export function indentBefore(text: string, offset: number): string | undefined {
  let at = offset;
  while (text[at - 1] === ' ' || text[at - 1] === '\t') at--;
  return at === 0 || text[at - 1] === '\n' ? text.slice(at, offset) : undefined;
}
