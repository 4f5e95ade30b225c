import { expect, test } from 'vitest';
import { readAreaDocuments } from '../../../src/formats/area-files/area-files.js';

const read = (...documents) => readAreaDocuments(documents, { source: 'shop.yaml', name: 'shop' });

test.each([
  ['an area with no name', [{ config: { a: 1 } }], ['shop']],
  ['an empty area', [{ $schema: 'area.schema.json' }], ['shop']],
  ['an area with its own name', [{ area: 'other' }], ['other']],
  ['an area whose config looks like an area', [{ config: { config: {} }, schema: {} }], ['shop']],
  ['a list', [[{ area: 'a' }, { area: 'b' }]], ['a', 'b']],
  ['a map', [{ $schema: 'x', a: { config: {} }, constructor: { extend: 'a' } }], ['a', 'constructor']],
  ['a map with an area named like a field', [{ config: { config: {} }, b: { extend: 'config' } }], ['config', 'b']],
  ['several documents', [{ area: 'a' }, [{ area: 'b' }], { c: {} }], ['a', 'b', 'c']],
])('%s', (_, documents, names) => {
  expect(read(...documents).map(({ area }) => area)).toEqual(names);
});

test.each([
  [[{ extends: 'base', config: {} }], /^shop\.yaml: .*did you mean extend/],
  [[{ extends: 'base' }], /did you mean extend/],
  [[{ port: 80 }], /Values belong under "config"/],
  [[[{ area: 'a' }, { config: {} }]], /^shop\.yaml, item 2: .*"area" field is missing/],
  [[{ area: 'a' }, { config: {} }], /^shop\.yaml, document 2: .*"area" field is missing/],
  [[{ a: { area: 'b' } }], /"area" field says "b"/],
  [['text'], /must be an object/],
])('%j is refused with its place', (documents, message) => {
  expect(() => read(...documents)).toThrow(message);
});

test('a field with nothing after its colon is one that is not there', () => {
  const bare = { description: null, extend: null, config: null, unset: null, schema: null, template: null };
  for (const document of [bare, [{ area: 'a', ...bare }], { a: bare }]) {
    expect(readAreaDocuments([document], { source: 'f', name: 'a' })).toEqual([{ area: 'a', config: {} }]);
  }
});
