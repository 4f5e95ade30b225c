/** A value as it is typed into a row. */
import type { Json } from '../../base/json.js';
import { keysOf } from '../../base/pointer.js';
import { Problem, quote } from '../../base/problem.js';
import { parseJson } from '../../formats/parse/json.js';
import { SourceText } from '../../formats/source-text.js';
import { visible } from './wording.js';

export interface Typed {
  /** Stated and never guessed, so that the text `5` does not become a number unasked. */
  kind: 'text' | 'json';
  text: string;
}

const ONE_LINE = 80;

/** A text with a character that a field would hide or change, such as a carriage return, is given as JSON. */
export function typedOf(value: Json): Typed {
  const lines = (text: string): string[] => text.split('\n');
  if (typeof value === 'string' && lines(value).every((line) => visible(line) === line))
    return { kind: 'text', text: value };
  const compact = JSON.stringify(value);
  const text = compact.length > ONE_LINE ? JSON.stringify(value, null, 2) : compact;
  return { kind: 'json', text: lines(text).map(visible).join('\n') };
}

export function parseTyped({ kind, text }: Typed): Json {
  if (kind === 'text') return text;
  const [value] = parseJson(new SourceText(text, 'The value'));
  if (value === undefined) throw new Problem('invalid_area', 'The value is empty. For an empty text, choose Text.');
  return value;
}

export function parseKey(text: string): string[] {
  const keys = keysOf(text.trim());
  if (!keys.includes('')) return keys;
  throw new Problem('invalid_area', `${quote(text)} has an empty part. Write a key as db.host, or as /db/host.`);
}
