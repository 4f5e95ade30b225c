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
  const carried: string[] = [];
  const take = (): string | undefined => joined(carried.splice(0), left.length === 0);
  for (const [at, gap] of old.slice(0, -1).entries()) {
    carried.push(gap);
    if (kept.has(at)) left.push(take() ?? plain);
  }
  // With no old entry left, the opening gap is for the first new one.
  if (left.length === 0 && entries.length > 0) left.push(take() ?? plain);
  // The opening gap stays first, so a new entry there passes its plain one to the first old entry.
  if (entries[0]?.from === undefined) left.splice(1, 0, plain);
  let next = 0;
  const gaps = entries.map(({ from }, at) => (from === undefined && at > 0 ? plain : (left[next++] ?? plain)));
  return [...gaps, (take() ?? '').trimEnd() + (old.at(-1) ?? '')];
}

/** The gaps around removed entries, as one. Each comment stays, and so does a break between two groups. */
function joined(gaps: readonly string[], opens: boolean): string | undefined {
  const commented = gaps.filter((gap) => gap.trim());
  if (commented.length === 0) return opens ? gaps[0] : gaps.toSorted((a, b) => lineCount(b) - lineCount(a))[0];
  return commented
    .map((gap, at) => (at > 0 ? gap.replace(/^\s*\n/, '') : gap))
    .map((gap, at) => (at < commented.length - 1 ? gap.replace(/(?<![ \t])[ \t]+$/, '') : gap))
    .join('');
}

function lineCount(text: string): number {
  return text.split('\n').length;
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
