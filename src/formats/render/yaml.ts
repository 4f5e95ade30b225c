import type { Json, JsonObject } from '../../base/json.js';
import { hasChildren } from './flatten.js';

/** Starts with a letter, so that no YAML version reads it as a number, a date or an indicator. */
const PLAIN = /^[\p{L}/][\p{L}\p{M}\p{N}_./@:+= -]*$/u;
const NOT_PLAIN = /^(?:y|n|yes|no|on|off|true|false|null|e[-+]?\d+)$|: |[: ]$/i;
const UNPRINTABLE = /[\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]/g;
const LONGEST_IMPLICIT_KEY = 1000;

/**
 * Block-style YAML that YAML 1.1 and 1.2 readers take to be the same values.
 * The yaml library writes for one version at a time, and leaves characters bare that 1.1 reads as line breaks.
 */
export function yamlLines(config: JsonObject): Iterable<string> {
  return block(config, '', '');
}

/** `lead` is what introduces the value, and so stands in place of the first line's indent. */
function* block(value: Json, lead: string, indent: string): Generator<string> {
  if (!hasChildren(value)) return yield `${lead}${scalar(value)}\n`;
  const inner = `${indent}  `;
  let start = lead;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const child = (value as JsonObject)[key] as Json;
    const intro = typeof key === 'number' ? '- ' : `${keyText(key, indent)}:${hasChildren(child) ? `\n${inner}` : ' '}`;
    yield* block(child, start + intro, inner);
    start = indent;
  }
}

function keyText(key: string, indent: string): string {
  const text = scalar(key);
  return text.length > LONGEST_IMPLICIT_KEY ? `? ${text}\n${indent}` : text;
}

function scalar(value: Json): string {
  // YAML 1.1 takes an exponent only after a decimal point.
  if (typeof value === 'number') return JSON.stringify(value).replace(/^(-?\d)e/, '$1.0e');
  if (typeof value === 'string' && PLAIN.test(value) && !NOT_PLAIN.test(value)) return value;
  return JSON.stringify(value).replace(
    UNPRINTABLE,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
