import { describe, expect, it } from 'vitest';
import { memoryProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';
import { unmarked } from '../../support/unmarked-journal.js';

function withVerbs(service) {
  return Object.assign(service, {
    put: (area, config, more = {}) => service.set({ area, config, ...more }),
    remove: (name) => service.ok('DELETE', `/areas/${name}`),
    rename: (name, to, keepAlias) => service.ok('POST', `/areas/${name}/rename`, { to, keepAlias }),
    rollback: (name, revision) => service('POST', name ? `/areas/${name}/rollback` : '/rollback', { revision }),
    revert: (revision) => service('POST', '/revert', { revision }),
    revisions: async (path) => (await service.read(path)).map(({ revision }) => revision),
    values: async () =>
      Object.fromEntries((await service.read('/definitions')).map(({ area, config }) => [area, config])),
    parents: async (name) => (await service.read(`/areas/${name}/definition`)).extend,
  });
}

describe.each([
  ['this release', () => withVerbs(inProcess())],
  [
    'an earlier release',
    () => {
      // Each request has an instance of its own, which knows only what is stored.
      const provider = unmarked(memoryProvider());
      const fresh =
        (name) =>
        (...args) =>
          (name ? inProcess({ provider })[name] : inProcess({ provider }))(...args);
      return withVerbs(Object.assign(fresh(), { ok: fresh('ok'), read: fresh('read'), set: fresh('set') }));
    },
  ],
])('in a journal written by %s', (_, newStore) => {
  async function renamedCart() {
    const store = newStore();
    await store.put('cart', { n: 1 });
    await store.put('cart', { n: 2 });
    await store.rename('cart', 'basket');
    return store;
  }

  /** `orders` is written in 1 and 3, `orders-v2` in 2 and 4, and the one takes the other's name in 6. */
  async function replacedOrders() {
    const store = newStore();
    for (const n of [1, 2, 3, 4]) await store.put(n % 2 ? 'orders' : 'orders-v2', { n });
    await store.remove('orders');
    await store.rename('orders-v2', 'orders');
    await store.put('orders', { n: 7 });
    return store;
  }

  it('rolls an area back to before its rename, under its new name', async () => {
    const store = await renamedCart();
    const { body } = await store.rollback('basket', 1);
    expect([body.changes, body.warnings]).toEqual([[{ area: 'basket', action: 'update' }], undefined]);
    expect(await store.values()).toEqual({ basket: { n: 1 } });
  });

  it('rolls back to the own past of an area that took a used name, and says so', async () => {
    const store = await replacedOrders();
    const { warnings } = (await store.rollback('orders', 3)).body;
    expect(await store.values()).toEqual({ orders: { n: 2 } });
    expect(warnings).toMatchObject([{ code: 'name_reused', message: expect.stringContaining('as orders-v2') }]);
  });

  it("copies the name's old definition if the area is not that old, and says whose it was", async () => {
    const store = await renamedCart();
    const { warnings } = (await store.rollback('cart', 1)).body;
    expect(await store.values()).toEqual({ basket: { n: 2 }, cart: { n: 1 } });
    expect(warnings).toMatchObject([{ code: 'name_reused', message: expect.stringContaining('now basket') }]);
  });

  describe.each([
    ['is free', () => {}],
    ['is an alias', (store) => store.put('base', {}, { extend: 'core' })],
    ['is used again', (store) => store.put('base', { pool: 99 })],
  ])("when a renamed parent's old name %s", (_, reuse) => {
    async function family(change) {
      const store = newStore();
      await store.set({ area: 'base', config: { pool: 5 } }, { area: 'app', extend: 'base', config: { n: 1 } });
      await change(store);
      await store.rename('base', 'core');
      await reuse(store);
      return store;
    }
    const edit = (store) => store.put('app', { n: 2 }, { extend: 'base' });
    const detach = (store) => store.put('app', { n: 1 });
    const remove = (store) => store.remove('app');

    it.each([
      ['a rolled-back child', edit, (store) => store.rollback('app', 1)],
      ['a removed child that is rolled back', remove, (store) => store.rollback('app', 1)],
      ['a child whose removal is reverted', remove, (store) => store.revert(2)],
      ['a child whose change of parent is reverted', detach, (store) => store.revert(2)],
    ])('%s extends the renamed area', async (_, change, undo) => {
      const store = await family(change);
      expect((await undo(store)).status).toBe(200);
      expect([await store.parents('app'), await store.read('/areas/app')]).toEqual(['core', { pool: 5, n: 1 }]);
    });
  });

  it('refuses to give a child the area that took the name of its parent', async () => {
    const store = newStore();
    await store.set({ area: 'base' }, { area: 'next' }, { area: 'app', extend: 'base' });
    await store.ok('POST', '/apply', { remove: ['app', 'base'] });
    await store.rename('next', 'base');
    const { body } = await store.rollback('app', 1);
    expect([body.code, body.detail]).toEqual(['missing_parent', expect.stringContaining('in revision 3')]);
  });

  it.each([
    ['', () => {}],
    [' and a removal', (store) => store.remove('basket')],
    [' and a new area of the old name', (store) => store.put('cart', { other: true })],
  ])('reverts an earlier edit after a rollback of the store has undone a rename%s', async (_, later) => {
    const store = await renamedCart();
    await later(store);
    await store.rollback(undefined, 2);
    expect((await store.revert(2)).body.changes).toMatchObject([{ area: 'cart', action: 'update' }]);
    expect(await store.values()).toEqual({ cart: { n: 1 } });
  });

  it('gives each area its own past back when a rollback of the store undoes a replacement', async () => {
    const store = await replacedOrders();
    await store.rollback(undefined, 4);
    expect(await store.revisions('/areas/orders/history')).toEqual([8, 5, 3, 1]);
    expect(await store.revisions('/areas/orders-v2/history')).toEqual([8, 7, 6, 4, 2]);
    await store.revert(3);
    expect(await store.values()).toEqual({ orders: { n: 1 }, 'orders-v2': { n: 4 } });
  });

  it.each([
    ['', [7, 6, 4, 2]],
    ['&inherited=true', [7, 4, 2]],
  ])('pages the history of an area that took a used name (%s)', async (inherited, whole) => {
    const store = await replacedOrders();
    for (let before = 8; before > 0; before--) {
      const page = await store.revisions(`/areas/orders/history?limit=2&before=${before}${inherited}`);
      expect(page).toEqual(whole.filter((revision) => revision < before).slice(0, 2));
    }
    expect(await store.revisions(`/areas/orders/history?after=2${inherited}`)).toEqual(whole.slice(0, -1));
  });

  it('reads the new name at a revision from before the rename', async () => {
    const store = await renamedCart();
    expect(await store.read('/areas/basket?revision=1')).toEqual({ n: 1 });
    expect(await store.read('/areas/basket/definition?revision=1')).toEqual({ area: 'cart', config: { n: 1 } });
    expect((await store.read('/areas/basket/explain?revision=2')).values).toMatchObject([{ value: 2, from: 'cart' }]);
    expect((await store('GET', '/areas/basket?revision=0')).status).toBe(404);
  });

  it('names the former name in the history, by which a used name can be told apart', async () => {
    const store = await replacedOrders();
    const [last] = await store.read('/areas/orders/history?before=5&inherited=true');
    expect([last.revision, last.formerName]).toEqual([4, 'orders-v2']);
    expect(await store.read('/areas/orders-v2?revision=4')).toEqual({ n: 4 });
    expect(await store.read('/areas/orders?revision=4')).toEqual({ n: 3 });
  });

  it('reverts a rename and keeps later edits and later children', async () => {
    const store = await renamedCart();
    await store.set({ area: 'basket', config: { n: 3 } }, { area: 'child', extend: ['basket'] });
    await store.revert(3);
    expect([await store.values(), await store.parents('child')]).toEqual([{ cart: { n: 3 }, child: {} }, ['cart']]);
  });

  it.each([
    [
      'the area has been renamed again',
      (store) => store.rename('basket', 'trolley'),
      { area: 'trolley', field: 'area', path: '' },
    ],
    ['the old name is used again', (store) => store.put('cart', {}), { area: 'cart' }],
    ['the area is gone', (store) => store.remove('basket'), { area: 'basket' }],
  ])('refuses to revert a rename if %s', async (_, later, conflict) => {
    const store = await renamedCart();
    await later(store);
    expect((await store.revert(3)).body).toMatchObject({ code: 'conflict', conflicts: [conflict] });
  });

  it('refuses a revert that would give two of its areas one name', async () => {
    const store = newStore();
    await store.set({ area: 'a', config: { n: 1 } }, { area: 'b', config: { n: 1 } });
    await store.ok('POST', '/apply', { set: [{ area: 'b', config: { n: 2 } }], remove: ['a'] });
    await store.rename('b', 'a');
    expect((await store.revert(2)).body).toMatchObject({ code: 'conflict', conflicts: [{ area: 'a' }] });
  });
});

it.each([false, true])(
  'follows an area that an earlier release rolled back past its rename (alias: %s)',
  async (keepAlias) => {
    const provider = memoryProvider();
    const old = withVerbs(inProcess({ provider: unmarked(provider) }));
    await old.set({ area: 'cart', config: { n: 1 } }, { area: 'app', extend: 'cart' });
    await old.ok('POST', '/apply', { set: [{ area: 'cart', config: { n: 2 } }], remove: ['app'] });
    await old.rename('cart', 'basket', keepAlias);
    // The changes that its rollback stored.
    await old.ok('POST', '/apply', { set: [{ area: 'cart', config: { n: 2 } }], remove: ['basket'] });

    const store = withVerbs(inProcess({ provider }));
    expect((await store.revert(2)).status).toBe(200);
    expect([await store.parents('app'), await store.read('/areas/app')]).toEqual(['cart', { n: 1 }]);
    expect((await store.rollback('cart', 2)).body).not.toHaveProperty('warnings');
    expect(await store.revisions('/areas/cart/history')).toEqual([6, 5, 4, 3, 2, 1]);
  },
);

describe.each([false, true])('after an earlier release rolled a rename back (alias: %s)', (keepAlias) => {
  /** The area is written as `cart` in 1, as `basket` in 3, and is `cart` again in 4. */
  async function returnedCart() {
    const provider = memoryProvider();
    const old = withVerbs(inProcess({ provider: unmarked(provider) }));
    await old.put('cart', { n: 1, m: 1 });
    await old.rename('cart', 'basket', keepAlias);
    await old.put('basket', { n: 3, m: 1 });
    await old.ok('POST', '/apply', { set: [{ area: 'cart', config: { n: 1, m: 1 } }], remove: ['basket'] });
    const grants = [
      { name: 'admin', key: 'admin', write: ['*'] },
      { name: 'team', key: 'team', write: ['cart'] },
    ];
    return ['admin', 'team'].map((key) => withVerbs(inProcess({ provider, grants }).as(key)));
  }

  it('keeps the whole past of the area when it is renamed again', async () => {
    const [store] = await returnedCart();
    await store.put('cart', { n: 1, m: 5 });
    await store.rename('cart', 'trolley');
    expect(await store.revisions('/areas/trolley/history')).toEqual([6, 5, 4, 3, 2, 1]);
    expect(await store.revisions('/areas/trolley/history?before=4&inherited=true')).toEqual([3, 1]);
    await store.rollback('trolley', 1);
    expect(await store.values()).toEqual({ trolley: { n: 1, m: 1 } });
  });

  it('rolls the area back to what it was in between', async () => {
    const [store] = await returnedCart();
    await store.rollback('cart', 3);
    expect(await store.values()).toEqual({ cart: { n: 3, m: 1 } });
  });

  it('goes by name for a key that may not read the name in between', async () => {
    const [, team] = await returnedCart();
    expect(await team.revisions('/areas/cart/history')).toEqual([4, 2, 1]);
  });
});

it('keeps an alias of a template a template, so that its schema does not refuse the rename', async () => {
  const store = withVerbs(inProcess());
  await store.put('base', {}, { template: true, schema: { required: ['host'] } });
  await store.rename('base', 'core', true);
  expect(await store.read('/areas/base/definition')).toEqual({
    area: 'base',
    extend: 'core',
    config: {},
    template: true,
  });
});

describe('with a narrow key', () => {
  async function setUp() {
    const grants = [
      { name: 'admin', key: 'admin', write: ['*'] },
      { name: 'team', key: 'team', write: ['basket', 'app'], read: ['base'] },
    ];
    const service = inProcess({ grants });
    const [admin, team] = ['admin', 'team'].map((key) => withVerbs(service.as(key)));
    await admin.set({ area: 'cart', config: { n: 1 } }, { area: 'base' }, { area: 'app', extend: 'base' });
    await admin.remove('app');
    await admin.rename('cart', 'basket');
    await admin.rename('base', 'vault');
    return team;
  }

  it('neither shows nor restores what the area was under a name that the key may not read', async () => {
    const team = await setUp();
    const answers = [await team.rollback('basket', 1), await team('GET', '/areas/basket?revision=1')];
    expect(answers.map(({ status, text }) => [status, text.includes('cart')])).toEqual([
      [403, false],
      [404, false],
    ]);
    expect(await team.read('/areas/basket')).toEqual({ n: 1 });
  });

  it("does not tell a parent's new name", async () => {
    const team = await setUp();
    for (const { status, text } of [await team.rollback('app', 1), await team.revert(2)]) {
      expect([status, text.includes('vault')]).toEqual([403, false]);
    }
  });
});

describe('undoing an old revision of an area with 400 later writes', () => {
  async function cold(provider) {
    const writer = inProcess({ provider });
    for (let n = 0; n <= 401; n++) await writer.set({ area: 'a', config: { old: Math.min(n, 1), n: Math.max(n, 1) } });
    const reads = { count: 0, onRead: () => {} };
    const read = provider.journal.read.bind(provider.journal);
    provider.journal.read = async (revision, ...rest) => {
      reads.count++;
      await reads.onRead(revision);
      return read(revision, ...rest);
    };
    return { store: withVerbs(inProcess({ provider })), reads };
  }
  const UNDOINGS = [
    ['a revert', (store) => store.revert(2)],
    ['a rollback of the area', (store) => store.rollback('a', 1)],
    ['a rollback of the store', (store) => store.rollback(undefined, 1)],
  ];

  it.each(UNDOINGS)('takes %s a few reads of the journal', async (_, undo) => {
    const { store, reads } = await cold(memoryProvider());
    expect((await undo(store)).status).toBe(200);
    expect(reads.count).toBeLessThan(15);
    expect((await store.read('/areas/a')).old).toBe(0);
  });

  it.each(UNDOINGS)('holds up no other write while %s reads entries of an earlier release', async (_, undo) => {
    const { store, reads } = await cold(unmarked(memoryProvider()));
    let other;
    // The walk goes on only when the other write is through.
    reads.onRead = async (revision) => {
      if (revision !== 200) return;
      other ??= store.put('b', {});
      await other;
    };
    expect((await undo(store)).body.revision).toBe((await other).revision + 1);
    expect((await store.read('/areas/a')).old).toBe(0);
  });
});
