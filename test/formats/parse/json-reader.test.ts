import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { expect, it } from 'vitest';
import { parseJson } from '../../../src/formats/parse/json.js';
import { SourceText } from '../../../src/formats/source-text.js';

const read = (text) => parseJson(new SourceText(text, 'text'));

it('gives what JSON.parse gives', () => {
  const values = fc
    .jsonValue()
    .map((value) =>
      JSON.stringify(value, (_, each) => (Math.abs(each) > 2 ** 52 && typeof each === 'number' ? 1 : each), 1),
    );
  fc.assert(
    fc.property(values, (text) => void expect(read(text)).toEqual([JSON.parse(text)])),
    { seed: 11, numRuns: 500 },
  );
});

it("accepts just the texts that jsonc-parser's own grammar does", () => {
  const pieces = fc.constantFrom(...'{}[],:10-.e" \n', '"s"', 'null', '//c\n', '/*c*/', '/*', '{"a":', '[1,', '"\\q"');
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 7 }), (tokens) => {
      const text = tokens.join('');
      const errors = [];
      const value = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
      if (errors.length > 0) expect(() => read(text)).toThrow(/^text, line/);
      else expect(read(text)).toEqual(value === undefined ? [] : [value]);
    }),
    { seed: 11, numRuns: 5000 },
  );
});
