/** Writes the entries between two brackets anew, in JSON or in YAML's flow style. See `entries.ts`. */
import { type Entry, gapsAround, indentBefore, lineStart, type Span } from './entries.js';

export interface Bracketed {
  /** Between the brackets. */
  inside: Span;
  /** Of the entries, of which there is at least one. */
  spans: readonly Span[];
  newline: string;
}

/** Nothing else can stand between two entries, so one pattern serves both languages. */
const TOKEN = /\/\*[\s\S]*?\*\/|(?:\/\/|#)[^\r\n]*|\r?\n|[\s\S]/g;

/** What lies between two entries, without its comma, by whose it is. */
interface Between {
  /** The comments of the entry before, on either side of its comma. */
  tail: [string, string];
  gap: string;
  /** Those of the entry after, with the white space up to it. */
  lead: string;
  hasComma: boolean;
}

/** The new text between the brackets. */
export function withCommas(text: string, { inside, spans, newline }: Bracketed, entries: readonly Entry[]): string {
  const parts = [...spans, undefined].map((span, at) => {
    const before = spans[at - 1];
    return split(text, { start: before?.end ?? inside.start, end: span?.start ?? inside.end }, before, !span);
  });
  const indents = spans.map(({ start }) => indentBefore(text, start));
  const aligned = (): string => ' '.repeat((spans[0]?.start ?? 0) - lineStart(text, spans[0]?.start ?? 0));
  const lineBreak = (): string => newline + (indents.findLast((each) => each !== undefined) ?? aligned());
  const gaps = gapsAround(
    entries,
    parts.map(({ gap }) => gap),
    indents.at(-1) === undefined ? ' ' : lineBreak(),
  );

  const written: string[] = [];
  let [tail, comma] = [['', ''], ''];
  for (const [at, entry] of [...entries, undefined].entries()) {
    const lead = entry?.from === undefined ? '' : (parts[entry.from]?.lead ?? '');
    let gap = gaps[at] ?? '';
    const isOwnLine = lead.includes('\n') || endsInLineComment(tail.join(''));
    if (isOwnLine && !gap.includes('\n')) gap = gap.trimEnd() + lineBreak();
    else if (endsInLineComment(gap)) gap += lineBreak();
    if (!entry && !parts.at(-1)?.hasComma) comma = '';
    // After a comma and before an entry on the same line, a comment would read as that entry's.
    written.push(gap.includes('\n') ? tail.join(comma) : tail.join('') + comma, gap, lead);
    if (!entry) break;
    written.push(entry.from === undefined ? entry.text : entry.edits.applyTo(text, spans[entry.from]));
    [tail, comma] = [(entry.from !== undefined && parts[entry.from + 1]?.tail) || ['', ''], ','];
  }
  const result = written.join('');
  return result.trim() ? result : '';
}

function split(text: string, { start, end }: Span, before: Span | undefined, isLast: boolean): Between {
  const lines: string[][] = [[]];
  for (const token of text.slice(start, end).match(TOKEN) ?? []) {
    if (token.endsWith('\n')) lines.push([]);
    lines.at(-1)?.push(token);
  }
  const hasComma = lines.some((line) => line.includes(','));
  const [first = []] = lines;
  const comma = first.indexOf(',');
  const [own, rest] = [comma < 0 ? '' : first.slice(0, comma).join(''), first.slice(comma + 1).join('')];
  const [, ...later] = lines.map((line) => line.filter((token) => token !== ',').join(''));
  if (later.length === 0 && !isLast) {
    return {
      tail: [own.trimEnd(), ''],
      gap: rest.slice(0, -rest.trimStart().length || undefined),
      lead: rest.trimStart(),
      hasComma,
    };
  }
  // A comment beside the opening bracket is about the whole.
  let [tail, gap] = before ? [rest.trimEnd(), later.length > 0 ? '' : rest.slice(rest.trimEnd().length)] : ['', rest];
  const depth = before && indentBefore(text, before.start)?.length;
  const isDeeper = (line = ''): boolean => depth !== undefined && line.replace(/^\r?\n/, '').search(/\S/) > depth;
  while (tail && later.length > 1 && isDeeper(later[0])) tail += later.shift();
  const apart = isLast ? later.length : later.slice(0, -1).findLastIndex((line) => !line.trim()) + 1;
  const lead = later.slice(apart).join('');
  gap += later.slice(0, apart).join('') + lead.slice(0, lead.length - lead.trimStart().length);
  return { tail: [own.trimEnd(), tail], gap, lead: lead.trimStart(), hasComma };
}

function endsInLineComment(text: string): boolean {
  return /^(?:\/\/|#)/.test(text.match(TOKEN)?.at(-1) ?? '');
}
