import type { Json } from '../../base/json.js';
import { quote } from '../../base/problem.js';
import type { SourceText } from '../source-text.js';
import { FlatEntries, type Spelling } from './nest.js';

const SPELLING: Spelling = {
  split: (name) => {
    const pieces = name.match(/(?:^|\.)[^.[\]]+|\[[^[\]]+\]/g) ?? [];
    return pieces.join('') === name && name !== '' ? [...pieces] : [name];
  },
  key: (piece) => piece.replace(/^\./, ''),
  item: (index) => `[${index}]`,
};

const ESCAPES: Record<string, string> = { t: '\t', n: '\n', r: '\r', f: '\f' };
const DOCUMENT_BREAK = /^[#!]---\s*$/;

/** Java's `.properties`. Values are strings, `a.b[0]` nests, and `#---` starts a new document, as in Spring Boot. */
export function parseProperties(source: SourceText): Json[] {
  let entries = new FlatEntries(source, SPELLING);
  const documents = [entries];
  for (const { text, offset } of logicalLines(source)) {
    if (DOCUMENT_BREAK.test(text)) {
      entries = new FlatEntries(source, SPELLING);
      documents.push(entries);
      continue;
    }
    const [name, value] = propertyOf(text, offset, source);
    if (source.dialect !== 'spring' || !name.endsWith('[]')) entries.add(name, value, offset);
    else {
      // Spring Boot's short form of a list.
      for (const [index, item] of value.split(',').entries()) {
        entries.add(`${name.slice(0, -2)}[${index}]`, item.trimStart(), offset);
      }
    }
  }
  return documents.map((document) => document.nest());
}

/** Each line with those that continue it. Blanks and comments are left out, apart from a break between documents. */
export function* logicalLines(source: SourceText): Generator<{ text: string; offset: number }> {
  let [next, offset, pending] = [0, 0, ''];
  for (const line of [...source.text.split(/[\r\n]/), '']) {
    const text = line.replace(/^[ \t\f]+/, '');
    if (pending === '') offset = next + line.length - text.length;
    next += line.length + 1;
    if (pending === '' && !/^[^#!]/.test(text) && !DOCUMENT_BREAK.test(line)) continue;
    if (continues(text)) pending += text.slice(0, -1);
    else {
      yield { text: pending + text, offset };
      pending = '';
    }
  }
}

export function propertyOf(line: string, offset: number, source: SourceText): [name: string, value: string] {
  const [name, value] = splitLine(line);
  if (/^(["']).*\1$/.test(value)) {
    source.warn(offset, `the quotes around ${quote(name)} are part of its value, as they are to Java.`);
  }
  return [decodeEscapes(name, offset, source), decodeEscapes(value, offset, source)];
}

function continues(line: string): boolean {
  let backslashes = 0;
  while (line[line.length - 1 - backslashes] === '\\') backslashes++;
  return backslashes % 2 === 1;
}

function splitLine(line: string): [name: string, value: string] {
  let end = 0;
  while (end < line.length && !'=: \t\f'.includes(line.charAt(end))) end += line[end] === '\\' ? 2 : 1;
  return [line.slice(0, end), line.slice(end).replace(/^[ \t\f]*[=:]?[ \t\f]*/, '')];
}

function decodeEscapes(text: string, offset: number, source: SourceText): string {
  return text.replace(/\\(u[\da-fA-F]{4}|.)/gs, (_, code: string) => {
    if (code === 'u') throw source.problem(offset, 'expected four hex digits after \\u. Write a backslash as \\\\.');
    return code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code);
  });
}
