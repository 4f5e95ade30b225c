import fc from 'fast-check';
import { expect, it } from 'vitest';
import { inProcess } from '../../support/api.js';

/** A store with a revision for each definition of `a`. */
async function storeOf(...versions) {
  const service = inProcess();
  for (const version of versions)
    await (version ? service.set({ area: 'a', ...version }) : service.ok('DELETE', '/areas/a'));
  return Object.assign(service, { revert: (revision, query = '') => service('POST', `/revert${query}`, { revision }) });
}

it('undoes the keys of one revision, and keeps later work in the same sections', async () => {
  const service = await storeOf(
    { config: { db: { host: 'old', pool: 5 }, gone: { x: 1 } } },
    { config: { db: { host: 'new', pool: 5 }, added: { x: 1 } }, description: 'moved' },
    {
      config: { db: { host: 'new', pool: 9 }, added: { x: 1, y: 2 }, gone: { z: 3 } },
      description: 'moved',
      template: true,
    },
  );
  expect((await service.revert(2, '?dryRun=true')).body).toMatchObject({
    revision: 3,
    changes: [
      { area: 'a', action: 'update', before: { description: 'moved' }, after: { config: { db: { host: 'old' } } } },
    ],
  });
  expect((await service.revert(2)).body.revision).toBe(4);
  expect(await service.read('/areas/a/definition')).toEqual({
    area: 'a',
    config: { db: { host: 'old', pool: 9 }, added: { y: 2 }, gone: { x: 1, z: 3 } },
    template: true,
  });
  expect((await service.read('/history'))[0].message).toBe('Revert revision 2');
  expect((await service.revert(2)).body).toMatchObject({ revision: 4, changes: [] });
});

it.each([
  [
    'a key',
    [{ config: { n: 1 } }, { config: { n: 2, m: 1 } }, { config: { n: 3, m: 1 } }],
    { field: 'config', path: '/n' },
  ],
  [
    'a list',
    [{ config: { l: [1] } }, { config: { l: [1, 2] } }, { config: { l: [1, 2, 3] } }],
    { field: 'config', path: '/l' },
  ],
  [
    'a section',
    [{ config: { s: { n: 1 } } }, { config: { s: { n: 2 } } }, { config: { s: 'off' } }],
    { field: 'config', path: '/s' },
  ],
  [
    'a schema',
    [{}, { schema: { type: 'object' } }, { schema: { type: 'object', title: 't' } }],
    { field: 'schema', path: '' },
  ],
  [
    'an area that it created',
    [{}, undefined, { config: { n: 1 } }, { config: { n: 1, m: 2 } }],
    { field: 'config', path: '/m' },
  ],
  ['an area that has been removed', [{}, { config: { n: 1 } }, undefined], {}],
  [
    'an area that has been made again',
    [{ config: { n: 1 } }, undefined, { config: { n: 2 } }],
    { field: 'config', path: '/n' },
  ],
])('refuses, and changes nothing, if later work has changed %s', async (_, versions, where) => {
  const service = await storeOf(...versions);
  const { status, body } = await service.revert(versions.length - 1);
  expect([status, body.code, body.conflicts]).toEqual([409, 'conflict', [{ area: 'a', ...where }]]);
  expect(body.detail).toContain(where.path || 'a');
  expect(await service.read('/history')).toHaveLength(versions.length);
});

it('takes `true` for `{enabled: true}`, and leaves other flags spelled as they are', async () => {
  const service = await storeOf(
    { flags: { beta: true, long: { enabled: true }, short: false } },
    { flags: { beta: { enabled: true, rollout: 10 }, long: { enabled: true }, short: false } },
    { flags: { beta: { enabled: false, rollout: 10 }, long: { enabled: true }, short: false } },
  );
  expect((await service.revert(2)).status).toBe(200);
  const { flags } = await service.read('/areas/a/definition');
  expect(flags).toEqual({ beta: { enabled: false }, long: { enabled: true }, short: false });
});

it.each([
  ['an addition', [[], ['/a'], ['/a', '/b']], ['/b']],
  ['a removal', [['/a', '/b'], ['/b'], []], ['/a']],
  ['the only one left', [['/b'], ['/b', '/a'], ['/a']], undefined],
])('takes `unset` for a set, and undoes %s', async (_, lists, left) => {
  const service = await storeOf(...lists.map((unset) => ({ unset })));
  expect((await service.revert(2)).status).toBe(200);
  expect((await service.read('/areas/a/definition')).unset).toEqual(left);
});

it('makes no revision of another spelling of a flag, or another order of `unset`', async () => {
  const service = await storeOf(
    { flags: { beta: true }, unset: ['/a', '/b'] },
    { flags: { beta: { enabled: true } }, unset: ['/b', '/a'] },
  );
  expect(await service.read('/history')).toHaveLength(1);
});

it('is checked like any write', async () => {
  const service = await storeOf({ config: { pool: 80 } }, { config: { pool: 5 } });
  await service.set({ area: 'b', extend: 'a', schema: { properties: { pool: { maximum: 50 } } } });
  expect((await service.revert(2)).body.code).toBe('schema_violation');
  expect((await service.revert(3, '?expectRevision=2')).body.code).toBe('precondition_failed');
  for (const revision of [0, 4]) expect((await service.revert(revision)).body.code).toBe('revision_not_found');
  expect((await service.revert('2')).body.code).toBe('invalid_request');
});

it('follows an area that has been renamed since, and can undo the rename', async () => {
  const service = await storeOf({ config: { n: 1 } }, { config: { n: 2 } });
  await service.set({ area: 'child', extend: 'a' });
  await service.ok('POST', '/areas/a/rename', { to: 'b', keepAlias: true });
  await service.ok('POST', '/revert', { revision: 4 });
  expect(await service.read('/definitions')).toEqual(await service.read('/definitions?revision=3'));
  await service.ok('POST', '/areas/a/rename', { to: 'c' });
  expect((await service.revert(2)).body.changes).toMatchObject([{ area: 'c', action: 'update' }]);
  expect(await service.read('/areas/child')).toEqual({ n: 1 });
});

it.each([
  ['the old name is used again', false, (service) => service.set({ area: 'a', config: { n: 2 } }), ['a', 2]],
  ['the alias is removed', true, (service) => service.ok('DELETE', '/areas/a'), undefined],
])('follows a rename after which %s', async (_, keepAlias, later, other) => {
  const service = await storeOf({ config: { n: 1 } }, { config: { n: 2 } });
  await service.ok('POST', '/areas/a/rename', { to: 'b', keepAlias });
  await later(service);
  await service.ok('POST', '/revert', { revision: 2 });
  const values = (await service.read('/definitions')).map(({ area, config }) => [area, config.n]);
  expect(values).toEqual([other, ['b', 1]].filter(Boolean));
});

it('needs the right to write every area of the revision, and tells nothing of a hidden one', async () => {
  const grants = [
    { name: 'admin', key: 'admin', write: ['*'] },
    { name: 'team', key: 'team', write: ['a'] },
  ];
  const service = inProcess({ grants });
  for (const n of [1, 2, 3])
    await service.as('admin').set({ area: 'a', config: { n } }, { area: 'vault', config: { pin: n } });
  const { body, text } = await service.as('team')('POST', '/revert', { revision: 2 });
  expect([body.code, /vault|pin/.test(text)]).toEqual(['forbidden', false]);
});

const { section } = fc.letrec((tie) => ({
  section: fc.dictionary(fc.constantFrom('a', 'b', '__proto__'), tie('value'), { maxKeys: 3, noNullPrototype: true }),
  value: fc.oneof({ maxDepth: 2 }, fc.constantFrom(1, 2, null, [], [1]), tie('section')),
}));
const NAMES = ['x', 'y', 'z'];
const areas = NAMES.map((area, at) =>
  fc.record(
    {
      area: fc.constant(area),
      config: section,
      extend: fc.subarray(NAMES.slice(0, at)),
      unset: fc.subarray(['/a', '/b/a']),
      template: fc.boolean(),
      description: fc.constantFrom('', 'text'),
    },
    { requiredKeys: ['area'] },
  ),
);
const step = fc.record({
  set: fc.tuple(...areas).chain((all) => fc.subarray(all)),
  remove: fc.subarray(NAMES, { maxLength: 1 }),
});

it('reverts the newest revision just as a rollback to the one before it does', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 8 }), async (steps) => {
      const [reverting, rolling] = [inProcess(), inProcess()];
      for (const service of [reverting, rolling]) {
        await service.set({ area: 'x' }, { area: 'y' });
        for (const each of steps) await service('POST', '/apply', each);
      }
      const [{ revision }] = await reverting.read('/history');
      // Digests are comparable only within one store.
      const { digest } = await reverting.ok('POST', '/rollback?dryRun=true', { revision: revision - 1 });
      expect(await reverting.ok('POST', '/revert', { revision })).toMatchObject({
        ...(await rolling.ok('POST', '/rollback', { revision: revision - 1 })),
        digest,
      });
      expect((await reverting('GET', '/definitions')).text).toBe((await rolling('GET', '/definitions')).text);
    }),
    { seed: 15, numRuns: 200 },
  );
});
