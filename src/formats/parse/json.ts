/**
 * JSON with comments and trailing commas. `JSON.parse` would refuse some texts without a position, accept others with a
 * loss, and hold the process for as long as a large one takes.
 */
import { type Json, type JsonObject, setOwn } from '../../base/json.js';
import { MAX_DEPTH, type Progress, type SourceText } from '../source-text.js';
import { JsonTokens, type Token } from './json-tokens.js';
import { exactNumber } from './numbers.js';

const TOKENS_A_STEP = 4000;

export function parseJson(source: SourceText): Json[] {
  const reader = new Reader(source);
  reader.read(Number.POSITIVE_INFINITY);
  return reader.documents;
}

export async function parseJsonInSteps(source: SourceText, progress?: Progress): Promise<Json[]> {
  const reader = new Reader(source);
  for (let more = true; more; await progress?.(reader.values)) more = reader.read(TOKENS_A_STEP);
  return reader.documents;
}

/** An array or object that has begun. */
interface Open {
  value: Json[] | JsonObject;
  closer: ']' | '}';
  /** An object's keys so far, and where each is. */
  keys: string[];
  offsets: number[];
}

class Reader {
  readonly documents: Json[] = [];
  values = 0;
  readonly #source: SourceText;
  readonly #tokens: JsonTokens;
  readonly #open: Open[] = [];
  /** An `item` is a value in a list, or a key; in its place the list or object may end. */
  #wanted: 'item' | 'colon' | 'value' | 'comma' = 'value';

  constructor(source: SourceText) {
    this.#source = source;
    this.#tokens = new JsonTokens(source);
  }

  /** Reads up to `count` tokens. False at the end of the text. */
  read(count: number): boolean {
    for (let left = count; left > 0; left--) {
      const token = this.#tokens.next();
      if (token === 'blank') continue;
      const open = this.#open.at(-1);
      if (open) this.#within(open, token);
      else if (token === 'end') return false;
      else if (this.values === 0) this.#value(token);
      else throw this.#tokens.unexpected('expected the end of the text after one JSON value');
    }
    return true;
  }

  #within(open: Open, token: Token): void {
    const wanted = this.#wanted;
    if (wanted === 'colon') {
      if (token !== ':') throw this.#tokens.unexpected('expected ":" after the key');
      this.#wanted = 'value';
    } else if (wanted === 'value') {
      this.#value(token);
    } else if (token === open.closer) {
      this.#open.pop();
      this.#wanted = 'comma';
    } else if (token === 'end') {
      throw this.#tokens.unexpected(`expected "${open.closer}"`);
    } else if (wanted === 'comma') {
      if (token !== ',') throw this.#tokens.unexpected('expected "," before this');
      this.#wanted = 'item';
    } else if (open.closer === ']' || token === ',') {
      this.#value(token);
    } else {
      this.#key(open, token);
    }
  }

  #key({ value, keys, offsets }: Open, token: Token): void {
    if (token !== 'string') throw this.#tokens.unexpected('expected a key in double quotes');
    const { offset, text } = this.#tokens;
    const key: string = JSON.parse(text);
    if (Object.hasOwn(value, key)) {
      this.#source.repeatedKey(offset, key, offsets[keys.lastIndexOf(key)], this.#source.isImported);
    }
    keys.push(key);
    offsets.push(offset);
    this.#wanted = 'colon';
  }

  #value(token: Token): void {
    const value = token === '{' ? {} : token === '[' ? [] : this.#scalar(token);
    const parent = this.#open.at(-1);
    if (!parent) this.documents.push(value);
    else if (Array.isArray(parent.value)) parent.value.push(value);
    else setOwn(parent.value, parent.keys.at(-1) ?? '', value);
    this.values++;
    this.#wanted = 'comma';
    if (typeof value !== 'object' || value === null) return;
    const depth = this.#open.push({ value, closer: token === '{' ? '}' : ']', keys: [], offsets: [] });
    if (depth > MAX_DEPTH) throw this.#source.tooDeep(this.#tokens.offset);
    this.#wanted = 'item';
  }

  #scalar(token: Token): Json {
    const { offset, text } = this.#tokens;
    // A string is parsed and not sliced, so that one which is kept does not keep the whole text.
    if (token === 'string' || token === 'word') return JSON.parse(text);
    if (token !== 'number') throw this.#tokens.unexpected('expected a value');
    const path = (): (string | number)[] =>
      this.#open.map(({ value, keys }, depth, { length }) =>
        Array.isArray(value) ? value.length - (depth < length - 1 ? 1 : 0) : (keys.at(-1) ?? ''),
      );
    return exactNumber(Number(text), text, this.#source, offset, path);
  }
}
