/** A JSON Schema's pattern is in JavaScript's syntax. It runs on RE2, which matches in linear time. */
import { RE2JS } from 're2js';
import { quote } from '../../base/problem.js';

const PIECE = /\\[pP]\{[^}]*\}|\\.|\[\^?\]?|\]/gs;
const LAST_CODE_POINT = 0x10ffff;

/** By the escape that names the property. Unicode has a fixed number of those. */
const knownRanges = new Map<string, string>();

export function compilePattern(pattern: string): { test(text: string): boolean; toString(): string } {
  const compiled = compile(pattern) ?? compile(spelledOut(pattern));
  if (compiled) return { test: (text) => compiled.matcher(text).find(), toString: () => pattern };
  throw new Error(`the pattern ${quote(pattern)} ${faultOf(pattern)}`);
}

function compile(pattern: string): RE2JS | undefined {
  try {
    return RE2JS.compile(RE2JS.translateRegExp(pattern));
  } catch {
    return undefined;
  }
}

/** RE2 knows few of JavaScript's names for Unicode properties, and no `[\b]`. Both can be written as code points. */
function spelledOut(pattern: string): string {
  let inClass = false;
  return pattern.replace(PIECE, (piece) => {
    if (!piece.startsWith('\\')) inClass = !piece.endsWith(']');
    if (piece === '\\b' && inClass) return '\\x08';
    if (!/^\\p\{/i.test(piece) || compile(piece) || !inJavaScript(piece)) return piece;
    return inClass ? rangesOf(piece) : `[${rangesOf(piece)}]`;
  });
}

function rangesOf(property: string): string {
  let ranges = knownRanges.get(property);
  if (ranges !== undefined) return ranges;
  const matcher = new RegExp(property, 'u');
  const has = (point: number): boolean => point <= LAST_CODE_POINT && matcher.test(String.fromCodePoint(point));
  ranges = '';
  for (let point = 0; point <= LAST_CODE_POINT; point++) {
    if (!has(point)) continue;
    const first = point;
    while (has(point + 1)) point++;
    ranges += `\\x{${first.toString(16)}}-\\x{${point.toString(16)}}`;
  }
  knownRanges.set(property, ranges);
  return ranges;
}

function inJavaScript(pattern: string): boolean {
  try {
    return Boolean(new RegExp(pattern, 'u'));
  } catch {
    return false;
  }
}

function faultOf(pattern: string): string {
  const unknown = pattern.match(PIECE)?.find((piece) => /^\\p\{/i.test(piece) && !compile(spelledOut(piece)));
  if (unknown) return `names ${quote(unknown)}, which is not a Unicode property`;
  if (!inJavaScript(pattern)) return 'is not a valid regular expression';
  return 'is not valid RE2, which has no lookaround, no backreferences and no repeat count past 1000';
}
