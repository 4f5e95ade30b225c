import { describe, expect, it } from 'vitest';
import { inProcess } from '../../support/api.js';

const grants = [
  { name: 'admin', key: 'admin', write: ['*'] },
  { name: 'dev', key: 'dev', write: ['app'] },
  { name: 'owner', key: 'owner', write: ['base'] },
];
const schema = { properties: { level: { enum: ['info', 'warn'] }, v: { const: 2 } }, required: ['level'] };
const BASE = { area: 'base', template: true, schema, config: { level: 'info' } };
const APP = { area: 'app', extend: 'base' };

async function fleet() {
  const service = inProcess({ grants });
  await service.as('admin').set(BASE, APP);
  return service;
}

const warningsOf = async (caller, ...set) => (await caller.ok('POST', '/apply?dryRun=true', { set })).warnings;

describe('schema_dropped', () => {
  it.each([
    [{ ...APP, template: true }, 'since it would be a template'],
    [{ area: 'app' }, 'which it would no longer extend'],
    [{ ...BASE, schema: undefined }, 'which would be removed'],
    [{ ...BASE, schema: {} }, 'which would be removed'],
  ])('is given for %j', async (area, reason) => {
    const message = `app would no longer be checked against the schema of base, ${reason}.`;
    expect(await warningsOf((await fleet()).as('admin'), area)).toEqual([
      { code: 'schema_dropped', area: 'app', path: '', message },
    ]);
  });

  it('is not given for a schema that changes or moves, or an area that goes', async () => {
    const admin = (await fleet()).as('admin');
    expect(await warningsOf(admin, { ...BASE, schema: { type: 'object' } })).toBeUndefined();
    expect(await warningsOf(admin, { ...BASE, area: 'root' }, { area: 'base', extend: 'root' })).toBeUndefined();
    expect(await admin.ok('DELETE', '/areas/app')).not.toHaveProperty('warnings');
  });

  it('names no area that the caller may not read', async () => {
    const service = await fleet();
    const ofOwner = await warningsOf(service.as('owner'), { ...BASE, schema: undefined });
    const ofDev = await warningsOf(service.as('dev'), { ...APP, template: true });
    expect([ofOwner[0].area, ofOwner[0].message, ofDev[0].message]).toEqual([
      '(hidden)',
      '(hidden) would no longer be checked against the schema of base.',
      'app would no longer be checked against the schema of (hidden), since it would be a template.',
    ]);
  });

  it('is counted past the hundredth, and stops no write', async () => {
    const admin = (await fleet()).as('admin');
    await admin.set(...Array.from({ length: 120 }, (_, n) => ({ area: `a${n}`, extend: 'base' })));
    const { warnings, moreWarnings, revision } = await admin.ok('PUT', '/areas/base?report=true', {});
    expect([warnings.length, moreWarnings, revision]).toEqual([100, 21, 3]);
  });
});

it.each([
  ['POST', '/areas', 'area: new\nconfig: {a: {ratio: 0.50}}', 'new'],
  ['PUT', '/areas/app', 'config: {a: {ratio: 0.50}}', 'app'],
  ['PATCH', '/areas/base', 'a: {ratio: 0.50}', 'base'],
  ['POST', '/apply', 'set: [{area: x}, {area: y, config: {a: {ratio: 0.50}}}]', 'y'],
])('%s %s warns of an ambiguous value without quoting it', async (method, path, body, area) => {
  const admin = (await fleet()).as('admin');
  const { warnings } = await admin.ok(method, `${path}?report=true`, body, { 'content-type': 'application/yaml' });
  const ambiguous = warnings.filter(({ code }) => code === 'ambiguous_value');
  expect(ambiguous).toMatchObject([
    { area, path: '/a/ratio', message: expect.stringMatching(/line \d.*kept as text/) },
  ]);
  expect(JSON.stringify(warnings)).not.toContain('0.5');
});

describe('a violation', () => {
  const violationsOf = async (caller, ...set) => (await caller('POST', '/apply', { set })).body.violations;

  it('has the layer that the value comes from, and the allowed values', async () => {
    const admin = (await fleet()).as('admin');
    const found = await violationsOf(admin, { ...BASE, config: { level: 'loud' } }, { ...APP, config: { v: 1 } });
    expect(found.map(({ path, from, allowed }) => [path, from, allowed])).toEqual([
      ['/level', 'base', ['info', 'warn']],
      ['/v', 'app', [2]],
    ]);
    expect(await violationsOf(admin, { ...APP, unset: ['/level'] })).toEqual([
      { area: 'app', path: '/level', owner: 'base', message: 'is required' },
    ]);
  });

  it('has neither from an area that the caller may not read', async () => {
    const service = await fleet();
    const own = { properties: { level: { const: 'debug' } } };
    expect(await violationsOf(service.as('dev'), { ...APP, schema: own, config: { v: 1 } })).toEqual([
      { area: 'app', path: '/level', owner: 'app', message: expect.any(String), from: '(hidden)', allowed: ['debug'] },
      { area: 'app', path: '/v', owner: '(hidden)', message: expect.any(String), from: 'app' },
    ]);
  });
});
