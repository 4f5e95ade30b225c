// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { inProcess } from '../../support/api.js';

const grants = [
  { name: 'admin', key: 'admin', write: ['*'] },
  { name: 'dev', key: 'dev', read: ['dev-*'] },
];

async function storeOf(areas, merge) {
  const service = inProcess({ grants, merge });
  await service.as('admin').set(...areas);
  return { admin: service.as('admin'), dev: service.as('dev') };
}

describe('a list of areas that would let a hidden value win', () => {
  const areas = [
    { area: 'prod', config: { db: { password: 'real', host: 'db.prod' } } },
    { area: 'mask', config: { db: { password: 'masked' } } },
    { area: 'dev-a', extend: ['mask', 'prod'] },
    { area: 'dev-b', extend: 'mask' },
  ];

  it.each([
    '/areas/dev-a,dev-b',
    '/areas/dev-a,dev-b?format=env',
    '/areas/dev-a,dev-b/explain',
    '/areas/dev-a,dev-b?revision=1',
    '/spring/dev/b,a',
    '/spring/dev-b,dev-a/default',
  ])('shows at %s only what one of them shows alone, even after another caller saw more', async (path) => {
    const { admin, dev } = await storeOf(areas);
    expect((await admin('GET', path)).text).toContain('real');
    const { text } = await dev('GET', path);
    expect([text.includes('real'), text.includes('masked'), text.includes('db.prod')]).toEqual([false, true, true]);
    expect((await admin('GET', path)).text).toContain('real');
  });
});

describe('a list of areas with flags and references', () => {
  const listing = (...feature_flags) => ({ feature_management: { feature_flags } });
  const masked = (hidden, mask, more = {}) => [
    { area: 'prod', ...hidden },
    { area: 'mask', ...mask },
    { area: 'dev-a', extend: ['mask', 'prod'] },
    { area: 'dev-b', extend: 'mask', ...more },
  ];

  it.each([
    ['a key of a flag', masked({ flags: { f: { description: 'real' } } }, { flags: { f: { description: 'masked' } } })],
    ['a dropped flag', masked({ flags: { real: true } }, { flags: { real: null } })],
    [
      'a dropped key of a flag',
      masked({ flags: { f: { description: 'real' } } }, { flags: { f: { description: null } } }),
    ],
    [
      'a value through a reference',
      masked(
        { config: { key: 'real' } },
        { config: { key: 'masked' } },
        { expand: true, config: { copy: '<${key}>' } },
      ),
    ],
    [
      'a string with a reference',
      masked({ expand: true, config: { n: 1, key: 'real${n}' } }, { config: { key: 'masked' } }),
    ],
    [
      'a replaced entry of a list',
      [
        { area: 'prod', config: listing({ id: 'f', description: 'real' }) },
        { area: 'dev-a', extend: 'prod', flags: { f: true } },
        { area: 'dev-b', template: true, expand: true, config: { copy: '${feature_management}' } },
      ],
    ],
  ])('does not show %s that none of them shows alone', async (_, areas) => {
    const { admin, dev } = await storeOf(areas);
    for (const path of ['/areas/dev-a,dev-b', '/areas/dev-a,dev-b/explain', '/spring/dev/b,a']) {
      expect(JSON.stringify(await admin.read(path))).toContain('real');
      expect(JSON.stringify(await dev.read(path))).not.toContain('real');
    }
  });
});

const NAMES = ['h0', 'h1', 'h2', 'dev-0', 'dev-1', 'dev-2'];
const shape = fc.dictionary(
  fc.constantFrom('a', 'b', 'a.b'),
  fc.oneof(fc.constantFrom(true, null), fc.dictionary(fc.constantFrom('a', 'b'), fc.constant(true))),
);
const graphs = fc.tuple(
  ...NAMES.map((area, at) =>
    fc.record({
      area: fc.constant(area),
      extend: fc.shuffledSubarray(NAMES.slice(0, at)),
      config: fc
        .tuple(shape, fc.constantFrom({}, { r: '${a}' }, { r: '${b.a}' }))
        .map((parts) => Object.assign({}, ...parts)),
      flags: fc.dictionary(
        fc.constantFrom('f', 'g'),
        fc.constantFrom(null, { description: true }, { display_name: true }),
      ),
      expand: fc.constant('yes'),
      template: fc.constant('yes'),
      unset: fc.subarray(['/a', '/b/a'], { maxLength: 1 }),
    }),
  ),
);

it.each(['deep', 'classic'])('never shows a hidden value that none of its areas shows alone (%s)', async (merge) => {
  const lists = fc.shuffledSubarray(NAMES.slice(3), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(graphs, lists, async (graph, names) => {
      let count = 0;
      const numbered = (area) =>
        JSON.parse(JSON.stringify(area), (_, value) =>
          value === true ? `<${area.area} ${++count}>` : value === 'yes' || value,
        );
      const { dev } = await storeOf(graph.map(numbered), merge);
      const hiddenIn = async (path) => JSON.stringify(await dev.read(path)).match(/<h.*?>/g) ?? [];
      const alone = (await Promise.all(names.map((name) => hiddenIn(`/areas/${name}`)))).flat();
      for (const path of [`/areas/${names}`, `/areas/${names}/explain`, `/spring/${names}/default`]) {
        expect(alone).toEqual(expect.arrayContaining(await hiddenIn(path)));
      }
    }),
    { seed: 11, numRuns: 200 },
  );
});
