import JSON5 from 'json5';
import { type Json, type JsonObject, setOwn } from '../../base/json.js';
import { Problem } from '../../base/problem.js';
import { MAX_DEPTH, type Path, type SourceText } from '../source-text.js';
import { parseJson } from './json.js';
import { exactNumber } from './numbers.js';

/** JSON5. The JSON parser goes first, because it knows where each value is and how it was written. */
export function parseJson5(source: SourceText): Json[] {
  try {
    return parseJson(source);
  } catch (error) {
    if (!(error instanceof Problem) || error.code !== 'invalid_syntax') throw error;
    return [checked(parse(source, error), [], source)];
  }
}

function parse(source: SourceText, asJson: Problem): Json {
  try {
    return JSON5.parse(source.text);
  } catch (error) {
    const { lineNumber, columnNumber } = error as { lineNumber: number; columnNumber: number };
    // If both stop on one line, the JSON parser says more of the cause.
    if (asJson.fields.line === lineNumber) throw asJson;
    throw source.syntaxError(source.offsetOf(lineNumber, Math.max(columnNumber, 1)), 'this is not valid JSON5.');
  }
}

function checked(value: Json, path: Path, source: SourceText): Json {
  if (typeof value === 'number') return exactNumber(value, spellingOf(value, source), source, undefined, () => path);
  if (typeof value !== 'object' || value === null) return value;
  if (path.length >= MAX_DEPTH) throw source.tooDeep(undefined);
  if (Array.isArray(value)) return value.map((item, index) => checked(item, [...path, index], source));
  const object: JsonObject = {};
  for (const [key, child] of Object.entries(value)) setOwn(object, key, checked(child, [...path, key], source));
  return object;
}

/** The library rounds a long integer, so its digits are looked up in the text. */
function spellingOf(value: number, source: SourceText): string {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return String(value);
  const [only, ...others] = new Set(source.text.match(/-?\d{16,}/g)?.filter((digits) => Number(digits) === value));
  if (others.length === 0) return only ?? String(value);
  throw source.problem(undefined, 'two integers past 2^53 would be rounded to the same number. Put them in quotes.');
}
