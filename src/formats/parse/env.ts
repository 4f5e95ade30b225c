import type { Json } from '../../base/json.js';
import { quote } from '../../base/problem.js';
import type { SourceText } from '../source-text.js';
import { FlatEntries, type Spelling } from './nest.js';

/** A value, and the offset just past it. */
interface Reading {
  value: string;
  end: number;
}

const SPELLING: Spelling = {
  split: (name) => name.split(/(?<=[^_])(?=__.)/),
  key: (piece) => piece.slice(2),
  item: (index) => `__${index}`,
};

const BLANKS_AND_COMMENT = /\s*(?:#.*)?/y;
const ASSIGNMENT = /(?:export[ \t]+)?([\p{L}\p{M}\p{N}_.:-]+?)(?:[ \t]*=|:(?=[ \t]))/uy;
const SPACES = /[^\S\r\n]*/y;
/** Outside quotes, a carriage return ends a line even among line feeds, as it does to dotenv. */
const REST_OF_LINE = /[^\r\n]*/y;
const END_OF_VALUE = /[^\S\r\n]*(?:[#\r\n]|$)/y;
const QUOTE = /['"`]/y;
const NEXT_PART = /['"]|\\'/y;
const SHELL_ESCAPES: Record<string, string> = { n: '\n', r: '\r', '"': '"', '\\': '\\', $: '$', '`': '`', '\n': '' };

/** A `.env` file. Values are strings, nothing is expanded, and `__` in a name nests. */
export function parseEnv(source: SourceText): Json[] {
  const { text } = source;
  const entries = new FlatEntries(source, SPELLING);
  let at = 0;
  while (at < text.length) {
    const blanks = matchAt(BLANKS_AND_COMMENT, text, at)?.[0];
    if (blanks) {
      at += blanks.length;
      continue;
    }
    const [assignment = '', name] = matchAt(ASSIGNMENT, text, at) ?? [];
    if (name === undefined) at = skipLine(source, at);
    else {
      const { value, end } = readValue(source, name, at + assignment.length);
      entries.add(name, value, at);
      at = end;
    }
  }
  return [entries.nest()];
}

function skipLine(source: SourceText, at: number): number {
  const line = matchAt(REST_OF_LINE, source.text, at)?.[0] ?? '';
  const cause = 'expected NAME=value. Put a value of several lines in quotes.';
  // Without its markers, an unfinished merge would pass for a file that holds both sides.
  if (!source.isImported || /^(?:<{7}|={7}|>{7})/.test(line)) throw source.syntaxError(at, cause);
  source.warn(at, `${cause} The line is skipped, as dotenv skips it.`);
  return at + line.length;
}

/** Shells and the dotenv package read quotes differently. Where only one of them can read a value, that one counts. */
function readValue(source: SourceText, name: string, afterEquals: number): Reading {
  const { text } = source;
  const start = afterEquals + (matchAt(SPACES, text, afterEquals)?.[0].length ?? 0);
  if (!matchAt(QUOTE, text, start)) return unquoted(source, name, afterEquals);
  const shell = asShell(text, start);
  const dotenv = asDotenv(text, start);
  // Nobody writes '\'' for dotenv. It is how a shell script, and our own output, spell a single quote.
  if (shell && (shell.value === dotenv?.value || text.slice(start, shell.end).includes("'\\''"))) return shell;
  const takesShell = shell !== undefined && !source.isImported;
  if (shell) {
    const taken = takesShell ? 'a shell' : 'dotenv';
    source.warn(start, `shells and dotenv differ on the quoting of ${quote(name)}. It is read as ${taken} reads it.`);
  }
  if (takesShell) return shell;
  if (dotenv) return dotenv;
  const line = unquoted(source, name, afterEquals);
  if (line.value.length > 1 && line.value.at(-1) === line.value[0]) {
    return { ...line, value: withLineEnds(line.value.slice(1, -1), text[start]) };
  }
  source.warn(start, `no quote closes the value of ${quote(name)}, so the first is part of it, as it is to dotenv.`);
  return { ...line, value: withLineEnds(line.value, text[start]) };
}

function unquoted(source: SourceText, name: string, start: number): Reading {
  const line = matchAt(REST_OF_LINE, source.text, start)?.[0] ?? '';
  const value = line.replace(/\s#.*/s, '').trim();
  if (value.includes('#')) {
    source.warn(
      start,
      `${quote(name)} keeps its "#" and what follows, which dotenv would cut. Quote the value, or put a space before a comment.`,
    );
  }
  return { value, end: start + line.length };
}

/** Parts that touch are one value: that is how a single quote gets between single quotes. */
function asShell(text: string, start: number): Reading | undefined {
  let [value, at] = ['', start];
  do {
    if (text[at] === '\\') {
      value += "'";
      at += 2;
      continue;
    }
    const [from, mark] = [at + 1, text[at]];
    for (at++; text[at] !== mark; at += mark === '"' && text[at] === '\\' ? 2 : 1) {
      if (at >= text.length) return undefined;
    }
    const inner = text.slice(from, at++);
    value += mark === '"' ? inner.replace(/\\(.)/gs, (whole, letter: string) => SHELL_ESCAPES[letter] ?? whole) : inner;
  } while (matchAt(NEXT_PART, text, at));
  return matchAt(END_OF_VALUE, text, at) ? { value, end: at } : undefined;
}

/** A quote after a backslash may or may not close the value. The last one that ends a line does. */
function asDotenv(text: string, start: number): Reading | undefined {
  const mark = text.charAt(start);
  let close: number | undefined;
  for (let at = text.indexOf(mark, start + 1); at >= 0; at = text.indexOf(mark, at + 1)) {
    if (matchAt(END_OF_VALUE, text, at + 1)) close = at;
    if (text[at - 1] !== '\\') break;
  }
  return close === undefined ? undefined : { value: withLineEnds(text.slice(start + 1, close), mark), end: close + 1 };
}

function withLineEnds(value: string, mark: string | undefined): string {
  return mark === '"' ? value.replaceAll('\\n', '\n').replaceAll('\\r', '\r') : value;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}
