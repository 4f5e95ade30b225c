import type { JsonObject } from '../../base/json.js';
import { flatten, propertyName } from './flatten.js';

const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r', '\f': '\\f' };

/** Plain ASCII, since Java reads these files as Latin-1 or as UTF-8 depending on the call. */
export function* propertyLines(config: JsonObject): Generator<string> {
  for (const [name, { value }] of flatten(config, propertyName)) {
    // Spring binds an empty value to null or to an empty list.
    const text = typeof value === 'object' ? '' : String(value);
    yield `${toAscii(name).replace(/[ =:#!]/g, '\\$&')}=${toAscii(text).replace(/^ /, '\\ ')}\n`;
  }
}

function toAscii(text: string): string {
  return text.replace(
    /\\|[^ -~]/g,
    (found) => ESCAPES[found] ?? `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
