import { type Problem, quote } from '../../base/problem.js';
import { SourceText } from '../source-text.js';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32';

/** UTF-32 comes first, because its little-endian mark begins with that of UTF-16. */
const MARKS: [Encoding, number[]][] = [
  ['utf-32', [0xff, 0xfe, 0, 0]],
  ['utf-32', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** For a caller whose user can name a code page. */
export interface CodePage {
  encoding?: string | undefined;
  /** With no `encoding`, bytes that are not UTF-8 are ISO-8859-1, as they are in Java's properties files. */
  orLatin1?: boolean;
  warn?: ((message: string) => void) | undefined;
}

const NAME_IT = `name its code page with --encoding, or with "encoding" in the loader`;

/** Decodes UTF-8 or UTF-16, without the byte-order mark. A code page cannot be told from its bytes, so it must be named. */
export function decodeText(bytes: Uint8Array, source: string, codePage?: CodePage): string {
  const text = decode(bytes, source, codePage);
  const nul = text.indexOf('\0');
  if (nul < 0) return text;
  throw new SourceText(text, source).problem(
    nul,
    'found a NUL character, so this is not text, or it mixes UTF-8 with UTF-16 (as ">>" in Windows PowerShell does). Save it as UTF-8.',
  );
}

function decode(bytes: Uint8Array, source: string, codePage: CodePage | undefined): string {
  const { encoding: named, orLatin1, warn } = codePage ?? {};
  const whole = new SourceText('', source, warn);
  const given = named === undefined ? undefined : knownEncoding(named, whole);
  const found = detectEncoding(bytes);
  if (found === 'utf-32') throw whole.problem(undefined, 'the text is UTF-32. Save it as UTF-8.');
  const unicode = strictly(bytes, found);
  if (found !== 'utf-8') {
    if (unicode !== undefined) return unicode;
    throw whole.problem(undefined, 'the text starts as UTF-16 but is cut short or damaged. Save it again as UTF-8.');
  }
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  if (given && given !== 'utf-8' && !hasMark) {
    // One code page is named for a whole folder, in which the newer files are often UTF-8.
    if (unicode !== undefined && unicode.length < bytes.length) {
      whole.warn(undefined, `the text is valid UTF-8, so it is read as that and not as ${given}.`);
      return unicode;
    }
    const text = strictly(bytes, given);
    if (text !== undefined) return text;
    throw whole.problem(undefined, `the text is not valid ${given}. Name another encoding, or save it as UTF-8.`);
  }
  if (unicode !== undefined) return unicode;
  if (!orLatin1 || given || hasMark) throw notUtf8(bytes, source, codePage !== undefined && !hasMark);
  whole.warn(undefined, `the text is not UTF-8, so it is read as ISO-8859-1, as Java does. If it is not, ${NAME_IT}.`);
  // TextDecoder takes this name for Windows-1252.
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
}

function knownEncoding(name: string, whole: SourceText): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    const cause = `${quote(String(name))} is not a known encoding. Give one such as windows-1252, iso-8859-2 or shift_jis.`;
    throw whole.problem(undefined, cause);
  }
}

function strictly(bytes: Uint8Array, encoding: string): string | undefined {
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    // Some releases of Node read Windows-1252 as ISO-8859-1, and so lose "€", unless it comes as a stream.
    return encoding === 'utf-8' ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

function detectEncoding(bytes: Uint8Array): Encoding {
  const marked = MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));
  if (marked) return marked[0];
  // Config starts with an ASCII character, so without a mark the zero bytes give the width and order.
  const [a, b, c, d] = bytes;
  if (b === 0 && c === 0 && (a === 0) !== (d === 0)) return 'utf-32';
  if (a && b === 0) return 'utf-16le';
  return a === 0 && b ? 'utf-16be' : 'utf-8';
}

function notUtf8(bytes: Uint8Array, source: string, canName: boolean): Problem {
  // A lenient round trip first differs from the input at, or just inside, the first bad sequence.
  const lenient = new TextEncoder().encode(new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes));
  const bad = bytes.findIndex((byte, index) => byte !== lenient[index]);
  const before = new TextDecoder().decode(bad < 0 ? bytes : bytes.subarray(0, bad), { stream: true });
  return new SourceText(before, source).problem(
    before.length,
    `the text is not valid UTF-8. It may be in Windows-1252 ("ANSI") or another code page. Save it as UTF-8${canName ? `, or ${NAME_IT}` : ''}.`,
  );
}
