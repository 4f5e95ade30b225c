import { invalidParam } from '../../base/problem.js';

/** Selects the key that is `text`, or every key that begins with it. */
export interface KeyPattern {
  text: string;
  isPrefix: boolean;
  /** Selects in its place, where the text may have been meant in more than one way. */
  readings?: RegExp;
}

/** Each is tried on every key. App Configuration itself takes five. */
const MAX_PATTERNS = 32;

/** Reads `a,b*`. A backslash makes the next character plain. */
export function parseKeyFilter(filter: string): KeyPattern[] {
  const refuse = (wanted: string): Error => invalidParam('key', filter, wanted);
  let pattern: KeyPattern = { text: '', isPrefix: false };
  const patterns = [pattern];
  for (const [token] of filter.matchAll(/\\.|./gsu)) {
    if (token === ',') {
      pattern = { text: '', isPrefix: false };
      patterns.push(pattern);
    } else if (pattern.isPrefix || token === '\\') {
      throw refuse('keys or prefixes such as "db:*", with a backslash before a "*", "," or "\\" that is part of one');
    } else if (token === '*') pattern.isPrefix = true;
    else pattern.text += token.replace(/^\\/, '');
  }
  if (patterns.length > MAX_PATTERNS) throw refuse(`a list within the limit of ${MAX_PATTERNS} keys`);
  return patterns;
}

export function selects(patterns: readonly KeyPattern[], key: string): boolean {
  return patterns.some(
    ({ text, isPrefix, readings }) => readings?.test(key) ?? (isPrefix ? key.startsWith(text) : key === text),
  );
}
