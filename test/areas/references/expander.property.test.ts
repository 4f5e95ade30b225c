// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { resolveArea } from '../../../src/areas/resolve.js';

const key = fc.constantFrom('a', 'b', 'c', 'd');
const keys = fc.oneof({ weight: 2, arbitrary: fc.tuple(key) }, fc.tuple(key, fc.constantFrom('a', 'b', '0')));
const reference = fc
  .tuple(keys, fc.boolean())
  .map(([path, dots]) => `\${${dots ? path.join('.') : `/${path.join('/')}`}}`);
const text = fc.array(fc.oneof(reference, fc.constantFrom('x', '$', '$${', '}', 'é')), { minLength: 1, maxLength: 3 });
const plain = fc.constantFrom(1, 2.5, true, 'text', '', null);
const leaf = fc.oneof(
  { weight: 3, arbitrary: plain },
  reference,
  text.map((parts) => parts.join('')),
);
const value = fc.oneof(
  { weight: 4, arbitrary: leaf },
  fc.array(leaf, { maxLength: 2 }),
  fc.dictionary(key, leaf, { maxKeys: 2, noNullPrototype: true }),
);
const layer = fc.record({
  config: fc.dictionary(key, value, { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
  expand: fc.boolean(),
  unset: fc.subarray(['/a', '/b/a'], { maxLength: 1 }),
});

/** So that most references lead somewhere. */
const LOWEST = { config: { a: 'A', b: { a: 1, b: false }, c: 3, d: 'D' }, unset: [] };

const isSection = (value) => value?.constructor === Object;
const mapLeaves = (value, each) => {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, each));
  if (!isSection(value)) return each(value);
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, mapLeaves(item, each)]));
};

/** Recursive, with no cache. A string to be expanded is a `String` object. Throws "bad" or "dangling". */
function naive(layers, mode, isTemplate) {
  const lay = (lower, upper) => {
    for (const [name, item] of Object.entries(upper)) {
      lower[name] = mode === 'deep' && isSection(item) && isSection(lower[name]) ? lay(lower[name], item) : item;
    }
    return lower;
  };
  const root = {};
  for (const { config, expand, unset } of layers.toReversed()) {
    if (unset[0] === '/a') delete root.a;
    if (unset[0] === '/b/a' && isSection(root.b)) delete root.b.a;
    lay(
      root,
      mapLeaves(config, (item) => (expand && typeof item === 'string' ? new String(item) : item)),
    );
  }
  const DANGLING = Symbol();
  const hasDangling = (item) =>
    item === DANGLING || (typeof item === 'object' && Object.values(item ?? {}).some(hasDangling));
  const expandAll = (item, trail) =>
    mapLeaves(item, (each) => (each instanceof String ? expandOne(each, trail) : each));
  const lookUp = (name, trail) => {
    let item = root;
    for (const step of name.startsWith('/') ? name.slice(1).split('/') : name.split('.')) {
      if (item instanceof String) {
        item = expandOne(item, trail);
        if (item === DANGLING) return DANGLING;
      }
      if (!(isSection(item) || Array.isArray(item)) || !Object.hasOwn(item, step)) return DANGLING;
      item = item[step];
    }
    const found = expandAll(item, trail);
    return hasDangling(found) ? DANGLING : found;
  };
  const expandOne = (written, trail) => {
    if (trail.includes(written)) throw new Error('bad');
    const parts = [];
    for (let rest = String(written); rest !== ''; ) {
      const end = rest.startsWith('$${') ? 3 : rest.startsWith('${') ? rest.indexOf('}') + 1 : 1;
      if (end === 0) throw new Error('bad');
      const part = rest.slice(0, end);
      parts.push(part === '$${' ? '${' : end > 1 ? lookUp(part.slice(2, -1), [...trail, written]) : part);
      rest = rest.slice(end);
    }
    if (parts.length === 1) return parts[0];
    if (parts.some((part) => typeof part === 'object')) throw new Error('bad');
    return parts.includes(DANGLING) ? DANGLING : parts.join('');
  };
  return mapLeaves(root, (item) => {
    const found = item instanceof String ? expandOne(item, []) : item;
    if (found === DANGLING && !isTemplate) throw new Error('dangling');
    return found === DANGLING ? String(item) : found;
  });
}

it.each(['deep', 'classic'])('expands as a naive expander does (%s)', async (mode) => {
  const seen = { expanded: 0, bad: 0, dangling: 0 };
  await fc.assert(
    fc.asyncProperty(fc.array(layer, { minLength: 1, maxLength: 3 }), fc.boolean(), async (fields, template) => {
      const layers = [...fields, LOWEST].map((each, at) => ({
        ...each,
        area: `l${at}`,
        extend: `l${at + 1}`,
        template,
      }));
      const before = JSON.stringify(layers);
      const actual = await resolveArea(layers, mode).catch((error) => error.code);
      let expected = 'bad_reference';
      try {
        expected = naive(layers, mode, template);
        const unexpanded = await resolveArea(
          layers.map((each) => ({ ...each, expand: false })),
          mode,
        );
        if (JSON.stringify(expected) !== JSON.stringify(unexpanded)) seen.expanded++;
      } catch (error) {
        if (!(error.message in seen)) throw error;
        seen[error.message]++;
      }
      expect(actual).toEqual(expected);
      expect(JSON.stringify(layers)).toBe(before);
    }),
    { seed: 15, numRuns: 4000 },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(150);
});
