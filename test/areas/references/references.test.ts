// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { resolveArea } from '../../../src/areas/resolve.js';
import { areas, loadConfig } from '../../../src/index.js';
import { checkAreas } from '../../../src/store/planning/validate-areas.js';
import { inProcess } from '../../support/api.js';
import { scratchFolder } from '../../support/processes.js';

const URL = 'postgres://${db.host}:${db.port}/shop';
const BASE = { area: 'base', expand: true, config: { db: { host: 'localhost', port: 5432, url: URL } } };
const APP = { area: 'app', extend: 'base', config: { db: { host: 'db' }, plain: '${db.host}' } };

const expanded = (config) => resolveArea([{ area: 'a', expand: true, config }], 'deep');
const refusalOf = async (config, fields = {}) =>
  (await inProcess()('POST', '/areas', { area: 'a', expand: true, config, ...fields })).body;
const numbered = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`k${n}`, make(n)]));

async function storeOf(set, options = {}) {
  const service = inProcess(options);
  await service.set(...set);
  return service;
}

describe('a reference', () => {
  const values = { n: 1, yes: true, none: null, list: ['x', { y: 2 }], 'a.b': { 'c/d': 3 }, text: '$${n}' };

  it.each([
    ['${n}', 1],
    ['${none}', null],
    ['${list}', values.list],
    ['${n}${yes} $5 ${list.1.y}', '1true $5 2'],
    ['${/a.b/c~1d}', 3],
    ['$${n} and $$ and {n}', '${n} and $$ and {n}'],
    ['<${text}>', '<${n}>'],
    [
      ['${n}', { deep: '${/list/0}' }],
      [1, { deep: 'x' }],
    ],
  ])('%j gives %j', async (written, value) => {
    expect((await expanded({ ...values, written })).written).toEqual(value);
  });

  it('goes through another, and takes keys as data', async () => {
    const config = JSON.parse('{"x": "${alias.__proto__}", "alias": "${real}", "real": {"__proto__": 1}}');
    expect(JSON.stringify(await expanded(config))).toBe('{"x":1,"alias":{"__proto__":1},"real":{"__proto__":1}}');
  });

  it('follows what a child sets, while the child without the field keeps its own text', async () => {
    const service = await storeOf([BASE, APP]);
    expect(await service.read('/areas/app')).toEqual({
      db: { host: 'db', port: 5432, url: 'postgres://db:5432/shop' },
      plain: '${db.host}',
    });
    expect((await service('GET', '/areas/app?format=env')).text).toContain('postgres://db:5432/shop');
    expect(await service.read('/areas/base/definition')).toEqual(BASE);
  });

  it('is expanded for plans and schemas', async () => {
    const schema = { properties: { db: { properties: { url: { format: 'uri' } } } } };
    const service = await storeOf([{ ...BASE, schema }, APP]);
    const { affected } = await service.ok('PATCH', '/areas/base?dryRun=true', { db: { port: 1 } });
    expect(affected[0].diff).toContainEqual({
      path: '/db/url',
      before: 'postgres://db:5432/shop',
      after: 'postgres://db:1/shop',
    });
    const { body } = await service('PATCH', '/areas/app', { db: { host: 'a b' } });
    expect(body.violations).toMatchObject([{ area: 'app', path: '/db/url', from: 'base' }]);
  });

  it('is explained with the string as written', async () => {
    const service = await storeOf([
      { area: 'low', config: { copy: { n: 0 } } },
      {
        area: 'a',
        extend: 'low',
        expand: true,
        config: { o: { n: 1 }, copy: '${o}', list: ['${o.n}'], url: 'x${o.n}' },
      },
    ]);
    expect((await service.read('/areas/a/explain')).values).toEqual([
      { path: '/copy/n', value: 1, from: 'a', expandedFrom: '${o}', overrides: [{ area: 'low', value: 0 }] },
      { path: '/o/n', value: 1, from: 'a', overrides: [] },
      { path: '/list', value: [1], from: 'a', expandedFrom: ['${o.n}'], overrides: [] },
      { path: '/url', value: 'x1', from: 'a', expandedFrom: 'x${o.n}', overrides: [] },
    ]);
  });

  it('is expanded by the loader', async () => {
    const file = join(scratchFolder(), 'areas.json');
    writeFileSync(file, JSON.stringify([BASE, APP]));
    expect((await loadConfig([areas(file, 'app')])).get('db.url')).toBe('postgres://db:5432/shop');
  });
});

describe('a bad reference', () => {
  it.each([
    [
      { a: '${b}', b: 'x${no.key}' },
      '/b',
      ['/a', '/b', '/no/key'],
      'refers to "no.key", which is not set (/a -> /b -> /no/key)',
    ],
    [{ a: '${b}', b: '${c}', c: '${b}' }, '/b', ['/b', '/c', '/b'], 'refers back to itself (/b -> /c -> /b)'],
    [{ a: { b: '${a}' } }, '/a/b', ['/a/b', '/a/b'], 'refers back to itself'],
    [{ a: 'x${b}', b: null }, '/a', ['/a', '/b'], 'and that is null'],
    [{ a: 'x${b}', b: [] }, '/a', ['/a', '/b'], 'and that is a list'],
    [{ a: '${b' }, '/a', ['/a'], 'no "}" closes'],
    [{ a: '${b.c}', 'b.c': 1 }, '/a', ['/a', '/b/c'], 'as ${/b.c}'],
    [{ a: '${constructor}' }, '/a', ['/a', '/constructor'], 'not set'],
    [{ a: '${b.length}', b: [] }, '/a', ['/a', '/b/length'], 'not set'],
  ])('in %j is refused with its area, key and chain', async (config, path, chain, detail) => {
    const body = await refusalOf(config);
    expect(body).toMatchObject({ status: 422, code: 'bad_reference', area: 'a', path, chain });
    expect(body.detail).toContain(detail);
  });

  it('is refused where a write to another area would leave it dangling', async () => {
    const service = await storeOf([
      { area: 'hosts', config: { host: 'h' } },
      { area: 'urls', template: true, expand: true, config: { url: 'x${host}' } },
      { area: 'app', extend: ['urls', 'hosts'] },
    ]);
    const { body } = await service('PATCH', '/areas/hosts', { host: null });
    expect(body).toMatchObject({ code: 'bad_reference', area: 'app', path: '/url', from: 'urls' });
    expect((await service.read('/areas/app')).url).toBe('xh');
  });

  it('may dangle in a template, which gives it as written, but may not be circular there', async () => {
    const config = { a: '${no} ${n} $${', b: '<${a}>', c: '${n}', n: 1 };
    const service = await storeOf([{ area: 't', template: true, expand: true, config }]);
    expect(await service.read('/areas/t')).toEqual({ ...config, c: 1 });
    expect((await service('POST', '/areas', { area: 'app', extend: 't' })).body.code).toBe('bad_reference');
    expect((await refusalOf({ a: '${no}${a}' }, { template: true })).code).toBe('bad_reference');
  });

  it('is one problem to validate, however many areas inherit it', async () => {
    const broken = { ...BASE, config: { url: '${no}' } };
    expect((await checkAreas([APP, broken])).problems.map(({ fields }) => fields.area)).toEqual(['base']);
  });

  it('shows no key of an area that the caller may not read', async () => {
    const grants = [
      { name: 'admin', key: 'admin', write: ['*'] },
      { name: 'dev', key: 'dev', write: ['base'] },
    ];
    const service = inProcess({ grants });
    await service
      .as('admin')
      .set(BASE, { area: 'vault', extend: 'base', expand: true, config: { token: '${db.host}' } });
    const { body, text } = await service.as('dev')('PUT', '/areas/base', {});
    expect([body.code, /vault|token/.test(text)]).toEqual(['bad_reference', false]);
  });
});

describe('limits', () => {
  it.each([
    ['text', (n) => `\${k${n + 1}}\${k${n + 1}}`],
    ['lists', (n) => [`\${k${n + 1}}`, `\${k${n + 1}}`]],
  ])('refuse %s that would double 60 times', async (_, twice) => {
    expect(await refusalOf({ ...numbered(60, twice), k60: 'x' })).toMatchObject({ status: 413, area: 'a' });
  });

  it('hold to the byte', async () => {
    const config = (padding) => ({
      part: 'é"'.repeat(2 ** 16),
      ...numbered(30, () => '${part}'),
      pad: 'x'.repeat(padding),
    });
    const room = 8 * 2 ** 20 - Buffer.byteLength(JSON.stringify(await expanded(config(0))));
    expect((await expanded(config(room))).pad).toHaveLength(room);
    await expect(expanded(config(room + 1))).rejects.toMatchObject({ code: 'too_large' });
  });

  it('are spared a copy of what holds no reference', async () => {
    const config = { a: 1, section: { plain: [[0]], used: '${a}' } };
    expect((await expanded(config)).section.plain).toBe(config.section.plain);
  });

  it('hold to the value, however few bytes they take', async () => {
    const config = { one: 1, list: Array(999).fill(0), ...numbered(100, () => '${list}') };
    expect((await expanded(config)).k99).toHaveLength(999);
    expect((await refusalOf({ ...config, last: '${one}' })).detail).toContain('100,000 values that references insert');
  });

  it('refuse nesting that references would make too deep', async () => {
    const nested = (depth) => ({ ...numbered(depth, (n) => ({ in: `\${k${n + 1}}` })), [`k${depth}`]: 1 });
    expect((await expanded(nested(63))).k62).toEqual({ in: 1 });
    expect((await refusalOf(nested(64))).code).toBe('too_deep');
  });

  it('allow a chain of 40,000, and tell of a circle that long in a few words', async () => {
    const chain = numbered(40_000, (n) => `\${k${n + 1}}`);
    expect((await expanded({ ...chain, k40000: 7 })).k0).toBe(7);
    const { detail } = await refusalOf({ ...chain, k40000: '${k0}' });
    expect(detail).toContain('/k4 -> 39992 more -> /k39997');
  });
});

describe('several areas', () => {
  const source = async (service, path) => (await service.read(`/spring/${path}`)).propertySources[0].source;

  it('are expanded together in a list, which is refused if that leaves one dangling', async () => {
    const service = await storeOf([
      BASE,
      { area: 'eu', config: { db: { host: 'eu' } } },
      { area: 'bare', unset: ['/db/host'] },
    ]);
    expect((await service.read('/areas/eu,base')).db.url).toBe('postgres://eu:5432/shop');
    for (const path of ['/areas/bare,base', '/areas/bare,base/explain', '/spring/base,bare/default']) {
      expect((await service('GET', path)).body).toMatchObject({ code: 'bad_reference', area: 'bare,base' });
    }
  });

  it('are expanded for Spring by the properties that it is served', async () => {
    const service = await storeOf([
      {
        ...BASE,
        area: 'shop',
        config: { ...BASE.config, pool: { max: 1, min: 0 }, copy: '${pool}', own: '$${HOME}' },
        flags: { f: true },
      },
      { area: 'shop-eu', config: { 'db.Host': 'eu', 'copy.max': 9, plain: '${db.port}' } },
    ]);
    expect(await source(service, 'shop/eu')).toMatchObject({
      'db.url': 'postgres://eu:5432/shop',
      'copy.max': 9,
      'copy.min': 0,
      own: '${HOME}',
      plain: '${db.port}',
    });
  });

  it('are refused together past 100,000 strings with references', async () => {
    const part = (area) => ({ area, expand: true, config: { a: 1, [area]: Array(50_001).fill('${a}') } });
    const service = await storeOf([part('x'), part('y')]);
    for (const path of ['/spring/x,y/default', '/areas/x,y']) {
      expect((await service('GET', path)).body.detail).toContain('100,000 strings with references');
    }
  });

  it('give Spring the very name that a reference has, before another spelling of it', async () => {
    const config = { a_b: null, ab: 2, first: '${a_b}', second: '${ab}' };
    const service = await storeOf([{ area: 'shop', expand: true, config }]);
    expect(await source(service, 'shop/default')).toMatchObject({ first: '', second: 2 });
  });

  it('are refused to Spring where a long key would be spelled out for each value of a section', async () => {
    const config = { list: Array(1000).fill(0), ['x'.repeat(100_000)]: '${list}' };
    const service = await storeOf([{ area: 'shop', expand: true, config }]);
    expect((await service('GET', '/spring/shop/default')).body.detail).toContain('spelled out');
  });

  it('are each expanded alone for Spring in classic mode', async () => {
    const service = await storeOf([BASE, { area: 'base-eu', config: { db: { host: 'eu' } } }], { merge: 'classic' });
    expect(await source(service, 'base/eu')).toMatchObject({
      'db.host': 'eu',
      'db.url': 'postgres://localhost:5432/shop',
    });
  });
});
