import { expect, it } from 'vitest';
import { inProcess } from '../../support/api.js';

const grants = [
  { name: 'admin', key: 'admin', write: ['*'] },
  { name: 'team', key: 'team', write: ['orders*', 'shop*'] },
  { name: 'newcomer', key: 'newcomer', read: ['shop'] },
];

async function setUp() {
  const service = inProcess({ grants });
  const admin = service.as('admin');
  await admin.set(
    { area: 'base', config: { pool: 5 } },
    { area: 'orders', extend: 'base', config: { n: 1 }, schema: { required: ['n'] } },
    { area: 'orders-dev', extend: 'orders' },
    { area: 'orders-prod', extend: ['orders', 'base'] },
  );
  return { service, admin, rename: (from, body, query = '') => admin('POST', `/areas/${from}/rename${query}`, body) };
}

it('renames an area and its place in its children, in one revision that changes no value of theirs', async () => {
  const { admin, rename } = await setUp();
  const before = await admin.read('/areas/orders-prod');
  expect((await rename('orders', { to: 'shop' }, '?dryRun=true')).body.revision).toBe(1);
  const { body } = await rename('orders', { to: 'shop' });
  expect([body.revision, body.affected.map(({ area }) => area), body.warnings]).toEqual([
    2,
    ['orders', 'shop'],
    undefined,
  ]);
  expect((await admin.read('/definitions')).map(({ area, extend }) => [area, extend])).toEqual([
    ['base', undefined],
    ['orders-dev', 'shop'],
    ['orders-prod', ['shop', 'base']],
    ['shop', 'base'],
  ]);
  expect(await admin.read('/areas/orders-prod')).toEqual(before);
});

it('keeps the old name as an alias that follows the new', async () => {
  const { admin, rename } = await setUp();
  await rename('orders', { to: 'shop', keepAlias: true });
  await admin.ok('PATCH', '/areas/shop', { n: 2 });
  expect(await admin.read('/areas/orders')).toEqual({ pool: 5, n: 2 });
});

it("changes a name's case", async () => {
  const { admin, rename } = await setUp();
  await rename('orders', { to: 'Orders' });
  expect(await admin.read('/areas')).toEqual(['Orders', 'base', 'orders-dev', 'orders-prod']);
});

it.each([
  ['orders', { to: 'base' }, 'area_exists'],
  ['orders', { to: 'BASE' }, 'area_exists'],
  ['orders', { to: 'orders' }, 'area_exists'],
  ['orders', { to: 'Orders', keepAlias: true }, 'area_exists'],
  ['nothing', { to: 'shop' }, 'area_not_found'],
  ['orders', { to: 'a/b' }, 'invalid_area'],
  ['orders', {}, 'invalid_request'],
  ['orders', { to: 'shop', keepAlias: 'yes' }, 'invalid_request'],
  ['orders', { to: 'shop', expectRevision: 0 }, 'precondition_failed'],
])('refuses %s with %j as %s, and changes nothing', async (from, body, code) => {
  const { admin, rename } = await setUp();
  expect((await rename(from, body)).body.code).toBe(code);
  expect(await admin.read('/history')).toHaveLength(1);
});

it('needs the right to write both names and the children, but not to read the parents', async () => {
  const { service, admin } = await setUp();
  const rename = (to) => service.as('team')('POST', '/areas/orders/rename', { to });
  expect((await rename('billing')).status).toBe(403);
  await admin.set({ area: 'private', extend: 'orders' });
  const { status, text } = await rename('shop');
  expect([status, text.includes('private')]).toEqual([403, false]);
  await admin.ok('DELETE', '/areas/private');
  expect((await rename('shop')).status).toBe(200);
});

it.each(['', '&inherited=true'])('gives the history of the former names, on every page (%s)', async (inherited) => {
  const { service, admin, rename } = await setUp();
  await admin.ok('PATCH', '/areas/orders', { n: 2 });
  await rename('orders', { to: 'cart', keepAlias: true });
  await admin.ok('PATCH', '/areas/cart', { n: 4 });
  await admin.ok('PATCH', '/areas/orders', { alias: true });
  await rename('cart', { to: 'shop' });
  await admin.ok('PATCH', '/areas/shop', { n: 7 });
  const revisions = async (caller, before) =>
    (await caller.read(`/areas/shop/history?before=${before}${inherited}`)).map(({ revision }) => revision);
  // A rename changes no resolved value.
  const all = inherited ? [7, 4, 2, 1] : [7, 6, 4, 3, 2, 1];
  for (let before = 8; before > 0; before--) {
    expect(await revisions(admin, before)).toEqual(all.filter((revision) => revision < before));
  }
  expect(await revisions(service.as('newcomer'), 8)).toEqual([7, 6]);
  expect((await service.as('newcomer')('GET', `/areas/shop/history?limit=9${inherited}`)).text).not.toContain('"cart"');
});
