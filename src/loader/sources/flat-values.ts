/** What variables and flags share: names that spell paths, and text that may stand for other types. */
import type { Json, JsonObject } from '../../base/json.js';
import { toPointer } from '../../base/pointer.js';
import { quote } from '../../base/problem.js';
import { type Notation, nest } from '../../formats/parse/nest.js';
import { type Extras, type Named, withExtras } from '../extras.js';
import { layOver } from '../flat-names.js';
import type { Values } from '../source.js';
import { copyValues, isPlain, kindOf } from '../values.js';

export interface Pair {
  key: string;
  value: unknown;
}

export interface FlatOptions {
  /** What nests a name. */
  separator?: string | RegExp | false | undefined;
  /** Turns `true` and `false` in any letter case, `null`, numbers and JSON into what they spell. */
  parseValues?: boolean | undefined;
  /** Changes each name and value before it is nested and parsed. Give back nothing to drop it. */
  transform?: ((pair: Pair) => Pair | false | null | undefined) | undefined;
}

export const FLAT_OPTIONS = ['separator', 'parseValues', 'transform'] as const;

export interface FlatEntry {
  value: unknown;
  path: string[];
  /** The path if colons do not nest. */
  whole?: string[];
}

/** Whatever the separator was, a name that cannot nest stays under a dotted key, which `get` still finds. */
const DOTTED: Notation = { key: (piece) => piece.slice(1), item: (index) => `.${index}` };

export function toEntries(pairs: Pair[], options: FlatOptions, usualSplit: (key: string) => string[]): FlatEntry[] {
  const { parseValues, transform } = options;
  return pairs.flatMap((given) => {
    const pair = transform ? checked(transform({ ...given }), given.key) : given;
    if (!pair) return [];
    return { ...pathsOf(pair.key, options, usualSplit), value: parseValues ? parseValue(pair.value) : pair.value };
  });
}

/** A colon nests along with any separator, as it does in nconf and .NET. */
export function pathsOf(
  key: string,
  { separator }: FlatOptions,
  usualSplit: (key: string) => string[],
): Omit<FlatEntry, 'value'> {
  if (separator !== undefined && !separator) return { path: [key] };
  const unlessEmpty = (pieces: string[], whole: string): string[] => (pieces.includes('') ? [whole] : pieces);
  const whole = unlessEmpty(separator ? key.split(separator) : usualSplit(key), key);
  const path = whole.flatMap((piece) => unlessEmpty(piece.split(':'), piece));
  return path.length > whole.length ? { path, whole } : { path };
}

function checked(result: unknown, name: string): Pair | undefined {
  if (!result) return undefined;
  if (typeof (result as Partial<Pair>).key === 'string') return result as Pair;
  const gave = isPlain(result) ? 'an object with no text in "key"' : kindOf(result);
  throw new Error(`"transform" gave ${gave} for ${quote(name)}. Return { key, value }, or nothing to drop the pair.`);
}

/** Text becomes a number only when nothing of its spelling is lost, so `007`, `1.10` and long ids stay text. */
export function parseValue(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(parseValue);
  if (typeof value !== 'string') return value;
  if (printsBack(value)) return Number(value);
  // .NET, Python and PowerShell write `False`, and cmd leaves a space after it. As text, either would be truthy.
  if (/^\s*(?:true|false)\s*$/i.test(value)) return value.trim().toLowerCase() === 'true';
  if (!/^(?:null$|[[{])/.test(value)) return value;
  const keepText = (token: string): string => (token.startsWith('"') || printsBack(token) ? token : `"${token}"`);
  try {
    JSON.parse(value);
    return JSON.parse(value.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, keepText));
  } catch {
    return value;
  }
}

function printsBack(text: string): boolean {
  return Number.isFinite(Number(text)) && String(Number(text)) === text;
}

/** Of two entries with one path, the later wins. */
export function nestPaths(entries: FlatEntry[], warn?: (message: string) => void): Values {
  const { values, names } = nested(entries, warn);
  const withColons: Extras['withColons'] = (isWhole) => {
    const chosen = entries.map((entry) =>
      entry.whole && isWhole(entry.whole, entry.path) ? { ...entry, path: entry.whole } : entry,
    );
    if (chosen.every((entry, index) => entry === entries[index])) return undefined;
    const again = nested(chosen);
    return { ...again, values: copyValues(again.values) };
  };
  return withExtras(values, { names, withColons });
}

function nested(entries: FlatEntry[], warn?: (message: string) => void): Named {
  const last = new Map(entries.map((entry) => [toPointer(entry.path), entry]));
  // One name may give a whole object or list as JSON, and a longer one a value in it.
  const isInside = ({ path }: FlatEntry): boolean => {
    const holder = path.map((_, depth) => last.get(toPointer(path.slice(0, depth)))).find(Boolean)?.value;
    return isPlain(holder) || Array.isArray(holder);
  };
  const inner = [...last.values()].filter(isInside);
  const outer = [...last.values()].filter((entry) => !inner.includes(entry));
  const values = tree(outer);
  const names = tree(outer.map(({ path }) => ({ path, value: null })));
  return { values: inner.length > 0 ? layOver(values, nested(inner, warn), warn) : values, names };
}

function tree(entries: FlatEntry[]): JsonObject {
  const pieced = entries.map(({ path, value }) => ({
    pieces: path.map((step, depth) => (depth === 0 ? step : `.${step}`)),
    value: value as Json,
  }));
  return nest(pieced, DOTTED);
}
