/** Writes the entries of a YAML block anew, as whole lines. See `entries.ts`. */
import { type Entry, gapsAround, indentBefore, lineEnd, lineStart, type Span } from './entries.js';
import type { Splices } from './splices.js';

/** `isRoot` says that the comments above the first entry are the document's, such as the one that names its schema. */
export function rewriteBlock(
  text: string,
  spans: readonly Span[],
  entries: readonly Entry[],
  isRoot: boolean,
  splices: Splices,
): void {
  const [first] = spans as [Span];
  const column = first.start - lineStart(text, first.start);
  const indent = ' '.repeat(column);
  // As in "- name: a", where the line begins with the parent's dash.
  const sharesLine = indentBefore(text, first.start) === undefined;
  const chunks: Span[] = [];
  for (const span of spans) {
    const line = lineStart(text, span.start);
    const floor = chunks.at(-1)?.end ?? (isRoot ? line : 0);
    const start = span === first && sharesLine ? span.start : withCommentsAbove(text, line, floor, column);
    chunks.push({ start, end: withCommentsInside(text, lineEnd(text, span.end), column) });
  }
  const old = chunks.map(({ start }, at) => text.slice(chunks[at - 1]?.end ?? start, start));
  const gaps = gapsAround(entries, [...old, ''], '\n');
  const lines = entries.map((entry, at) => {
    if (entry.from === undefined) return gaps[at] + indent + entry.text;
    return gaps[at] + (entry.from === 0 && sharesLine ? indent : '') + entry.edits.applyTo(text, chunks[entry.from]);
  });
  const block = lines.join('') + gaps.at(-1);
  splices.add((chunks[0] as Span).start, (chunks.at(-1) as Span).end, block.replace(sharesLine ? /^\s*/ : /^\n*/, ''));
}

function withCommentsAbove(text: string, line: number, floor: number, column: number): number {
  let start = line;
  while (start > floor) {
    const above = lineStart(text, start - 1);
    if (above < floor || (commentColumn(text, above) ?? column + 1) > column) break;
    start = above;
  }
  return start;
}

/** A comment below an entry that is indented further is inside it. */
function withCommentsInside(text: string, last: number, column: number): number {
  let end = last;
  while (end < text.length && (commentColumn(text, end + 1) ?? column) > column) end = lineEnd(text, end + 1);
  return end;
}

/** None unless the line is only a comment. */
function commentColumn(text: string, line: number): number | undefined {
  return /^[ \t]*(?=#)/.exec(text.slice(line, lineEnd(text, line)))?.[0].length;
}
