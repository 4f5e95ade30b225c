import type { Problem } from '../../base/problem.js';
import type { SourceText } from '../source-text.js';

export type Token = '{' | '}' | '[' | ']' | ',' | ':' | 'word' | 'string' | 'number' | 'end';

const BLANK = /[ \t\r\n]+|\/\/[^\r\n]*/y;
const WORD = /(?:true|false|null)(?![^ \t\r\n{}[\]":,/])/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?/iy;
const UNFINISHED_NUMBER = /-?(?:0|[1-9]\d*)(?:\.(?!\d)|(?:\.\d+)?e(?![-+]?\d))/iy;
/** Bounded, since each repeat of a group takes stack. */
const IN_STRING = /(?:[ !#-[\]-\uffff]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}){0,1000}/y;

/**
 * The tokens of a JSON text, with its comments as blanks. jsonc-parser's scanner builds blanks and escaped strings a
 * character at a time, which takes thirty times their size in memory.
 */
export class JsonTokens {
  readonly #source: SourceText;
  /** Where the last token begins. */
  offset = 0;
  #end = 0;

  constructor(source: SourceText) {
    this.#source = source;
  }

  next(): Token | 'blank' {
    const { text } = this.#source;
    this.offset = this.#end;
    const first = text[this.offset];
    if (first === undefined) return 'end';
    if (first === '"') return this.#string();
    if ('{}[],:'.includes(first)) {
      this.#end++;
      return first as Token;
    }
    if (this.#take(BLANK)) return 'blank';
    if (this.#take(UNFINISHED_NUMBER)) throw this.unexpected('expected more digits in this number');
    if (this.#take(NUMBER)) return 'number';
    if (this.#take(WORD)) return 'word';
    if (!text.startsWith('/*', this.offset)) throw this.unexpected('expected a value, or a key in double quotes');
    const close = text.indexOf('*/', this.offset + 2);
    if (close < 0) throw this.unexpected('expected "*/" to end this comment');
    this.#end = close + 2;
    return 'blank';
  }

  get text(): string {
    return this.#source.text.slice(this.offset, this.#end);
  }

  unexpected(cause: string): Problem {
    const found = this.#source.text.slice(this.offset, this.offset + 10);
    return this.#source.syntaxError(this.offset, `${otherSyntax(found) ?? cause}.`);
  }

  #string(): Token {
    const { text } = this.#source;
    this.#end++;
    while (text[this.#end] !== '"') {
      if (!this.#take(IN_STRING)) throw this.unexpected(stringFault(text.slice(this.#end, this.#end + 2)));
    }
    this.#end++;
    return 'string';
  }

  /** Moves past `pattern`, if it matches any text here. */
  #take(pattern: RegExp): boolean {
    pattern.lastIndex = this.#end;
    if (!pattern.test(this.#source.text) || pattern.lastIndex === this.#end) return false;
    this.#end = pattern.lastIndex;
    return true;
  }
}

function stringFault(found: string): string {
  if (/^(?:\\?$|[\r\n])/.test(found)) return 'expected a closing quote on the same line';
  if (found === '\\u') return 'expected four hex digits after \\u in this string. Write a backslash as \\\\';
  if (found.startsWith('\\')) return 'this string has an unknown escape. Write a backslash as \\\\';
  return 'this string holds a tab or another control character. Write it as an escape, such as \\t';
}

/** What JavaScript, Python or a word processor would write in this place. */
function otherSyntax(found: string): string | undefined {
  if (/^['‘’“”„]/.test(found)) return 'expected a straight double quote ("), not a single or curly one';
  if (/^(?:NaN|Infinity|-Infinity)\b/.test(found)) return 'JSON holds only finite numbers. Put this one in quotes';
  return undefined;
}
