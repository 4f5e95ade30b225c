import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { expect, it } from 'vitest';
import { editJson } from '../../../src/formats/edit/json.js';

const { object } = fc.letrec((tie) => ({
  object: fc.dictionary(fc.constantFrom('a', 'b', 'c', '"', '//'), tie('value'), { maxKeys: 4, noNullPrototype: true }),
  list: fc.array(tie('value'), { maxLength: 4 }),
  value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(1, 'x, /* y */', null), tie('list'), tie('object')),
}));

/** The value with something drawn from `gaps` between every two tokens, and some trailing commas. */
function laidOut(value, gaps) {
  const gap = () => gaps.next().value;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const properties = Object.entries(value).map(
    ([key, child]) => `${gap()}${isList ? '' : `${JSON.stringify(key)}:`}${laidOut(child, gaps)}${gap()}`,
  );
  const inside = `${properties.join(',')}${properties.length > 0 && gap() === '' ? ',' : ''}${gap()}`;
  return isList ? `[${inside}]` : `{${inside}}`;
}

const gaps = fc.infiniteStream(
  fc.constantFrom('', ' ', '\n  ', '\r\n', '\n\n', '\n// note\n\n', ' // note, }\n', '/* note */'),
);

it('gives the new value, whatever the layout', () => {
  fc.assert(
    fc.property(object, object, gaps, (before, after, gaps) => {
      const text = laidOut(before, gaps);
      const errors = [];
      const edited = editJson(text, before, after);
      expect([parse(edited, errors, { allowTrailingComma: true }), errors]).toEqual([after, []]);
      expect(editJson(text, before, structuredClone(before))).toBe(text);
    }),
    { seed: 11, numRuns: 1500 },
  );
});

it('keeps the indentation, and leaves no empty line or stray comma', () => {
  const text = '{\n    // first\n    "a": 1,\n    "b": { "x": 1 }, // second\n    "c": 3\n}\n';
  const before = { a: 1, b: { x: 1 }, c: 3 };
  expect(editJson(text, before, { a: 1, b: { x: 2 } })).toBe(
    '{\n    // first\n    "a": 1,\n    "b": { "x": 2 } // second\n}\n',
  );
  expect(editJson(text, before, { b: { x: 1 }, c: 3, d: [1] })).toBe(
    '{\n    "b": { "x": 1 }, // second\n    "c": 3,\n    "d": [\n      1\n    ]\n}\n',
  );
});
