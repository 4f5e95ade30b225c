import { getOwn, isObject, type Json, type JsonObject, setOwn } from '../../base/json.js';
import { quote } from '../../base/problem.js';
import type { SourceText } from '../source-text.js';

interface Line {
  text: string;
  offset: number;
  indent: number;
  /** The lines that continue its value. */
  more: string[];
}

const SEPARATOR = /=|:(?:\s|$)/;
const BARE_KEY = /^([\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*)(?:\s+[;#].*)?$/u;
/** Not a comparison such as `a>=1`, or a URL with a query. */
const PLAIN_ASSIGNMENT = /^(?:[^=<>!~?]+=(?!=)|[\p{L}\p{N}_. [\]-]+:(?:\s|$))/u;
const SECTION = /^\[([^\]]+)\]\s*(?:[;#]|$)/;

/** Each `[section]` is an object, values are strings, a key alone is `true`, and `key[]` lines make a list. */
export function parseIni(source: SourceText): Json[] {
  const root: JsonObject = {};
  let section = root;
  for (const line of linesOf(source)) {
    if (line.text.startsWith('[')) {
      section = openSection(root, line.text, line.offset, source);
      continue;
    }
    const [name, value] = settingOf(line, source);
    const key = name.replace(/\[\]$/, '');
    const earlier = getOwn(section, key);
    if (key !== name && Array.isArray(earlier)) earlier.push(value);
    else {
      if (earlier !== undefined) source.repeatedKey(line.offset, key);
      setOwn(section, key, key === name ? value : [value]);
    }
  }
  return [root];
}

function linesOf(source: SourceText): Line[] {
  const lines: Line[] = [];
  let next = 0;
  for (const raw of source.text.split('\n')) {
    const text = raw.trim();
    const indent = raw.indexOf(text);
    const line: Line = { text, indent, offset: next + indent, more: [] };
    next += raw.length + 1;
    if (/^(?:[;#]|$)/.test(text)) continue;
    const above = lines.at(-1);
    if (above && continues(above, line, source)) above.more.push(text);
    else lines.push(line);
  }
  return lines;
}

/** To Python's readers a deeper line continues a value. To most others, indentation means nothing. */
function continues(above: Line, line: Line, source: SourceText): boolean {
  const separator = above.text.search(SEPARATOR);
  if (line.indent <= above.indent || separator < 1 || above.text.startsWith('[')) return false;
  if (above.more.length > 0) return true;
  if (SECTION.test(line.text)) return false;
  const name = quote(above.text.slice(0, separator).trim());
  const isKey = separator < above.text.length - 1 && PLAIN_ASSIGNMENT.test(line.text);
  source.warn(
    line.offset,
    isKey
      ? `this indented line is read as a key. If it continues ${name}, start that value on a line of its own.`
      : `the indented lines from here on are read as the value of ${name}. If they are keys, do not indent them.`,
  );
  return !isKey;
}

function settingOf({ text, offset, more }: Line, source: SourceText): [name: string, value: string | true] {
  const bare = BARE_KEY.exec(text)?.[1];
  if (bare) return [bare, true];
  const separator = text.search(SEPARATOR);
  if (separator < 1) throw source.syntaxError(offset, 'expected "key = value" or "[section]".');
  const name = text.slice(0, separator).trim();
  const first = readValue(text.slice(separator + 1).trim(), name, offset, source);
  return [name, (first === '' ? more : [first, ...more]).join('\n')];
}

function openSection(root: JsonObject, line: string, offset: number, source: SourceText): JsonObject {
  const name = SECTION.exec(line)?.[1]?.trim();
  if (!name) throw source.problem(offset, 'expected a name and then "]", alone on the line.');
  const section = getOwn(root, name) ?? {};
  if (!isObject(section)) throw source.duplicateKey(offset, name);
  setOwn(root, name, section);
  return section;
}

function readValue(text: string, name: string, offset: number, source: SourceText): string {
  const quoted = /^(["'])(.*?)\1\s*(?:[;#].*)?$/s.exec(text);
  if (quoted) return quoted[2] ?? '';
  const comment = text.search(/^;|\s[;#]/);
  if (comment < 0) return text;
  // INI readers disagree on whether a comment may follow a value.
  source.warn(offset, `the end of ${quote(name)} is read as a comment. If it is part of the value, quote the value.`);
  return text.slice(0, comment).trimEnd();
}
