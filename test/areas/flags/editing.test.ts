import { describe, expect, it } from 'vitest';
import { flagsOf, rolloutConditions } from '../../../src/areas/flags/list.js';
import { workspace } from '../../cli/workspace.js';

const listed = (...feature_flags) => ({ feature_management: { feature_flags } });
const filtered = (name, parameters) => ({ client_filters: [{ name, parameters }] });
const PERCENTAGE = filtered('Microsoft.Percentage', { Value: 20 });
const FOR_AIDEN = filtered('Microsoft.Targeting', { Audience: { Users: ['aiden'] } });
const CHILD = { area: 'app', extend: 'base' };
const KEYS = [
  { name: 'admin', key: 'admin-key-0123456789', write: ['*'] },
  { name: 'live', key: 'live-key-0123456789', write: ['app'] },
];

/** `narrow` and `asNarrow` may write `app`, and may not read `base`. */
async function storeOf(...areas) {
  const space = await workspace({}, { CONCENTRATE_KEYS: JSON.stringify(KEYS) });
  const [service, narrow] = KEYS.map(({ key }) => space.service.as(key));
  const [env, asNarrow] = KEYS.map(({ key }) => ({ env: { CONCENTRATE_KEY: key } }));
  await service.set(...areas);
  return {
    service,
    narrow,
    asNarrow,
    run: (line, options = env) => space.run(line, options),
    ok: (line, options = env) => space.ok(line, options),
    fails: (line) => space.fails(line, env),
    served: async (area) => flagsOf(await service.read(`/areas/${area}`)),
    own: async (area) => (await service.read(`/areas/${area}/definition`)).flags,
  };
}

describe('a key that may not read the parent', () => {
  const base = { area: 'base', config: { hush: 1 }, flags: { f: { enabled: true, rollout: 5, description: 'New' } } };

  it('writes only the rollout, so the parent can still switch the flag off', async () => {
    const { ok, own, served, asNarrow } = await storeOf(base, CHILD);
    await ok('flag app f --rollout 10', asNarrow);
    expect(await own('app')).toEqual({ f: { rollout: 10 } });
    await ok('flag base f --off');
    expect(await served('app')).toMatchObject([{ enabled: false, conditions: rolloutConditions(10) }]);
  });

  it('ends a rollout, and is shown nothing of the parent', async () => {
    const { narrow, own, served } = await storeOf(base, { ...CHILD, flags: { f: { rollout: 10 } } });
    const result = await narrow.ok('POST', '/areas/app/flags', { id: 'f', rollout: null });
    expect(await own('app')).toEqual({ f: { rollout: null } });
    expect(await served('app')).toEqual([{ id: 'f', enabled: true, description: 'New' }]);
    expect(JSON.stringify(result)).not.toMatch(/hush|New|:5/);
    expect((await narrow('POST', '/areas/base/flags', { id: 'f', enabled: false })).status).toBe(403);
  });

  it('learns nothing of a listed flag that the parent does not serve', async () => {
    const hiding = { area: 'base', config: listed({ id: 'f', conditions: FOR_AIDEN }), flags: { f: true } };
    const { narrow } = await storeOf(hiding, CHILD);
    const result = await narrow.ok('POST', '/areas/app/flags', { id: 'f', rollout: 1 });
    expect(result.warnings).toBeUndefined();
    expect(JSON.stringify(result)).not.toContain('aiden');
  });
});

describe('ending a rollout', () => {
  const on = { id: 'f', enabled: true };
  const asFilter = { enabled: true, conditions: rolloutConditions(5) };

  it.each([
    ['of its own', { flags: { f: true } }, { f: { rollout: 5 } }, undefined],
    ['that is spelled as a filter', { flags: { f: asFilter } }, {}, { f: { conditions: null } }],
    ['that lies over such a filter', { flags: { f: asFilter } }, { f: { rollout: 9 } }, { f: { conditions: null } }],
    ['in a list in config', { config: listed({ id: 'f', ...asFilter }) }, {}, { f: true }],
  ])('%s leaves the flag on for everybody', async (_, base, flags, expected) => {
    const { service, own, served } = await storeOf({ area: 'base', ...base }, { ...CHILD, flags });
    await service.ok('POST', '/areas/app/flags', { id: 'f', rollout: null });
    expect([await served('app'), await own('app')]).toEqual([[on], expected]);
  });

  it('is refused where the percentage is part of an audience, or there is no flag', async () => {
    const conditions = filtered('Microsoft.Targeting', { Audience: { Users: ['a'], DefaultRolloutPercentage: 5 } });
    const { service } = await storeOf({ area: 'base', flags: { f: { enabled: true, conditions } } });
    const end = async (id) => (await service('POST', '/areas/base/flags', { id, rollout: null })).body.detail;
    expect(await end('f')).toContain('has its percentage in a filter');
    expect(await end('g')).toContain('does not exist');
  });
});

describe('a flag that came with a fault', () => {
  it.each([
    [{ conditions: PERCENTAGE }],
    [{ conditions: filtered('Targeting', { Audience: { Users: ['a'] } }) }],
    [{ conditions: filtered('Microsoft.TimeWindow', { Start: '1 May 2030' }), description: 5 }],
    [{ variants: [{ name: 'big' }], allocation: { default_when_enabled: 'small' } }],
    [{ id: '50%' }],
  ])('is switched off and on again, in descendants too: %j', async (fields) => {
    const flag = { id: 'f', enabled: true, ...fields };
    const { ok, own, served } = await storeOf({ area: 'base', config: listed(flag) }, CHILD);
    for (const area of ['base', 'app']) {
      await ok(['flag', area, flag.id, '--off']);
      expect(await served('app')).toEqual([{ ...flag, enabled: false }]);
      await ok(['flag', area, flag.id, '--on']);
      expect([await served('app'), await own(area)]).toEqual([[flag], undefined]);
    }
  });

  it('is switched off beside its twin, and however its switch is spelled', async () => {
    const flags = [
      { id: 'F', enabled: 'True' },
      { id: 'f', Enabled: true, rollout: 5 },
    ];
    const { ok, served } = await storeOf({ area: 'base', config: listed(...flags) });
    await ok('flag base f --off');
    await ok('flag base F --off');
    expect(await served('base')).toEqual(flags.map(({ id }) => ({ id, enabled: false })));
  });

  const flag = { id: 'f', enabled: true, conditions: PERCENTAGE };
  const base = { area: 'base', config: listed(flag) };

  it('stops no later write, though its list is gone', async () => {
    const { ok, service, served } = await storeOf(base, CHILD);
    await ok('flag app f --off');
    await service.set({ area: 'base', config: { n: 1 } });
    await ok('patch app n=2');
    await service.set({ area: 'new', extend: 'app', flags: { f: { description: 'Mine' } } });
    await ok('rename app shop --yes');
    await service.set({ area: 'shop', extend: 'base' });
    await ok('revert 7 --yes');
    await ok('rollback --to 0');
    await ok('rollback --to 4');
    expect(await served('app')).toEqual([{ ...flag, enabled: false }]);
    await ok('export areas');
    await ok('validate areas');
  });

  it('is switched off by a write of the whole flag, but takes no new fault', async () => {
    const { service, fails } = await storeOf(base, CHILD);
    const write = async (f) => (await service('PUT', '/areas/app', { ...CHILD, flags: { f } })).body;
    expect(flagsOf(await write({ enabled: false, conditions: PERCENTAGE }))).toEqual([{ ...flag, enabled: false }]);
    expect((await write({ conditions: PERCENTAGE, variants: 5 })).detail).toContain('/variants must be a list');
    expect((await write({ conditions: filtered('Percentage', {}) })).code).toBe('invalid_flag');
    expect(await fails('flag app f --rollout 5')).toContain('cannot take a rollout');
  });
});

describe('a flag that hides another', () => {
  const EnabledFor = [{ Name: 'Microsoft.Targeting', Parameters: { Audience: { Users: ['aiden'] } } }];
  const config = { FeatureManagement: { Beta: { EnabledFor } } };
  const warned = ({ warnings = [] }) => warnings.map(({ code, area, path }) => `${code} ${area} ${path}`);

  it.each([
    [config],
    [{ 'featureManagement:beta': { enabledFor: { 0: EnabledFor[0] } } }],
    [{ FeatureManagement: { 'Beta:EnabledFor': EnabledFor } }],
  ])('keeps the targeting of %j, and says so', async (config) => {
    const { run, served } = await storeOf({ area: 'base', config }, CHILD);
    expect((await run('flag app Beta --on')).stderr).toContain('FeatureManagement');
    expect(await served('app')).toEqual([{ id: 'Beta', enabled: true, conditions: FOR_AIDEN }]);
  });

  it('is warned of once, where the two meet, whichever comes last, and not by later writes', async () => {
    const { service } = await storeOf({ area: 'base' }, { ...CHILD, config }, { area: 'a', extend: 'app' });
    const base = { area: 'base', flags: { beta: true } };
    const result = await service.ok('PUT', '/areas/base?report=true', base);
    expect(warned(result)).toEqual(['hidden_flag app /FeatureManagement/Beta']);
    expect(result.warnings[0].message).toContain('its filters no longer say who gets it');
    expect(warned(await service.set({ ...base, config: { n: 1 } }))).toEqual([]);
    expect(warned(await service.set({ area: 'b', extend: 'base', config }))).toEqual([
      'hidden_flag b /FeatureManagement/Beta',
    ]);
    const inList = { area: 'c', config: { ...config, ...listed({ id: 'Beta' }) } };
    expect(warned(await service.set(inList))).toEqual(['hidden_flag c /FeatureManagement/Beta']);
  });

  it('in an area that the caller may not read is warned of without its name', async () => {
    const { narrow } = await storeOf({ area: 'app' }, { area: 'secret', extend: 'app', config });
    const result = await narrow.ok('POST', '/areas/app/flags', { id: 'Beta', enabled: true });
    expect(warned(result)).toEqual(['hidden_flag (hidden) ']);
    expect(result.warnings[0].message).toContain('FeatureManagement');
    expect(JSON.stringify(result)).not.toMatch(/secret|aiden/);
  });

  it('in a list is warned of if conditions are lost, the list is inherited, or the list is edited', async () => {
    const flag = { id: 'f', enabled: true, conditions: FOR_AIDEN };
    const base = { area: 'base', config: listed(flag) };
    const { service, own } = await storeOf(base, CHILD);
    const off = (area, query = '') => service.ok('POST', `/areas/${area}/flags${query}`, { id: 'f', enabled: false });
    const at = '/feature_management/feature_flags';
    const plain = await service.ok('PUT', '/areas/base?dryRun=true', { ...base, flags: { f: true } });
    expect(plain.warnings).toMatchObject([{ area: 'base', message: expect.stringContaining('conditions') }]);
    expect(warned(await off('app', '?dryRun=true'))).toEqual([`hidden_flag app ${at}`]);
    expect(warned(await off('base'))).toEqual([]);
    const edited = { ...base, config: listed({ ...flag, description: 'x' }), flags: await own('base') };
    expect(warned(await service.set(edited))).toEqual([`hidden_flag base ${at}`]);
  });
});

it('warns that the copy of a listed flag no longer follows its references', async () => {
  const config = { on: true, ...listed({ id: 'f', enabled: '${on}' }) };
  const { run } = await storeOf({ area: 'base', expand: true, config });
  expect((await run('flag base f --rollout 5')).stderr).toContain('changes to that one do not reach it');
});

describe('the route', () => {
  it('takes a dry run, a message and conditions, and a second copy of a write changes nothing', async () => {
    const { service, own } = await storeOf({ area: 'base' });
    const send = (body, query = '', headers = {}) =>
      service('POST', `/areas/base/flags${query}`, { id: '__proto__', rollout: 5, ...body }, headers);
    const { etag } = (await service('GET', '/areas/base/definition')).headers;
    expect((await send({}, '?dryRun=true')).body.changes).toMatchObject([{ area: 'base', action: 'update' }]);
    expect(await own('base')).toBeUndefined();
    expect((await send({ message: 'Go', expectRevision: 1 }, '', { 'if-match': etag })).body.revision).toBe(2);
    expect(JSON.stringify(await own('base'))).toBe('{"__proto__":{"enabled":true,"rollout":5}}');
    expect((await service.read('/history'))[0].message).toBe('Go');
    expect((await send({})).body).toMatchObject({ revision: 2, changes: [] });
    expect((await send({ expectRevision: 1 })).status).toBe(412);
    expect((await send({}, '', { 'if-match': etag })).status).toBe(412);
    expect((await service('POST', '/areas/none/flags', { id: 'f', enabled: true })).status).toBe(404);
  });

  it('loses none of many edits that are sent at once', async () => {
    const { service, own } = await storeOf({ area: 'base' });
    const ids = Array.from({ length: 10 }, (_, n) => `f${n}`);
    await Promise.all(ids.map((id) => service.ok('POST', '/areas/base/flags', { id, enabled: true })));
    expect(Object.keys(await own('base')).sort()).toEqual(ids);
  });

  it('patches other fields, and keeps a null only where it drops an inherited key', async () => {
    const { service, own } = await storeOf(
      { area: 'base', flags: { f: { description: 'Old' } } },
      { ...CHILD, flags: { f: { display_name: 'F', telemetry: { enabled: true } } } },
    );
    const fields = { description: null, display_name: null, telemetry: { metadata: { a: 'b' } } };
    await service.ok('POST', '/areas/app/flags', { id: 'f', fields });
    expect(await own('app')).toEqual({ f: { description: null, telemetry: { enabled: true, metadata: { a: 'b' } } } });
  });

  it.each([
    [{ enabled: true }, 400],
    [{ id: 'f' }, 400],
    [{ id: 'f', enabled: 'false' }, 400],
    [{ id: 'f', enable: false }, 400],
    [{ id: 'f', rollout: 101 }, 400],
    [{ id: 'f', fields: { enabled: true } }, 400],
    [{ id: 'a:b', enabled: false }, 422],
    [{ id: 'f', fields: { conditions: PERCENTAGE } }, 422],
  ])('refuses %j', async (body, status) => {
    const { service } = await storeOf({ area: 'base' });
    expect((await service('POST', '/areas/base/flags', body)).status).toBe(status);
  });
});

it('ends an inherited rollout from the command line', async () => {
  const { ok, service } = await workspace();
  await service.set({ area: 'base', flags: { beta: { enabled: true, rollout: 10 } } }, { area: 'app', extend: 'base' });
  await ok('flag app beta --rollout none');
  expect((await service.read('/areas/app')).feature_management.feature_flags).toEqual([{ id: 'beta', enabled: true }]);
});

it('does not advise a rollout that it would refuse', async () => {
  const { fails } = await storeOf({ area: 'app', config: listed({ id: 'f', enabled: true, conditions: PERCENTAGE }) });
  expect(await fails('flag app f --rollout 100')).toContain('cannot take a rollout');
  expect(await fails('flag app f --rollout none')).toContain('Change or remove that filter');
});

describe("an entry of .NET's FeatureManagement", () => {
  const many = (key) => Object.fromEntries(Array.from({ length: 20_000 }, (_, at) => [key(at), 1]));
  const deep = `FeatureManagement:f${':a'.repeat(20_000)}`;

  it.each([
    ['with many flat keys', many((at) => `FeatureManagement:f:k${at}`)],
    ['with many keys that have colons', { FeatureManagement: { f: many((at) => `k${at}:a`) } }],
    ['with keys of very many parts', { [`${deep}:b`]: 1, [`${deep}:c`]: 1 }],
  ])('%s is still found, and the area is served', async (_, config) => {
    const { service } = await storeOf({ area: 'app', config });
    const { warnings } = await service.ok('POST', '/areas/app/flags', { id: 'f', enabled: false });
    expect(warnings.map(({ code }) => code)).toEqual(['hidden_flag']);
    expect((await service('GET', '/kv?label=app&key=.appconfig.*')).status).toBe(200);
  });
});
