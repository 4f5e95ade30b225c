import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createClient } from '../../src/client/client.js';
import { Catalog } from '../../src/console/model/catalog.js';
import { compareConfigs } from '../../src/console/model/comparison.js';
import { areaOf, mergeFields } from '../../src/console/model/draft.js';
import { familyOf } from '../../src/console/model/family.js';
import { draw } from '../../src/console/model/layout.js';
import { hrefOf, parseRoute } from '../../src/console/model/routes.js';
import { commit } from '../../src/console/model/write.js';
import { inProcess } from '../support/api.js';

const catalogOf = (parents) => new Catalog(Object.entries(parents).map(([area, parents]) => ({ area, parents })));

describe('links', () => {
  test.each([
    { view: 'overview' },
    { view: 'new', extend: 'a b' },
    { view: 'changes', revision: 0 },
    { view: 'values', area: 'history' },
    { view: 'compare', area: '注文 eu', revision: 7, others: ['a b@3', 'c&d'] },
    { view: 'search', query: '/a?b=#' },
    { view: 'history', area: 'a', own: true },
  ])('%j comes back from its link', (route) => {
    expect(parseRoute(hrefOf(route))).toEqual(route);
  });

  test.each(['#/areas', '#/areas/%', '#/areas/a/b', '#/history?revision=-1', '#constructor'])(
    '%s is unknown',
    (hash) => {
      expect(parseRoute(hash)).toEqual({ view: 'unknown' });
    },
  );
});

test('a search ignores case and accents, and puts the closest name first', () => {
  const catalog = catalogOf({ 'a-cafe': [], 'Café-eu': [], Café: [], tea: [] });
  expect(catalog.search('CAFE').map(({ area }) => area)).toEqual(['Café', 'Café-eu', 'a-cafe']);
});

describe('the drawn graph', () => {
  const box = { width: 100, height: 30, gap: 40 };

  test('stays small when each of 128 layers extends all before it', () => {
    const names = Array.from({ length: 128 }, (_, index) => `a${index}`);
    const family = familyOf(catalogOf(Object.fromEntries(names.map((name, at) => [name, names.slice(0, at)]))), 'a100');
    expect(family.members.length).toBeLessThan(50);
    expect(family.edges.length).toBeLessThanOrEqual(80);
    expect(family.members).toContainEqual(expect.objectContaining({ more: { count: 77, of: 'parents' } }));
  });

  test('accounts for every child, and puts parents to the left in boxes that do not overlap', () => {
    const graphs = fc.array(fc.uniqueArray(fc.nat(8), { maxLength: 3 }), { minLength: 5, maxLength: 40, size: 'max' });
    const holds = (picks) => {
      const catalog = catalogOf(
        Object.fromEntries(picks.map((pick, at) => [at, pick.filter((n) => n < at).map(String)])),
      );
      const { boxes, lines } = draw(familyOf(catalog, '3'), box);
      const at = new Map(boxes.map((placed) => [placed.id, placed]));
      const drawn = catalog.children('3').filter((child) => at.has(child)).length;
      expect(drawn + (at.get('3/children')?.more.count ?? 0)).toBe(catalog.children('3').length);
      for (const { parent, child } of lines) expect(at.get(parent).x + box.width).toBeLessThan(at.get(child).x);
      const overlaps = (a, b) => a !== b && Math.abs(a.x - b.x) < box.width && Math.abs(a.y - b.y) < box.height;
      expect(boxes.filter((a) => boxes.some((b) => overlaps(a, b)))).toEqual([]);
    };
    fc.assert(fc.property(graphs, holds), { seed: 8, numRuns: 40 });
  });
});

test('a comparison tells a missing key from null, and from a value of another shape', () => {
  const rows = compareConfigs([
    { a: null, b: { x: 1 }, c: [1], d: { y: 1 } },
    { b: 2, c: [1], d: {} },
  ]);
  expect(rows.map(({ path, state }) => `${path} ${state}`)).toEqual([
    '/a missing',
    '/b different',
    '/c same',
    '/d/y missing',
  ]);
});

describe('a draft', () => {
  test('takes its name from a pasted file, if it has none', () => {
    expect(areaOf({ name: '', text: '{"area": "smtp", /* soon */}' })).toEqual({ area: 'smtp' });
    expect(() => areaOf({ name: ' ', text: '{}' })).toThrow('has no name');
    expect(() => areaOf({ name: 'a', text: '[]' })).toThrow('expected an object');
  });

  test("merges with another's save, and lists the keys where it wins", () => {
    const base = { config: { mine: 1, theirs: 1, both: 1, gone: 1, contested: 1 } };
    const mine = { config: { mine: 2, theirs: 1, both: 2, gone: 1, fresh: { a: 1 } } };
    const theirs = JSON.parse(
      '{"config": {"mine": 1, "theirs": 3, "both": 3, "contested": 3, "fresh": {"__proto__": 1}}}',
    );
    const { merged, clashes } = mergeFields(base, mine, theirs);
    expect(JSON.stringify(merged)).toBe('{"config":{"mine":2,"theirs":3,"both":2,"fresh":{"a":1,"__proto__":1}}}');
    expect(clashes).toEqual(['/config/both', '/config/contested']);
  });
});

describe('a previewed write', () => {
  const previewed = async () => {
    const { service } = inProcess();
    const client = createClient({
      url: 'http://localhost',
      fetch: (url, init) => service.fetch(new Request(url, init)),
    });
    await client.set({ area: 'base', config: { a: 1 } });
    const write = (options) => client.set({ area: 'base', config: { a: 2 } }, options);
    const preview = await write({ dryRun: true });
    return { client, save: () => commit(write, preview, '') };
  };

  test('is not held up by a write that has nothing to do with it', async () => {
    const { client, save } = await previewed();
    await client.set({ area: 'other' });
    expect(await save()).toMatchObject({ saved: true, result: { revision: 3 } });
  });

  test('fails at once if a condition of its own no longer holds', async () => {
    const { client } = await previewed();
    const { etag } = await client.definition('base').answer();
    const write = (options) => client.set({ area: 'base' }, { ...options, ifMatch: etag });
    const preview = await write({ dryRun: true });
    await client.patch('base', { a: 3 });
    await expect(commit(write, preview, '')).rejects.toMatchObject({ code: 'precondition_failed' });
  });

  test('is not made if it would now do something else', async () => {
    const { client, save } = await previewed();
    await client.set({ area: 'child', extend: 'base' });
    expect(await save()).toMatchObject({ saved: false, result: { affected: [{ area: 'base' }, { area: 'child' }] } });
    expect(await client.get('child')).toEqual({ a: 1 });
  });
});
