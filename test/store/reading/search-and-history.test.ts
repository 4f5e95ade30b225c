import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { diff } from '../../../src/areas/diff.js';
import { createClient } from '../../../src/index.js';
import { memoryProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';

const grants = [
  { name: 'admin', key: 'admin', write: ['*'] },
  { name: 'team', key: 'team', read: ['app'], plan: ['app-*'] },
];

async function setUp() {
  const service = inProcess({ grants });
  const [admin, team] = [service.as('admin'), service.as('team')];
  await admin.set(
    { area: 'base', config: { db: { host: 'DB.internal', pool: 5, password: 'hidden-value' }, hosts: ['a', 'Köln'] } },
    { area: 'app', extend: 'base', config: { db: { pool: 7, password: 'own' } } },
    { area: 'other', config: { url: 'https://db.internal/x' } },
  );
  await admin.ok('PATCH', '/areas/base?message=private', { db: { host: 'db2', password: 'hidden-too' } });
  await admin.ok('PATCH', '/areas/base', { db: { pool: 6 } });
  await admin.ok('PATCH', '/areas/other', { n: 1 });
  return { service, admin, team };
}

const clientOf = ({ service }, options = {}) =>
  createClient({ url: 'http://localhost', fetch: (url, init) => service.fetch(new Request(url, init)), ...options });

describe('search', () => {
  it.each([
    ['flags/newCart', ['own', 'listed', 'listed']],
    ['flags.newCart', ['own', 'listed', 'listed']],
    ['flags/newCart/enabled', ['own', 'listed']],
    ['/feature_management/feature_flags/newCart', ['own', 'listed', 'listed']],
    ['flags/oldCart/rollout', ['own']],
    ['lag', ['listed', 'listed']],
  ])('finds a flag by %s, as results and plans spell it', async (q, areas) => {
    const service = inProcess();
    await service.set(
      { area: 'own', flags: { newCart: true, oldCart: { rollout: 5 } } },
      { area: 'listed', config: { feature_management: { feature_flags: [{ id: 'newCart', enabled: true }] } } },
    );
    const { matches } = await service.read(`/search?q=${encodeURIComponent(q)}`);
    expect(matches.map(({ area }) => area)).toEqual(areas.toSorted());
  });

  it.each([
    ['db.INTERNAL', ['base /db/host', 'other /url']],
    ['pool', ['app /db/pool', 'base /db/pool']],
    ['db.pool', ['app /db/pool', 'base /db/pool']],
    ['/db/pool', ['app /db/pool', 'base /db/pool']],
    ['Db:Pool', ['app /db/pool', 'base /db/pool']],
    ['KO\u0308LN', ['base /hosts/1']],
    ['7', ['app /db/pool']],
    ['.*', []],
  ])('finds %s in own keys and values', async (text, found) => {
    const { matches, truncated } = await (await setUp()).admin.read(`/search?revision=1&q=${encodeURIComponent(text)}`);
    expect([matches.map(({ area, path }) => `${area} ${path}`), truncated]).toEqual([found, undefined]);
  });

  it('looks only where the caller may read, and says when it was cut', async () => {
    const { admin, team } = await setUp();
    expect(await team.read('/search?q=hidden')).toEqual({ matches: [] });
    expect(await team.read('/search?q=pool&limit=1')).toEqual({
      matches: [{ area: 'app', path: '/db/pool', value: 7 }],
    });
    expect(await admin.read('/search?q=pool&limit=1')).toMatchObject({ matches: [{ area: 'app' }], truncated: true });
    expect((await admin.read('/search?q=pool&prefix=b')).matches).toHaveLength(1);
    for (const query of ['', '?q=', `?q=${'x'.repeat(501)}`])
      expect((await admin('GET', `/search${query}`)).status).toBe(400);
  });

  it('finds a flag by its id', async () => {
    const service = inProcess();
    await service.set({ area: 'a', flags: { newCheckout: { enabled: true }, other: true } });
    const path = '/feature_management/feature_flags/newCheckout/enabled';
    expect((await service.read('/search?q=checkout')).matches).toEqual([{ area: 'a', path, value: true }]);
  });

  it('is cut by size too', async () => {
    const service = inProcess();
    await service.set(...[1, 2, 3, 4, 5].map((n) => ({ area: `a${n}`, config: { text: 'x'.repeat(900_000) } })));
    const { matches, truncated } = await service.read('/search?q=x');
    expect([matches.length, truncated]).toEqual([3, true]);
  });
});

describe('inherited history', () => {
  it('has the revisions that changed the resolved config, and no others', async () => {
    const [second, first, ...more] = await (await setUp()).admin.read('/areas/app/history?inherited=true');
    expect([first.revision, first.changes.map(({ area }) => area), more]).toEqual([1, ['app', 'base'], []]);
    expect(second).toMatchObject({
      revision: 2,
      author: 'admin',
      message: 'private',
      changes: [{ area: 'base', action: 'update' }],
      diff: [{ path: '/db/host', before: 'DB.internal', after: 'db2' }],
    });
  });

  it("gives a hidden ancestor's effect, and not its author, message or values", async () => {
    const { body, text } = await (await setUp()).team('GET', '/areas/app/history?inherited=true');
    expect(body[0]).toMatchObject({ author: '(hidden)', message: '', changes: [], diff: [{ path: '/db/host' }] });
    expect(text).not.toMatch(/hidden-|private|base/);
  });

  it('says where to go on after many revisions that changed nothing, and the client does', async () => {
    const service = inProcess();
    await service.set({ area: 'base' }, { area: 'app', extend: 'base', config: { n: 'own' } });
    for (let n = 0; n < 300; n++) await service.ok('PATCH', '/areas/base', { n });
    const { body, headers } = await service('GET', '/areas/app/history?inherited=true');
    expect([body, headers['concentrate-next-before']]).toEqual([[], '52']);
    expect(await clientOf(service).history('app', { inherited: true })).toMatchObject([{ revision: 1 }]);
  });

  it('agrees with reading every revision, as does each revision’s own account', async () => {
    const names = ['x', 'y', 'z'];
    const config = fc.dictionary(fc.constantFrom('a', 'b'), fc.nat(2));
    const writes = names.map((area, at) =>
      fc.record({ area: fc.constant(area), config, extend: fc.shuffledSubarray(names.slice(0, at)) }),
    );
    const step = fc.oneof(...writes.map((area) => area.map((one) => ({ set: [one] }))), fc.constant({ remove: ['z'] }));
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 14 }), async (steps) => {
        const service = inProcess();
        await service.set({ area: 'x' }, { area: 'y' }, { area: 'z', config: { a: 0 } });
        for (const each of steps) await service('POST', '/apply', each);
        const at = async (revision) =>
          (await service('GET', `/areas/z?revision=${revision}`).then(
            (answer) => answer.status === 200 && answer.body,
          )) || {};
        const expected = [];
        for (const { revision } of await service.read('/history')) {
          const found = diff(await at(revision - 1), await at(revision));
          if (found.length > 0) expected.push({ revision, diff: found });
          const { affected } = await service.read(`/history/${revision}`);
          expect(affected.find(({ area }) => area === 'z')?.diff ?? []).toEqual(found);
        }
        expect(
          (await service.read('/areas/z/history?inherited=true')).map(({ revision, diff }) => ({ revision, diff })),
        ).toEqual(expected);
      }),
      { seed: 15, numRuns: 60 },
    );
  });
});

describe('one revision', () => {
  it('has the definitions before and after, and whom they reached', async () => {
    const { admin } = await setUp();
    const [before, after] = await Promise.all(
      [1, 2].map((revision) => admin.read(`/areas/base/definition?revision=${revision}`)),
    );
    expect(await admin.read('/history/2')).toMatchObject({
      revision: 2,
      message: 'private',
      changes: [{ area: 'base', action: 'update', before, after }],
      affected: [{ area: 'app', diff: [{ path: '/db/host' }] }, { area: 'base' }],
    });
    for (const revision of ['0', '5', 'x'])
      expect((await admin('GET', `/history/${revision}`)).body.code).toBe('revision_not_found');
  });

  it('shows only what the caller could have read', async () => {
    const { team } = await setUp();
    const { body, text } = await team('GET', '/history/2');
    expect(body).toMatchObject({ author: '(hidden)', message: '', changes: [], affected: [{ area: 'app' }] });
    expect(text + (await team('GET', '/history/1')).text).not.toMatch(/hidden-|private|other/);
    for (const revision of [3, 4]) expect((await team('GET', `/history/${revision}`)).status).toBe(404);
  });

  it('leaves out the details that pass the size of a report, and counts them', async () => {
    const service = inProcess();
    await service.set(
      ...Array.from({ length: 12 }, (_, n) => ({ area: `a${n}`, config: { text: 'x'.repeat(1_000_000) } })),
    );
    const { changes, affected, truncated } = await service.read('/history/1');
    const bare = changes.filter(({ after }) => !after).length + affected.filter(({ diff }) => diff.length === 0).length;
    expect([changes.length, affected.length, truncated, bare]).toEqual([12, 12, 12, 12]);
  });
});

it.each(['/search?q=a', '/history/1', '/areas/a/history?inherited=true'])('queues at most 64 of %s', async (path) => {
  const provider = memoryProvider();
  await inProcess({ provider }).set({ area: 'a' });
  const service = inProcess({ provider });
  await service.read('/areas');
  let resolve;
  const held = new Promise((resume) => {
    resolve = resume;
  });
  for (const storage of [provider.areas, provider.journal]) {
    const { read } = storage;
    storage.read = (...args) => held.then(() => read(...args));
  }
  const answers = Array.from({ length: 65 }, () => service('GET', path));
  expect((await Promise.race(answers)).body.code).toBe('overloaded');
  resolve();
  expect((await Promise.all(answers)).filter(({ status }) => status === 200)).toHaveLength(64);
});

it('tells a caller its name and patterns', async () => {
  const { service, team } = await setUp();
  expect(await team.read('/whoami')).toEqual({ name: 'team', read: ['app'], plan: ['app-*'], write: [] });
  expect((await service('GET', '/whoami')).status).toBe(401);
  expect(await clientOf(inProcess()).whoami()).toEqual({ name: 'local', read: ['*'], plan: ['*'], write: ['*'] });
});

it('has a method of the client for each', async () => {
  const client = clientOf((await setUp()).service, { key: 'admin' });
  expect((await client.search('db2')).matches).toEqual([{ area: 'base', path: '/db/host', value: 'db2' }]);
  expect((await client.revision(2)).message).toBe('private');
  expect(await client.revert(2, { message: 'Back' })).toMatchObject({ revision: 5 });
  expect(await client.rename('app', 'shop', { keepAlias: true, expectRevision: 5 })).toMatchObject({ revision: 6 });
  expect(await client.get('app')).toMatchObject({ db: { host: 'DB.internal' } });
});

it("lets a user's own route win over each of these, and not over an older one", async () => {
  const routes = ['search', 'whoami', 'history/{n}', 'history'].map((route) => ({
    route,
    handle: () => ({ jsonBody: 'mine' }),
  }));
  const service = inProcess({ routes });
  for (const path of ['/search', '/whoami', '/history/1']) expect(await service.read(path)).toBe('mine');
  expect(await service.read('/history')).toEqual([]);
});
