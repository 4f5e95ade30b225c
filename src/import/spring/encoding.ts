/** Spring Boot reads a `.properties` file as ISO-8859-1, whatever it was saved in. */
import { type ParseOptions, sourceTextOf } from '../../formats/parse/parse.js';
import { logicalLines, propertyOf } from '../../formats/parse/properties.js';

/** The keys that Spring Boot garbles. The import keeps what was written, since nobody means `KÃ¶ln`. */
export function garbledKeys(bytes: Uint8Array, options: ParseOptions): string[] {
  const quietly = { ...options, warn: () => {} };
  const source = sourceTextOf(bytes, quietly);
  const asSpring = sourceTextOf(Buffer.from(bytes).toString('latin1'), quietly);
  const alike = new Set([...logicalLines(asSpring)].map(({ text }) => text));
  return [...logicalLines(source)]
    .filter(({ text }) => !alike.has(text) && !/^[#!]/.test(text))
    .map(({ text, offset }) => propertyOf(text, offset, source)[0]);
}
