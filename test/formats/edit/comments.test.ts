import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { editJson } from '../../../src/formats/edit/json.js';
import { editYaml } from '../../../src/formats/edit/yaml.js';
import { parseDocuments } from '../../../src/formats/parse/parse.js';
import { workspace } from '../../cli/workspace.js';

const parse = async (text, format) => (await parseDocuments(text, { format, source: 'a' }))[0];

async function edited(text, after, format) {
  const before = await parse(text, format);
  const result = format === 'json' ? editJson(text, before, after) : editYaml(text, [before], [after]);
  expect(await parse(result, format).catch(String), `${text}\n${result}`).toEqual(after);
  return result;
}

/** Each row is a text, its new value, and the new text. `⏎` is a line end. */
function holds(format, rows) {
  test.each(rows)('%s', async (_, text, after, expected) => {
    expect(await edited(text.replaceAll('⏎', '\n'), after, format)).toBe(expected.replaceAll('⏎', '\n'));
  });
}

describe('in JSON', () => {
  const LIST = '[ // all⏎  // above c⏎  "c", // C⏎  "a", /* A */⏎  "b" // B⏎  // end⏎]';
  holds('json', [
    ['an item is removed', LIST, ['c', 'b'], '[ // all⏎  // above c⏎  "c", // C⏎  "b" // B⏎  // end⏎]'],
    ['the first and last are removed', LIST, ['a'], '[ // all⏎  "a" /* A */⏎  // end⏎]'],
    ['all are removed', LIST, [], '[ // all⏎  // end⏎]'],
    [
      'a list is sorted',
      LIST,
      ['a', 'b', 'c'],
      '[ // all⏎  "a", /* A */⏎  "b", // B⏎  // above c⏎  "c" // C⏎  // end⏎]',
    ],
    [
      'items are put in',
      '[⏎  1, // one⏎  3 // three⏎]',
      [0, 1, 2, 3, 4],
      '[⏎  0,⏎  1, // one⏎  2,⏎  3, // three⏎  4⏎]',
    ],
    ['one goes and another comes', '[⏎  1, // one⏎  2 // two⏎]', [2, 3], '[⏎  2, // two⏎  3⏎]'],
    ['a value changes', '[⏎  1, // least⏎  2 // most⏎]', [1, 5], '[⏎  1, // least⏎  5 // most⏎]'],
    ['one of two equal items goes', '[⏎1, // a⏎2,⏎1, // b⏎3⏎]', [3, 2, 1], '[⏎3,⏎2,⏎1 // b⏎]'],
    ['a key is removed', '{⏎  "legacy": true, // remove after March⏎  "n": 1⏎}', { n: 1 }, '{⏎  "n": 1⏎}'],
    [
      'its comment has two lines',
      '{⏎  "a": 1, // one⏎          // two⏎  // N⏎  "n": 1⏎}',
      { n: 1 },
      '{⏎  // N⏎  "n": 1⏎}',
    ],
    [
      'a comment stands apart',
      '{⏎  "a": 1,⏎⏎  // Mail⏎⏎  // B⏎  "b": 2,⏎  "c": 3⏎}',
      { a: 1, c: 3 },
      '{⏎  "a": 1,⏎⏎  // Mail⏎⏎  "c": 3⏎}',
    ],
    ['there is a trailing comma', '[⏎  2, // two⏎  1,⏎]', [1, 2], '[⏎  1,⏎  2, // two⏎]'],
    [
      'the list is on one line',
      '[2 /* two */, 1 /* one */]',
      [1, 2, { a: [3, 4] }],
      '[1 /* one */, 2 /* two */, {"a": [3, 4]}]',
    ],
    ['a line comment comes before the bracket', '[1, // one⏎ 2]', [2, 1], '[2,⏎ 1 // one⏎ ]'],
    ['an empty list is filled', '[ // none yet⏎]', [1], '[ // none yet⏎  1⏎]'],
    ['lines end in CRLF', '[\r⏎  2, // two\r⏎  1\r⏎]', [1, 2, 3], '[\r⏎  1,\r⏎  2, // two\r⏎  3\r⏎]'],
  ]);
});

describe('in YAML', () => {
  const LIST = 'l: # all⏎  # above c⏎  - c # C⏎  - a # A⏎  - b⏎  # end⏎';
  holds('yaml', [
    ['a list is sorted', LIST, { l: ['a', 'b', 'c'] }, 'l: # all⏎  - a # A⏎  - b⏎  # above c⏎  - c # C⏎  # end⏎'],
    ['the first and last are removed', LIST, { l: ['a'] }, 'l: # all⏎  - a # A⏎  # end⏎'],
    ['a key is removed', 'a: 1⏎# old⏎b: 2 # B⏎  # more⏎# C⏎c: 3⏎', { a: 1, c: 3 }, 'a: 1⏎# C⏎c: 3⏎'],
    ['the comment heads the file', '# schema⏎a: 1⏎b: 2⏎', { b: 2 }, '# schema⏎b: 2⏎'],
    ['a comment stands apart', 'a: 1⏎⏎# Mail⏎⏎b: 2⏎c: 3⏎', { a: 1, c: 3 }, 'a: 1⏎⏎# Mail⏎⏎c: 3⏎'],
    ['the key beside a dash is removed', '- a: 1 # A⏎  b: 2 # B⏎', [{ b: 2 }], '- b: 2 # B⏎'],
    [
      'objects are moved and edited at once',
      '- name: b # B⏎  port: 1⏎  # tls: on⏎- name: a # A⏎  port: 2⏎',
      [
        { name: 'a', port: 1 },
        { name: 'b', port: 2 },
      ],
      '- name: a # A⏎  port: 1⏎- name: b # B⏎  port: 2⏎  # tls: on⏎',
    ],
    ['a list in a list is sorted', '- - 2 # two⏎  - 1 # one⏎', [[1, 2]], '- - 1 # one⏎  - 2 # two⏎'],
    ['a list in brackets is sorted', 'l: [⏎  b, # B⏎  a # A⏎]⏎', { l: ['a', 'b'] }, 'l: [⏎  a, # A⏎  b # B⏎]⏎'],
    ['a text of several lines moves', '- | # B⏎  # b⏎- a # A', ['a', '# b\n'], '- a # A⏎- | # B⏎  # b'],
    ['an alias moves above its anchor', '- &x 1 # X⏎- k: *x # K⏎', [{ k: 1 }, 1], '- k: 1 # K⏎- &x 1 # X⏎'],
    ['a map has no brackets', '[a: 1, b]', ['b', { a: 1, c: 2 }], '[b, { a: 1, c: 2 }]'],
  ]);
});

/**
 * A tree in which every entry has a name of its own. A leaf's value is its name; a list or a section holds its name as
 * a leaf that no edit removes.
 */
const shape = fc.letrec((tie) => ({
  node: fc.oneof({ maxDepth: 3 }, fc.constant(undefined), tie('branch')),
  branch: fc.record({ isList: fc.boolean(), children: fc.array(tie('node'), { maxLength: 4 }) }),
})).branch;

function named(node, next, pick) {
  const own = { name: `n${next()}`, above: pick(3) === 0, beside: pick(2) === 0 };
  if (!node) return own;
  const children = [{ name: `${own.name}id`, stays: true }, ...node.children.map((each) => named(each, next, pick))];
  return { ...own, isList: node.isList, isFlow: pick(4) === 0, children };
}

/** In each list, either entries go or others come: both in one place would be a change of value. */
function changed(node, next, pick) {
  if (!node.children) return node;
  const removes = pick(2) === 0;
  const left = node.children.filter(({ stays }) => stays || !removes || pick(3) > 0);
  const children = left.map((child) => changed(child, next, pick));
  while (!removes && pick(2) === 0) children.splice(pick(children.length + 1), 0, { name: `n${next()}` });
  for (let moves = node.isList ? pick(3) : 0; moves > 0; moves--)
    children.splice(pick(children.length), 0, ...children.splice(pick(children.length), 1));
  return { ...node, children };
}

function plain({ name, isList, children }) {
  if (!children) return name;
  return isList ? children.map(plain) : Object.fromEntries(children.map((child) => [child.name, plain(child)]));
}

function bracketed(node, indent, mark) {
  if (!node.children) return `"${node.name}"`;
  const inner = `${indent}  `;
  const lines = node.children.map((child, at) => {
    const above = child.above ? `${inner}${mark} above ${child.name}\n` : '';
    const comma = at < node.children.length - 1 ? ',' : '';
    const beside = child.beside ? ` ${mark} beside ${child.name}` : '';
    return `${above}${inner}${node.isList ? '' : `"${child.name}": `}${bracketed(child, inner, mark)}${comma}${beside}\n`;
  });
  return `${node.isList ? '[' : '{'}\n${lines.join('')}${indent}${node.isList ? ']' : '}'}`;
}

function block(node, indent) {
  const lines = node.children.map((child) => {
    const start = `${child.above ? `${indent}# above ${child.name}\n` : ''}${indent}${node.isList ? '-' : `"${child.name}":`}`;
    const beside = child.beside ? ` # beside ${child.name}` : '';
    if (child.children && !child.isFlow) return `${start}${beside}\n${block(child, `${indent}  `)}`;
    return `${start} ${bracketed(child, `${indent}  `, '#')}${beside}\n`;
  });
  return lines.join('');
}

/** A section keeps the order of its keys, and gets new ones at its end. */
function inFileOrder(node, old) {
  if (!node.children) return node;
  const former = (child) => old.children.find(({ name }) => name === child.name);
  const order = node.isList ? node.children : node.children.toSorted((a, b) => !former(a) - !former(b));
  return { ...node, children: order.map((child) => inFileOrder(child, former(child))) };
}

test.each([
  ['json', (tree) => bracketed(tree, '', '//')],
  ['yaml', (tree) => `---\n${block(tree, '')}`],
])('an edit of %s gives the text that the new tree would be written as', async (format, write) => {
  const property = fc.asyncProperty(shape, fc.infiniteStream(fc.noBias(fc.nat())), async (node, choices) => {
    let count = 0;
    const [next, pick] = [() => count++, (of) => choices.next().value % of];
    const root = (tree) => ({ children: [{ ...tree, above: false }] });
    const before = named(node, next, pick);
    const after = inFileOrder(changed(before, next, pick), before);
    const result = await edited(write(root(before)), plain(root(after)), format);
    // New YAML is written without quotes.
    expect(result.replaceAll('"', '')).toBe(write(root(after)).replaceAll('"', ''));
  });
  await fc.assert(property, { seed: 21, numRuns: 500 });
});

test.each([
  [
    'a.jsonc',
    '{"config": {⏎  "legacy": true, // remove after March⏎  "hosts": [⏎    "c", // C⏎    "b", // B⏎    "a" // A⏎  ]⏎}}',
    '{"config": {⏎  "hosts": [⏎    "a", // A⏎    "c" // C⏎  ]⏎}}',
  ],
  [
    'a.yaml',
    'config:⏎  # remove after March⏎  legacy: true⏎  hosts:⏎  - c # C⏎  - b # B⏎  - a # A⏎',
    'config:⏎  hosts:⏎  - a # A⏎  - c # C⏎',
  ],
])('`export` keeps each comment of %s with its value', async (name, text, expected) => {
  const { cwd, ok, run, service } = await workspace({ [`areas/${name}`]: text.replaceAll('⏎', '\r\n') });
  await ok('apply areas --yes');
  await service.ok('PATCH', '/areas/a', { legacy: null, hosts: ['a', 'c'] });
  expect((await run('export areas')).stderr).not.toContain('warning');
  expect(readFileSync(join(cwd, 'areas', name), 'utf8')).toBe(expected.replaceAll('⏎', '\r\n'));
});

test('comments that are set apart stay, when tens of thousands of items between them go', async () => {
  const comments = Array.from({ length: 40_000 }, (_, at) => `  // ${at}\n\n`);
  const text = `[\n${comments.map((comment) => `${comment}  0,\n`).join('')}  1\n]`;
  expect((await edited(text, [1], 'json')) === `[\n${comments.join('')}  1\n]`).toBe(true);
});
