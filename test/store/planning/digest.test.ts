import { expect, it } from 'vitest';
import { inProcess } from '../../support/api.js';

const GRANTS = [
  { name: 'admin', key: 'admin', write: ['*'] },
  { name: 'owner', key: 'owner', write: ['base'] },
];
const base = (pool, more = {}) => ({
  area: 'base',
  config: { pool, hosts: [{ a: 1, b: 2 }] },
  flags: { beta: pool > 5 },
  ...more,
});
const digestOf = async (call, ...set) => (await call.ok('POST', '/apply?dryRun=true', { set })).digest;

async function planned() {
  const service = inProcess({ grants: GRANTS });
  const call = service.as('admin');
  await call.set(base(5), { area: 'app', extend: 'base' }, { area: 'other' });
  const expectPlan = await digestOf(call, base(6));
  return {
    call,
    owner: service.as('owner'),
    expectPlan,
    apply: (area = base(6)) => call('POST', '/apply', { set: [area], expectPlan }),
  };
}

it.each([
  ['another area', { area: 'other', config: { n: 1 } }],
  ['another key of a descendant', { area: 'app', extend: 'base', config: { n: 1 } }],
  ['another flag of a descendant', { area: 'app', extend: 'base', flags: { alpha: true } }],
  [
    'a new descendant that it does not reach',
    { area: 'new', extend: 'base', config: { pool: 1 }, flags: { beta: true } },
  ],
])('a plan is stored after a write to %s', async (_, area) => {
  const { call, apply, expectPlan } = await planned();
  await call.set(area);
  expect((await apply()).body).toMatchObject({ revision: 3, digest: expectPlan });
});

it.each([
  ['the value that it replaces', base(4)],
  ['another field of its area', base(5, { description: 'Hotfix' })],
  ['a new descendant', { area: 'new', extend: 'base' }],
  ['an override in a descendant', { area: 'app', extend: 'base', config: { pool: 1 } }],
  ['the same change', base(6)],
])('a plan is refused after a write of %s', async (_, area) => {
  const { call, apply } = await planned();
  await call.set(area);
  expect((await apply()).body).toMatchObject({ status: 412, digest: await digestOf(call, base(6)) });
  expect(await call.read('/history')).toHaveLength(2);
});

it('tells other files from those that were planned, but not another spelling of them', async () => {
  const { apply } = await planned();
  for (const area of [base(7), base(6, { template: true }), base(6, { schema: {} })])
    expect((await apply(area)).status).toBe(412);
  const respelt = {
    flags: { beta: { enabled: true } },
    config: { hosts: [{ b: 2, a: 1 }], pool: 6 },
    extend: [],
    area: 'base',
  };
  expect((await apply(respelt)).status).toBe(200);
});

it('tells the making of an empty area from nothing, and from its removal', async () => {
  const call = inProcess();
  const [nothing, making] = [await digestOf(call), await digestOf(call, { area: 'a' })];
  await call.set({ area: 'other' });
  expect((await call.set({ area: 'a' })).digest).toBe(making);
  expect(new Set([nothing, making, (await call.ok('DELETE', '/areas/a')).digest]).size).toBe(3);
});

it('tells emptying a section from removing it, and taking an area over from leaving it', async () => {
  const call = inProcess();
  await call.ok('POST', '/apply', {
    set: [{ area: 'a', config: { auth: { issuer: 'x' } } }, { area: 'b' }],
    manager: 'one',
  });
  expect(await digestOf(call, { area: 'a', config: { auth: {} } })).not.toBe(await digestOf(call, { area: 'a' }));
  const taking = { set: [{ area: 'b' }], manager: 'two', onDrift: 'overwrite', expectPlan: await digestOf(call) };
  expect((await call('POST', '/apply', taking)).status).toBe(412);
});

it('is the same for a narrow key, which cannot work it out from a guess at what is hidden', async () => {
  const [{ owner, expectPlan }, guess] = [await planned(), await planned()];
  expect(await digestOf(owner, base(6))).toBe(expectPlan);
  expect(guess.expectPlan).not.toBe(expectPlan);
});

it('covers what a report is too large to show', async () => {
  const call = inProcess();
  const heirs = Array.from({ length: 20 }, (_, n) => ({ area: `heir${n + 10}`, extend: 'base' }));
  await call.set({ area: 'base' }, ...heirs);
  const large = { area: 'base', config: { text: 'x'.repeat(600_000), n: 1 } };
  const first = await call.ok('POST', '/apply?dryRun=true', { set: [large] });
  expect(first.affected.at(-1)).toEqual({ area: 'heir29', diff: [] });
  await call.set({ area: 'other' });
  expect(await digestOf(call, large)).toBe(first.digest);
  await call.ok('PATCH', '/areas/heir29', { n: 2 });
  expect(await digestOf(call, large)).not.toBe(first.digest);
});
