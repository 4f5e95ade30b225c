import { describePath, type Path, type SourceText } from '../source-text.js';

const LAST_EXACT = 2 ** 53;

/** From here up JSON writes numbers with an exponent, so one that came in that form is stored in it. */
const FIRST_EXPONENT = 1e21;

/** The number that is written as `text`. If `value` cannot stand for it, an import keeps the text and others throw. */
export function exactNumber(
  value: number,
  text: string,
  source: SourceText,
  offset: number | undefined,
  path: () => Path,
): number | string {
  const fault = faultOf(value, text);
  if (!fault) return value;
  const subject = `${describePath(path())} ${fault}`;
  if (!source.isImported) throw source.problem(offset, `${subject}. Put it in quotes to keep it as it is written.`);
  source.warn(offset, `${subject}. It is kept as text.`);
  return text;
}

function faultOf(value: number, text: string): string | undefined {
  const size = Math.abs(value);
  if (size > 0 && size < LAST_EXACT) return undefined;
  if (size === 0) return /^[^e]*[1-9]/i.test(text) ? 'is too small for a number, and would become 0' : undefined;
  if (!Number.isFinite(value)) return 'is not a finite number, which JSON cannot hold';
  if (size === LAST_EXACT && text === String(value)) return undefined;
  if (size >= FIRST_EXPONENT && /^[-+]?[\d.]{1,18}e/i.test(text)) return undefined;
  return 'is an integer past 2^53, which could be rounded';
}
