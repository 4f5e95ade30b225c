import type { Scalar } from 'yaml';
import type { Json } from '../../base/json.js';
import { type Dialect, describePath, type Path, type SourceText } from '../source-text.js';
import { exactNumber } from './numbers.js';

/** Spellings that a number would lose, and that mostly mean text: 007, +4512345678, and 1234e56 as a commit id. */
const IDENTIFIER = /^(?:-?0\d+|\+\d+|\d{2,}e\d+)$/;
/** 2.10 may be a version, and 0.50 a ratio. */
const TRAILING_ZERO = /^\d+\.\d+0$/;

export function scalarValue(node: Scalar.Parsed, source: SourceText, path: Path): Json {
  const { source: text, tag, type, range } = node;
  const [offset] = range;
  const warn = (cause: string): void => source.warn(offset, `${describePath(path)} ${cause}`, path);
  if (type === 'PLAIN' && /^[\w.-]*:\u00a0|^-?\u00a0/.test(text)) {
    throw source.problem(offset, 'found a no-break space where YAML needs a plain one. Replace it.');
  }
  const isBare = type === 'PLAIN' && !tag;
  if (isBare && text.startsWith('@') && source.dialect !== 'spring') {
    warn('is kept as text. If a build fills it in, set the value here instead.');
  }
  const value = isBare && source.dialect === 'spring' && node.value !== null ? springValue(text) : node.value;
  if (typeof value === 'boolean' && typeof node.value === 'string') {
    warn(`is read as ${value}, as Spring reads it. If it is text, put it in quotes.`);
  }
  if (typeof value !== 'number') return typeof value === 'boolean' || value === null ? value : String(value);
  if (!tag && isMeantAsText(text, source.dialect)) {
    warn('is kept as text, since a number would lose its spelling. Put it in quotes, or write a plain number.');
    return text;
  }
  const exact = exactNumber(value, text, source, offset, () => path);
  if (!tag && exact === value && text.replace('.0e', 'e') !== String(value)) {
    warn('is read as a number, which is spelled differently. If it is text, put it in quotes.');
  }
  return exact;
}

/** An import gives what the app had. Every YAML reader takes 0.50 for a number, but they differ on 007. */
function isMeantAsText(text: string, dialect: Dialect | undefined): boolean {
  if (dialect === 'spring' || dialect === 'node-config') return false;
  return IDENTIFIER.test(text) || (dialect !== 'import' && TRAILING_ZERO.test(text));
}

/** Spring reads YAML 1.1 as SnakeYAML does, and leaves dates as text. */
function springValue(text: string): boolean | number | string {
  if (/^(?:yes|Yes|YES|true|True|TRUE|on|On|ON)$/.test(text)) return true;
  if (/^(?:no|No|NO|false|False|FALSE|off|Off|OFF)$/.test(text)) return false;
  const size = unsignedNumber(text.replace(/^[-+]/, ''));
  if (Number.isNaN(size)) return text;
  return text.startsWith('-') ? 0 - size : size;
}

function unsignedNumber(text: string): number {
  const digits = text.replaceAll('_', '');
  if (/^0_*[0-7][0-7_]*$/.test(text)) return Number.parseInt(digits, 8);
  if (/^(?:0|[1-9][\d_]*|0b[01_]+|0x[\da-fA-F_]+)$/.test(text)) return Number(digits);
  if (/^(?:\d[\d_]*\.[\d_]*|\.[\d_]+|\d[\d_]*(?=[eE]))(?:[eE][-+]?\d+)?$/.test(text)) return Number(digits);
  if (/^(?:[1-9][\d_]*(?::[0-5]?\d)+|\d[\d_]*(?::[0-5]?\d)+\.[\d_]*)$/.test(text)) {
    return digits.split(':').reduce((sum, part) => sum * 60 + Number(part), 0);
  }
  return /^\.(?:inf|Inf|INF)$/.test(text) ? Number.POSITIVE_INFINITY : Number.NaN;
}
