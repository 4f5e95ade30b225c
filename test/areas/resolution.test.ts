import { describe, expect, it } from 'vitest';
import { diff } from '../../src/areas/diff.js';
import { explain } from '../../src/areas/explain/explain.js';
import { Layering } from '../../src/areas/layers.js';
import { mergePatch, resolveLayers } from '../../src/areas/merge.js';

const layersOf = (graph, names, mode = 'deep') => new Layering((name) => graph[name], mode).of(...[names].flat());
const configs = (...list) => list.map((config) => ({ config }));

describe('layers', () => {
  const diamond = { base: [], orders: ['base'], prod: ['base'], x: ['orders', 'prod'] };

  it('puts each parent before its own ancestors, in listed order', () => {
    expect(layersOf({ a: [], b: ['a'], c: [], d: ['b', 'c'] }, 'd')).toEqual(['d', 'b', 'a', 'c']);
  });

  it('puts a shared ancestor last, so that it hides nothing', () => {
    expect(layersOf(diamond, 'x')).toEqual(['x', 'orders', 'prod', 'base']);
  });

  it('keeps a direct parent at its listed place', () => {
    const graph = { s1: [], s2: ['s1'], s3: ['s2'], s4: ['s1', 's2', 's3'] };
    expect(layersOf(graph, 's4')).toEqual(['s4', 's1', 's2', 's3']);
  });

  it('keeps a repeat at its first place in classic mode', () => {
    expect(layersOf(diamond, 'x', 'classic')).toEqual(['x', 'orders', 'base', 'prod']);
  });

  it('orders a list of names as the parents of a nameless area', () => {
    expect(layersOf(diamond, ['prod', 'orders'])).toEqual(['prod', 'orders', 'base']);
  });

  it('names the path of a cycle, without the areas that only lead to it', () => {
    expect(() => layersOf({ top: ['a'], a: ['b'], b: ['a'] }, 'top')).toThrow(/^a -> b -> a is a cycle/);
  });

  it('takes 128 layers and refuses 129, deep or wide', () => {
    const chain = Object.fromEntries(Array.from({ length: 20_000 }, (_, n) => [`n${n}`, n ? [`n${n - 1}`] : []]));
    expect(layersOf(chain, 'n127')).toHaveLength(128);
    expect(() => layersOf(chain, 'n128')).toThrow('limit of 128 layers');
    expect(() => layersOf(chain, 'n19999')).toThrow('limit of 128 layers');
    const roots = Array.from({ length: 128 }, (_, n) => `r${n}`);
    const wide = { ...Object.fromEntries(roots.map((name) => [name, []])), fits: roots.slice(1), over: roots };
    expect(layersOf(wide, 'fits')).toHaveLength(128);
    expect(() => layersOf(wide, 'over')).toThrow('limit of 128 layers');
  });

  it('walks a ladder of diamonds once, not once for each of its 2^60 paths', () => {
    const ladder = { l0: [], r0: [] };
    for (let n = 1; n <= 60; n++) ladder[`l${n}`] = ladder[`r${n}`] = [`l${n - 1}`, `r${n - 1}`];
    expect(layersOf(ladder, 'l60')).toHaveLength(121);
  });
});

describe('merge', () => {
  it.each([
    ['merges objects key by key', { a: { y: 2 } }, { a: { x: 1, y: 1 } }, { a: { x: 1, y: 2 } }],
    ['lets null replace an object', { a: null }, { a: { x: 1 } }, { a: null }],
    ['replaces an array whole', { l: [{ n: 9 }] }, { l: [{ n: 1 }, { n: 2 }] }, { l: [{ n: 9 }] }],
    ['lets an object replace a scalar', { a: { x: 1 } }, { a: 5 }, { a: { x: 1 } }],
    ['lets falsy values win', { a: 0, b: '', c: false }, { a: 3, b: 'eu', c: true }, { a: 0, b: '', c: false }],
    ['gives a dot in a key no meaning', { 'a.b': 2 }, { a: { b: 1 } }, { a: { b: 1 }, 'a.b': 2 }],
  ])('%s', (_, upper, lower, result) => {
    expect(resolveLayers(configs(upper, lower))).toEqual(result);
  });

  it('replaces top-level keys whole in classic mode', () => {
    expect(resolveLayers(configs({ a: { y: 2 } }, { a: { x: 1 }, b: 1 }), 'classic')).toEqual({ a: { y: 2 }, b: 1 });
  });

  it('hides unset paths below a layer, but not in it or above it', () => {
    const lower = { config: { a: { x: 1, y: 1 }, 'k/~': 1, list: [1, 2], own: 1, above: 1 } };
    const middle = { config: { own: 2 }, unset: ['/a/x', '/k~1~0', '/list/0', '/no/such', '/own', '/above'] };
    const before = structuredClone(lower);
    expect(resolveLayers([{ config: { above: 3 } }, middle, lower])).toEqual({
      a: { y: 1 },
      list: [1, 2],
      own: 2,
      above: 3,
    });
    expect(lower).toEqual(before);
  });

  it.each(['deep', 'classic'])('treats the names of Object.prototype as data in %s mode', (mode) => {
    const text = '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}},"toString":1}';
    const layers = [{ config: JSON.parse(text), unset: ['/__proto__/valueOf'] }, { config: JSON.parse(text) }];
    expect(JSON.stringify(resolveLayers(layers, mode))).toBe(text);
    expect(JSON.stringify(mergePatch({}, JSON.parse(text)))).toBe(text);
    expect({}.polluted).toBeUndefined();
  });

  it('removes a key for a null in a merge patch, at any depth but inside an array', () => {
    expect(mergePatch({ a: { x: 1, y: 1 }, b: 1 }, { a: { x: null }, b: { c: null }, l: [null] })).toEqual({
      a: { y: 1 },
      b: {},
      l: [null],
    });
  });
});

it('explains each value with its layer and what it overrides', () => {
  const layers = [
    { area: 'app', config: { db: { pool: 20 }, empty: {} }, unset: ['/debug'] },
    { area: 'prod', config: { db: { pool: 10 }, 'a/b': [1] } },
    { area: 'base', config: { db: { pool: 5, host: 'h' }, debug: true } },
  ];
  expect(explain(layers, 'deep')).toEqual([
    {
      path: '/db/pool',
      value: 20,
      from: 'app',
      overrides: [
        { area: 'prod', value: 10 },
        { area: 'base', value: 5 },
      ],
    },
    { path: '/db/host', value: 'h', from: 'base', overrides: [] },
    { path: '/a~1b', value: [1], from: 'prod', overrides: [] },
    { path: '/empty', value: {}, from: 'app', overrides: [] },
  ]);
});

it('lists differences key by key, and tells null from absent', () => {
  const before = { same: [{ a: 1, b: 2 }], gone: { x: 1 }, list: [1], kind: { x: 1 } };
  const after = { same: [{ b: 2, a: 1 }], list: [1, 2], kind: 3, added: null, empty: {} };
  expect(diff(before, after)).toStrictEqual([
    { path: '/gone/x', before: 1 },
    { path: '/list', before: [1], after: [1, 2] },
    { path: '/kind', before: { x: 1 }, after: 3 },
    { path: '/added', after: null },
    { path: '/empty', after: {} },
  ]);
});
