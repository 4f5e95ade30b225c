import { describe, expect, it } from 'vitest';
import { diffResolved } from '../../../src/areas/flags/by-id.js';
import { flagsOf } from '../../../src/areas/flags/list.js';
import { readAreaDocuments } from '../../../src/formats/area-files/area-files.js';
import { blobProvider } from '../../../src/server.js';
import { checkAreas } from '../../../src/store/planning/validate-areas.js';
import { inProcess } from '../../support/api.js';
import { newStorage } from '../../support/storage.js';

const AT = '/feature_management/feature_flags';
const listed = (...feature_flags) => ({ feature_management: { feature_flags } });
const targeting = (Audience) => ({ name: 'Microsoft.Targeting', parameters: { Audience } });
const rollout = (DefaultRolloutPercentage) => ({ client_filters: [targeting({ DefaultRolloutPercentage })] });
const window = { name: 'Microsoft.TimeWindow', parameters: { Start: '2030-01-01T00:00:00Z' } };

const BASE = {
  area: 'base',
  config: { port: 80 },
  flags: { search: true, checkout: { enabled: true, rollout: 10 }, dark: false },
};

async function storeOf(areas, options = {}) {
  const service = inProcess(options);
  await service.set(...areas);
  return service;
}

async function flagAfter(parent, child) {
  const service = await storeOf([
    { area: 'parent', flags: { f: parent } },
    { area: 'child', extend: 'parent', flags: { f: child } },
  ]);
  return flagsOf(await service.read('/areas/child'))[0];
}

describe('inheritance', () => {
  it.each(['deep', 'classic'])('goes key by key, and gives a list sorted by id (%s)', async (merge) => {
    const child = { area: 'app', extend: 'base', flags: { checkout: { rollout: 50 }, dark: true, search: null } };
    const service = await storeOf([BASE, child], { merge });
    expect(await service.read('/areas/app')).toEqual({
      port: 80,
      ...listed({ id: 'checkout', enabled: true, conditions: rollout(50) }, { id: 'dark', enabled: true }),
    });
    expect((await service.read('/areas/app/definition')).flags).toEqual(child.flags);
  });

  it.each([
    ['false keeps the rest', { enabled: true, rollout: 5 }, false, { enabled: false, conditions: rollout(5) }],
    ['null ends a rollout', { enabled: true, rollout: 5 }, { rollout: null }, { enabled: true }],
    [
      'null drops any inherited key',
      { enabled: true, conditions: rollout(5) },
      { conditions: null },
      { enabled: true },
    ],
    [
      'a rollout keeps the audience',
      { conditions: { client_filters: [targeting({ Users: ['a'], DefaultRolloutPercentage: 0 })] } },
      { rollout: 5 },
      { conditions: { client_filters: [targeting({ Users: ['a'], DefaultRolloutPercentage: 5 })] } },
    ],
    [
      'a rollout narrows another filter',
      { conditions: { client_filters: [window] } },
      { rollout: 5 },
      { conditions: { requirement_type: 'All', client_filters: [window, ...rollout(5).client_filters] } },
    ],
  ])('%s', async (_, parent, child, flag) => {
    expect(await flagAfter(parent, child)).toEqual({ id: 'f', ...flag });
  });

  it('begins anew above a null, and leaves no list when every flag is dropped', async () => {
    const service = await storeOf([
      BASE,
      { area: 'none', extend: 'base', flags: { search: null, checkout: null, dark: null } },
      { area: 'again', extend: 'none', flags: { checkout: true } },
    ]);
    expect(await service.read('/areas/none')).toEqual({ port: 80 });
    expect(flagsOf(await service.read('/areas/again'))).toEqual([{ id: 'checkout', enabled: true }]);
  });

  it('serves a list in config as it is, until flags replace or drop its entries', async () => {
    const config = listed({ id: 'z', enabled: true }, { id: 'b', conditions: rollout(1) }, { id: 'c' });
    const service = await storeOf([
      { area: 'old', config },
      { area: 'new', extend: 'old', flags: { b: true, c: null, a: false } },
    ]);
    expect((await service('GET', '/areas/old')).text).toBe(JSON.stringify(config));
    expect(await service.read('/areas/new')).toEqual(
      listed({ id: 'a', enabled: false }, { id: 'b', enabled: true }, { id: 'z', enabled: true }),
    );
  });

  it('takes any id as data', async () => {
    const service = inProcess();
    await service.ok('POST', '/areas', '{"area": "a", "flags": {"__proto__": true, "constructor": false, "a/b": {}}}');
    expect(flagsOf(await service.read('/areas/a')).map(({ id }) => id)).toEqual(['__proto__', 'a/b', 'constructor']);
    expect((await service.read('/areas/a/explain')).values.map(({ path }) => path)).toContain(`${AT}/a~1b`);
  });

  it.each(['deep', 'classic'])('reaches lists, /spring and routes of the user (%s)', async (merge) => {
    const routes = [{ route: 'mine', handle: async (_, { resolve }) => ({ jsonBody: await resolve('shop') }) }];
    const service = await storeOf(
      [
        { area: 'shop', flags: { a: true, b: true } },
        { area: 'shop-eu', flags: { a: false } },
      ],
      { merge, routes },
    );
    expect(flagsOf(await service.read('/mine'))).toHaveLength(2);
    expect(flagsOf(await service.read('/areas/shop-eu,shop')).map(({ enabled }) => enabled)).toEqual([false, true]);
    expect((await service.read('/spring/shop/eu')).propertySources[0].source).toEqual({
      'feature_management.feature_flags[0].id': 'a',
      'feature_management.feature_flags[0].enabled': false,
      'feature_management.feature_flags[1].id': 'b',
      'feature_management.feature_flags[1].enabled': true,
    });
    await service.set({ area: 'shop-off', flags: { a: null, b: null } });
    expect((await service.read('/spring/shop/off')).propertySources[0].source).toEqual({});
  });
});

describe('a flag is shown by its id', () => {
  it('in a plan', async () => {
    const service = await storeOf([BASE, { area: 'app', extend: 'base' }]);
    const flags = { ...BASE.flags, checkout: { enabled: true, rollout: 20 }, added: true, dark: null };
    const { affected } = await service.ok('POST', '/apply?dryRun=true', { set: [{ ...BASE, flags }] });
    const diff = [
      { path: `${AT}/checkout/rollout`, before: 10, after: 20 },
      { path: `${AT}/dark/enabled`, before: false },
      { path: `${AT}/added/enabled`, after: true },
    ];
    expect(affected).toEqual(['app', 'base'].map((area) => ({ area, diff })));
  });

  it('unless only the whole list can show the difference', () => {
    const [a, b] = [{ id: 'a' }, { id: 'b' }];
    for (const [before, after] of [
      [
        [a, b],
        [b, a],
      ],
      [[a], [a, a]],
      [[a], [a, 5]],
    ]) {
      expect(diffResolved(listed(...before), listed(...after))).toEqual([{ path: AT, before, after }]);
    }
    expect(diffResolved({}, listed(a))).toEqual([{ path: `${AT}/a`, after: {} }]);
    expect(diffResolved({}, listed())).toEqual([{ path: AT, after: [] }]);
  });

  it('in an explanation', async () => {
    const service = await storeOf([
      { ...BASE, config: listed({ id: 'old', enabled: true }, { id: 'dark', enabled: true }) },
      { area: 'app', extend: 'base', flags: { checkout: { rollout: 50 }, search: null } },
    ]);
    expect((await service.read('/areas/app/explain')).values).toEqual([
      { path: `${AT}/old/enabled`, value: true, from: 'base', overrides: [] },
      { path: `${AT}/checkout/enabled`, value: true, from: 'base', overrides: [] },
      { path: `${AT}/checkout/rollout`, value: 50, from: 'app', overrides: [{ area: 'base', value: 10 }] },
      { path: `${AT}/dark/enabled`, value: false, from: 'base', overrides: [] },
    ]);
  });
});

describe('a bad flag', () => {
  const variants = [{ name: 'big' }];
  const app = { area: 'app', extend: 'base', flags: { size: { allocation: { default_when_enabled: 'big' } } } };

  it('is refused for a descendant that a write would break, and nothing is stored', async () => {
    const service = await storeOf([{ area: 'base', flags: { size: { variants } } }, app]);
    const { status, body } = await service('PUT', '/areas/base', {});
    expect([status, body.code, body.area, body.flag]).toEqual([422, 'invalid_flag', 'app', 'size']);
    expect(body.path).toBe(`${AT}/size/allocation/default_when_enabled`);
    expect(body.detail).toBe(
      'app: flag "size": /allocation/default_when_enabled must be the name of one of the variants.',
    );
    expect(await service.read('/history')).toHaveLength(1);
  });

  it('says nothing of an area that the caller may not read', async () => {
    const grants = [
      { name: 'admin', key: 'admin', write: ['*'] },
      { name: 'dev', key: 'dev', write: ['base'] },
    ];
    const service = inProcess({ grants });
    await service.as('admin').set({ area: 'base', flags: { size: { variants } } }, app);
    const { body, text } = await service.as('dev')('PUT', '/areas/base', {});
    expect([body.code, body.area]).toEqual(['invalid_flag', '(hidden)']);
    expect(text).not.toMatch(/app\b|size|allocation/);
  });

  it('is named once, in the area that holds it', async () => {
    const areas = [
      { area: 'a', extend: 'z', config: {} },
      { area: 'z', config: {}, flags: { f: { enabled: 'yes' } } },
    ];
    expect((await inProcess()('POST', '/apply', { set: areas })).body).toMatchObject({ area: 'z', from: 'z' });
    const { problems } = await checkAreas(areas);
    expect(problems.map(({ message }) => message)).toEqual(['z: flag "f": /enabled must be true or false.']);
  });

  it.each([
    [{ flags: { f: 'on' } }, `${AT}/f`],
    [{ flags: { f: { conditions: null } } }, `${AT}/f/conditions`],
    [{ flags: { f: { id: 'g' } } }, `${AT}/f/id`],
    [{ flags: { 'a:b': true } }, `${AT}/a:b/id`],
    [{ flags: { f: { rollout: 101 } } }, `${AT}/f/rollout`],
    [{ flags: { f: { rolout: 1 } } }, `${AT}/f/rolout`],
    [
      { flags: { f: { rollout: 1, conditions: { client_filters: [window, window] } } } },
      `${AT}/f/conditions/requirement_type`,
    ],
    [{ flags: { Beta: true, beta: true } }, `${AT}/beta`],
    [{ flags: { beta: true }, config: listed({ id: 'Beta' }) }, `${AT}/beta`],
    [{ flags: { f: true }, config: { feature_management: 'off' } }, '/feature_management'],
    [{ flags: { f: true }, config: { feature_management: { feature_flags: {} } } }, AT],
  ])('such as %j is refused, in a template too', async (fields, path) => {
    const { status, body } = await inProcess()('POST', '/areas', { area: 'a', template: true, ...fields });
    expect([status, body.code, body.path]).toEqual([422, 'invalid_flag', path]);
  });

  it('is left out of a reconcile, which takes the rest', async () => {
    const storage = newStorage();
    const service = await storeOf([BASE], { provider: blobProvider(storage) });
    await storage.upload('base.json', JSON.stringify({ flags: { f: { enabled: 1 } } }));
    await storage.upload('other.json', JSON.stringify({ extend: 'base' }));
    const { changes, rejected } = await service.ok('POST', '/reconcile');
    expect([changes, rejected]).toMatchObject([[{ area: 'other' }], [{ area: 'base', code: 'invalid_flag' }]]);
  });

  it('in a list in config is a warning, given once and only while the list is in question', async () => {
    const service = inProcess();
    const base = { area: 'base', config: listed({ id: 'f', enabled: 'secret' }, 5) };
    const { warnings } = await service.set(base, { area: 'app', extend: 'base' });
    expect(warnings).toEqual([
      {
        code: 'invalid_flag',
        area: 'base',
        path: `${AT}/f/enabled`,
        message: 'base: flag "f": /enabled must be true or false.',
      },
      { code: 'invalid_flag', area: 'base', path: `${AT}/1`, message: `base: item 2 of ${AT} must be an object.` },
    ]);
    expect(await service.set({ area: 'app', extend: 'base', config: { n: 1 } })).not.toHaveProperty('warnings');
    expect((await checkAreas([base])).warnings).toEqual(warnings);
  });
});

it("accepts a filter of the app's own, with a warning", async () => {
  const flags = { f: { conditions: { client_filters: [{ name: 'Browser' }] } } };
  expect((await inProcess().set({ area: 'a', flags })).warnings).toMatchObject([
    { code: 'invalid_flag', path: `${AT}/f/conditions/client_filters/0/name` },
  ]);
});

it.each([
  [{ flags: { dark: true } }, ['file']],
  [{ flags: { dark: { enabled: true } }, config: {} }, ['file']],
  [{ flags: { config: { a: 1 } } }, ['flags']],
  [{ expand: { config: {} }, flags: { extend: 'expand' } }, ['expand', 'flags']],
])('tells an area with flags from a map with an area of that name in %j', (document, names) => {
  expect(readAreaDocuments([document], { source: 'f', name: 'file' }).map(({ area }) => area)).toEqual(names);
});
