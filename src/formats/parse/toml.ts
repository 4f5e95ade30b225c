import { parse, TomlDate, TomlError } from 'smol-toml';
import { type Json, type JsonObject, setOwn } from '../../base/json.js';
import type { Problem } from '../../base/problem.js';
import { describePath, MAX_DEPTH, type Path, type SourceText } from '../source-text.js';
import { exactNumber } from './numbers.js';

/** Dates and times become ISO 8601 strings. */
export function parseToml(source: SourceText): Json[] {
  try {
    return [toJson(parse(source.text, { integersAsBigInt: 'asNeeded', maxDepth: MAX_DEPTH }), [], source)];
  } catch (error) {
    throw error instanceof TomlError ? describe(error, source) : error;
  }
}

function toJson(value: unknown, path: Path, source: SourceText): Json {
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number' || typeof value === 'bigint') {
    return exactNumber(Number(value), String(value), source, undefined, () => path);
  }
  if (value instanceof TomlDate) {
    const iso = value.toISOString();
    const milliseconds = /:\d\d\.\d{3}/.exec(iso)?.[0];
    if (milliseconds && new RegExp(`${milliseconds}0*[1-9]`).test(source.text)) {
      source.warn(undefined, `${describePath(path)} is cut to milliseconds. Put it in quotes to keep every digit.`);
    }
    return iso.replace('.000', '');
  }
  if (path.length >= MAX_DEPTH) throw source.tooDeep(undefined);
  if (Array.isArray(value)) return value.map((item, index) => toJson(item, [...path, index], source));
  const table: JsonObject = {};
  for (const [key, child] of Object.entries(value as object)) setOwn(table, key, toJson(child, [...path, key], source));
  return table;
}

function describe(error: TomlError, source: SourceText): Problem {
  const offset = source.offsetOf(error.line, error.column);
  // The lines after the first quote the file.
  const cause = error.message.replace(/^Invalid TOML document: |\n.*/gs, '');
  if (cause.includes('nested')) return source.tooDeep(offset);
  if (!cause.includes('redefine')) return source.syntaxError(offset, `${cause}.`);
  const key = /^(?:"[^"\n]*"|'[^'\n]*'|[^=\]\n])*/.exec(source.text.slice(offset, offset + 1000))?.[0] ?? '';
  return source.duplicateKey(offset, key.trim());
}
