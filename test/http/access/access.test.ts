import { createHash } from 'node:crypto';
import { beforeEach, describe, expect, it } from 'vitest';
import { rightsOf } from '../../../src/http/access/grants.js';
import { inProcess } from '../../support/api.js';

const grants = [
  { name: 'admin', key: 'admin-key', write: ['*'] },
  {
    name: 'orders',
    sha256: createHash('sha256').update('orders-key').digest('hex').toUpperCase(),
    read: ['shared'],
    write: ['orders*'],
  },
  { name: 'viewer', key: 'viewer-key', read: ['*'] },
  { name: 'review', key: 'review-key', plan: ['orders*'] },
];
let service;
let admin;
let orders;

beforeEach(async () => {
  service = inProcess({ grants });
  admin = service.as('admin-key');
  orders = service.as('orders-key');
  await admin.set(
    { area: 'vault', config: { shown: 'inherited', covered: 'SECRET', dropped: 'SECRET' }, description: 'SECRET' },
    { area: 'shared', config: { n: 1 } },
    { area: 'orders', extend: 'vault', config: { covered: 'own' }, unset: ['/dropped'] },
  );
  await admin.ok('POST', '/apply', {
    message: 'SECRET',
    set: [
      {
        area: 'SECRET-app',
        extend: 'orders',
        config: { SECRET: 1 },
        schema: { properties: { size: { enum: ['SECRET'] } } },
      },
    ],
  });
});

describe('keys', () => {
  it.each([
    { authorization: 'Bearer viewer-key' },
    { authorization: 'bearer  viewer-key' },
    { 'x-functions-key': 'viewer-key' },
    { authorization: `Basic ${btoa('anyone:viewer-key')}` },
  ])('takes a key as %j', async (headers) => {
    expect(await service.ok('GET', '/areas/shared', undefined, headers)).toEqual({ n: 1 });
  });

  it.each([
    {},
    { authorization: 'Bearer' },
    { authorization: 'Bearer viewer-ke' },
    { authorization: `Bearer ${grants[1].sha256}` },
  ])('gives 401 for %j, even on loopback, and logs no key', async (headers) => {
    const { status, text, headers: sent } = await service('GET', '/areas/shared', undefined, headers);
    expect([status, sent['www-authenticate']]).toEqual([401, 'Bearer realm="concentrate"']);
    expect(text + service.logs).not.toMatch(/viewer-ke|admin-key/);
  });

  it('takes nothing but the whole key, after it has been used', async () => {
    const nameOf = async (key) => (await service.as(key)('GET', '/whoami')).body.name;
    for (const name of ['orders', 'viewer', 'orders', 'viewer']) expect(await nameOf(`${name}-key`)).toBe(name);
    const near = ['viewer-ke', 'viewer-keyv', 'viewer-keyviewer-key', 'Viewer-key', 'viewer-keY', 'v'];
    for (const key of near) expect((await service.as(key)('GET', '/whoami')).status).toBe(401);
  });

  it('needs none for health', async () => {
    expect(await service.read('/health')).toEqual({ status: 'ok' });
  });

  it('serves nothing without grants unless it is on loopback and not relayed', async () => {
    expect((await inProcess({ loopback: false })('GET', '/areas')).body.detail).toContain('Set CONCENTRATE_KEYS');
    expect((await inProcess()('GET', '/areas', undefined, { 'x-forwarded-for': '203.0.113.9' })).status).toBe(403);
  });

  it.each([
    ['orders-*', ['orders-', 'orders-prod'], ['orders', 'my-orders-prod', 'Orders-prod']],
    ['*-prod', ['a-prod'], ['a-prod2']],
    ['a*b*a', ['aba', 'a-b-a'], ['a', 'aa', 'ab']],
    ['a.b', ['a.b'], ['axb', 'a.bc']],
  ])('reads the pattern %s with only the star as special', (pattern, yes, no) => {
    expect([...yes, ...no].filter(rightsOf({ name: 'x', read: [pattern] }).canRead)).toEqual(yes);
  });
});

describe('writes', () => {
  it('records the grant as the author', async () => {
    await orders.ok('PATCH', '/areas/orders', { a: 1 });
    expect((await admin.read('/history'))[0].author).toBe('orders');
  });

  it('refuses each write to a caller who may only read, and each real one to a caller who may only plan', async () => {
    const writes = [
      ['POST', '/areas', { area: 'orders-new' }],
      ['PUT', '/areas/orders', {}],
      ['PATCH', '/areas/orders', { a: 1 }],
      ['POST', '/apply', { set: [{ area: 'orders' }] }],
      ['POST', '/areas/orders/rollback', { revision: 1 }],
    ];
    for (const [method, path, body] of writes) {
      const statuses = [];
      for (const key of ['viewer-key', 'review-key']) {
        for (const query of ['', '?dryRun=true'])
          statuses.push((await service.as(key)(method, path + query, body)).status);
      }
      expect(statuses).toEqual([403, 403, 403, 200]);
    }
    expect((await service.as('review-key')('DELETE', '/areas/orders')).status).toBe(403);
    expect(await admin.read('/history')).toHaveLength(2);
  });

  it('keeps a reconcile and a whole rollback for those who may write everything', async () => {
    expect((await orders('POST', '/reconcile')).status).toBe(403);
    expect((await orders('POST', '/rollback', { revision: 2 })).status).toBe(403);
  });

  it('needs read access to add a parent, also by rollback, but not to keep one', async () => {
    await orders.ok('PUT', '/areas/orders', { extend: ['shared', 'vault'], config: { covered: 'own' } });
    for (const extend of ['vault', 'no-such-area']) {
      expect((await orders('POST', '/areas?dryRun=true', { area: 'orders-spy', extend })).status).toBe(403);
    }
    await orders.ok('PUT', '/areas/orders', {});
    expect((await orders('POST', '/areas/orders/rollback', { revision: 1 })).status).toBe(403);
  });

  it.each([{ origin: 'https://other.example' }, { origin: 'null' }, { 'sec-fetch-site': 'cross-site' }])(
    'never lets a page on another origin write, key or no key: %j',
    async (headers) => {
      expect((await admin('PATCH', '/areas/shared', { n: 2 }, headers)).status).toBe(403);
      expect(await admin.ok('GET', '/areas/shared', undefined, headers)).toEqual({ n: 1 });
    },
  );
});

describe('what a caller may not read', () => {
  it.each(['GET ', 'GET /definition', 'GET /explain', 'GET /history', 'GET ,shared', 'DELETE ', 'PATCH '])(
    'gets the same 403 from %s whether or not it exists',
    async (route) => {
      const [method, rest] = route.split(' ');
      await admin.read('/areas/vault');
      const real = await orders(method, `/areas/vault${rest}`);
      const imagined = await orders(method, `/areas/ghost${rest}`);
      expect([real.status, real.text]).toEqual([403, imagined.text.replaceAll('ghost', 'vault')]);
    },
  );

  it('is left out of lists, graphs, history and explanations', async () => {
    expect(await orders.read('/areas')).toEqual(['orders', 'shared']);
    expect((await orders.read('/history')).map(({ changes }) => changes.map(({ area }) => area))).toEqual([
      ['orders', 'shared'],
    ]);
    expect((await orders.read('/areas/orders/explain')).values).toEqual([
      { path: '/shown', value: 'inherited', from: 'vault', overrides: [] },
      { path: '/covered', value: 'own', from: 'orders', overrides: [] },
    ]);
    for (const path of ['/graph', '/definitions', '/history'])
      expect(JSON.stringify(await orders.read(path))).not.toContain('SECRET');
  });

  it('is only counted in a plan', async () => {
    expect(await orders.ok('PATCH', '/areas/orders?dryRun=true', { a: 1 })).toMatchObject({
      affected: [{ area: 'orders' }],
      hidden: 1,
    });
  });

  it('is left out of refusals', async () => {
    await admin.set({ area: 'orders-top', extend: 'SECRET-app' });
    const refusals = [
      await orders('PATCH', '/areas/orders', { size: 'wrong' }),
      await orders('DELETE', '/areas/orders'),
      await orders('PUT', '/areas/orders', { extend: 'orders-top' }),
    ];
    expect(refusals.map(({ body }) => body.code)).toEqual(['schema_violation', 'area_in_use', 'cycle']);
    expect(refusals.map(({ text }) => text).join()).not.toContain('SECRET');
  });
});
