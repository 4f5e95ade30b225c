import fc from 'fast-check';
import { load } from 'js-yaml';
import { expect, test } from 'vitest';
import { Document, visit } from 'yaml';
import { editYaml } from '../../../src/formats/edit/yaml.js';
import { parseDocuments } from '../../../src/formats/parse/parse.js';

const parse = (text) => parseDocuments(text, { format: 'yaml', source: 'a.yaml' });

const { object } = fc.letrec((tie) => ({
  object: fc.dictionary(fc.constantFrom('a', 'b', 'c', 'k: #'), tie('value'), { maxKeys: 4, noNullPrototype: true }),
  list: fc.array(tie('value'), { maxLength: 3 }),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(1, 2, 'x', "it's # x", 'two\nlines\n', '', '007', null, true),
    tie('list'),
    tie('object'),
  ),
}));

/** The value in a mixture of styles, with comments, and with aliases for the parts that repeat. */
function laidOut(value, choices) {
  const chance = (one) => choices.next().value % one === 0;
  const seen = new Map();
  const shared = JSON.parse(JSON.stringify(value), (_, part) => {
    const text = JSON.stringify(part);
    if (!seen.has(text)) seen.set(text, part);
    return seen.get(text);
  });
  const document = new Document(shared);
  visit(document, {
    Collection(_, node) {
      node.flow = chance(4) || node.items.length === 0;
    },
    Scalar(key, node) {
      if (key === 'key') return;
      if (chance(3)) node.comment = ' note';
      if (chance(8)) node.spaceBefore = typeof key === 'number';
    },
  });
  return document.toString({ indent: chance(2) ? 2 : 4, indentSeq: chance(2), nullStr: chance(2) ? '~' : 'null' });
}

test('gives the new value, whatever the layout, and changes nothing for an equal one', async () => {
  await fc.assert(
    fc.asyncProperty(object, object, fc.infiniteStream(fc.nat()), async (before, other, choices) => {
      const text = laidOut(before, choices);
      const after = choices.next().value % 2 ? other : { ...before, ...other };
      const edited = editYaml(text, await parse(text), [after]);
      expect(await parse(edited).catch(String), `${text}\n${edited}`).toEqual([after]);
      expect(editYaml(text, await parse(text), [before])).toBe(text);
    }),
    { seed: 11, numRuns: 1500 },
  );
});

test.each([
  [
    'a value',
    'a:    1   # one\n\n\nb: {x: 1,y: 2}\n',
    { a: 2, b: { x: 1, y: 3 } },
    'a:    2   # one\n\n\nb: {x: 1,y: 3}\n',
  ],
  ['quotes', 'a: \'x\'\nb: "x"\nc: x', { a: 'y', b: 'y', c: '5' }, 'a: \'y\'\nb: "y"\nc: "5"'],
  [
    'a new key',
    'a:\n    x: 1 # x\n# b\nb: 1\n',
    { b: 1, a: { y: 2, x: 1 } },
    'a:\n    x: 1 # x\n    "y": 2\n# b\nb: 1\n',
  ],
  ['the first key', 'a: 1\n# b\nb: 1\n', { b: 1 }, '# b\nb: 1\n'],
  ['a value that becomes a section', 'a: 1 # a\nb: 1\n', { a: { x: 1 }, b: 1 }, 'a: # a\n  x: 1\nb: 1\n'],
  ['a section that becomes a value', 'a: # a\n  x: 1\nb: 1\n', { a: 1, b: 1 }, 'a: 1 # a\nb: 1\n'],
  ['a bare key', 'a: # a\nb:\nc:\n', { a: 1, b: { x: 1 }, c: null }, 'a: 1 # a\nb:\n  x: 1\nc:\n'],
  ['a tagged value', 'a: !!str 5\n', { a: 5 }, 'a: 5\n'],
  ['a list', 'a:\n- p # p\n- q # q\n- r # r\n', { a: ['p', 'r'] }, 'a:\n- p # p\n- r # r\n'],
  [
    'the start of a list',
    'a:\n  - p # p\nb: [p]\n',
    { a: ['o', 'p'], b: ['o', 'p'] },
    'a:\n  - o\n  - p # p\nb: [o, p]\n',
  ],
  ['an anchor alone', 'a: &n 1\nb: *n\n', { a: 2, b: 1 }, 'a: &n 2\nb: 1\n'],
  ['an anchor with its alias', 'a: &n 1\nb: *n\n', { a: 2, b: 2 }, 'a: &n 2\nb: *n\n'],
  [
    'a merged key',
    'a: &n {p: 1}\nb:\n  <<: *n\n',
    { a: { p: 1 }, b: { p: 2 } },
    'a: &n {p: 1}\nb:\n  <<: *n\n  p: 2\n',
  ],
  [
    'a merge that must go',
    'a: &n {p: 1, q: 1}\nb:\n  <<: *n\n',
    { a: { p: 1, q: 1 }, b: { q: 1 } },
    'a: &n {p: 1, q: 1}\nb:\n  q: 1\n',
  ],
])('changes %s and nothing else', async (_, text, after, expected) => {
  expect(editYaml(text, await parse(text), [after])).toBe(expected);
  expect(await parse(expected)).toEqual([after]);
  if (!text.includes('<<')) expect(load(expected)).toEqual(after);
});
