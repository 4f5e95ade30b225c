/** Tells a slip of the fingers from a name that is only similar. In doubt it is no slip: a false warning costs trust. */

/** Words that are one letter apart and mean different things, and that the other rules would take for slips. */
const PAIRS = new Set([
  ...'amqp ftp grpc http imap ldap mqtt redis rtmp rtsp smtp'.split(' ').map((scheme) => `${scheme}/${scheme}s`),
  ...'cache/cached chart/chat contact/contract content/context country/county mssql/mysql read/ready sasl/ssl stage/state'.split(
    ' ',
  ),
]);
const KEYBOARD = ['qwertyuiop', 'asdfghjkl', 'zxcvbnm'];
/** From this length on, one wrong letter hardly ever makes another word. */
const LONG_WORD = 6;
const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?[^\p{Lu}\p{Nd}\s._:/-]+|\p{Nd}+/gu;

export interface Spelling {
  words: string[];
  /** In lower case, with nothing between the words. */
  letters: string;
  numbers: string;
}

export function spellingOf(key: string): Spelling {
  const words = (key.match(WORD) ?? []).map((word) => word.toLowerCase());
  return { words, letters: words.join(''), numbers: String(key.match(/\p{Nd}+/gu)) };
}

/** True if `typed` is `meant` in another case, with other separators, or with a letter missing, added, swapped or wrong. */
export function isSlip(typed: Spelling, meant: Spelling): boolean {
  const [longer, shorter] = typed.letters.length >= meant.letters.length ? [typed, meant] : [meant, typed];
  const [a, b] = [longer.letters, shorter.letters];
  // A number tells one of a series from the next.
  if (a.length - b.length > 1 || b.length < 2 || typed.numbers !== meant.numbers) return false;
  if (a === b) return true;
  let at = 0;
  while (a[at] === b[at]) at++;
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
  if (!isSwap && a.slice(at + 1) !== b.slice(a.length === b.length ? at + 1 : at)) return false;

  const { word, offset } = wordAt(longer, at);
  const pair = [word, wordAt(shorter, at - offset).word].sort().join('/');
  if (PAIRS.has(pair) || (pair === 'poll/pool' && longer.words.length > 1)) return false;
  if (isSwap) return word.length >= 3;
  // Another first letter mostly makes another word: `mode` and `node`, `sync` and `async`.
  if (offset === 0) return word.length > LONG_WORD;
  if (a.length !== b.length) return word.length >= 4;
  // `servera` and `serverb` are a series too.
  if (offset === word.length - 1 && /^[a-d]{2}$/.test(a.charAt(at) + b.charAt(at))) return false;
  return word.length >= LONG_WORD || (word.length >= 4 && areNeighbours(a.charAt(at), b.charAt(at)));
}

function wordAt({ words }: Spelling, at: number): { word: string; offset: number } {
  let offset = at;
  for (const word of words) {
    if (offset < word.length) return { word, offset };
    offset -= word.length;
  }
  return { word: '', offset };
}

function areNeighbours(one: string, other: string): boolean {
  const [[rowA, columnA], [rowB, columnB]] = [placeOf(one), placeOf(other)];
  return Math.abs(rowA - rowB) <= 1 && Math.abs(columnA - columnB) <= 1;
}

/** Each row of keys begins about half a key further to the right. */
function placeOf(letter: string): [row: number, column: number] {
  const row = KEYBOARD.findIndex((keys) => keys.includes(letter));
  return [row < 0 ? Number.NaN : row, (KEYBOARD[row]?.indexOf(letter) ?? 0) + row / 2];
}
