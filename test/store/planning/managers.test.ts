// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import { describe, expect, it } from 'vitest';
import { createClient } from '../../../src/index.js';
import { memoryProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';
import { ENTRY_WRITE, newStage } from '../hazards/stage.js';

const BASE = { area: 'base', config: { pool: 5 } };
const app = (pool = 10, more = {}) => ({ area: 'app', extend: 'base', config: { pool, ...more } });
const FILES = [BASE, app()];
const GRANTS = [
  { name: 'admin', key: 'admin', write: ['*'] },
  { name: 'team', key: 'team', read: ['base'], write: ['app*'] },
];

const applying =
  (call) =>
  (set, more = {}, query = '') =>
    call('POST', `/apply${query}`, { set, manager: 'git', ...more });

async function managed(call = inProcess()) {
  const apply = applying(call);
  expect((await apply(FILES)).status).toBe(200);
  return { call, apply, pool: async () => (await call.read('/areas/app')).pool };
}

describe('after a hotfix', () => {
  const EDITED = [{ ...BASE, description: 'Edited' }, app()];
  const HOTFIX = { area: 'app', revision: 2, author: 'local', message: 'Incident 7', time: expect.any(String) };
  const hotfixed = async () => {
    const store = await managed();
    await store.call.ok('PATCH', '/areas/app?message=Incident 7', { pool: 40 });
    return store;
  };

  it.each(['', '?dryRun=true'])('an apply%s is refused, with who, when, why and the ways on', async (query) => {
    const { call, apply } = await hotfixed();
    const { status, body } = await apply(EDITED, {}, query);
    expect([status, body.code, body.drifted]).toEqual([409, 'drift', [HOTFIX]]);
    expect(body.detail).toMatch(
      /app was written by local at .* UTC, revision 2: "Incident 7".*export.*keep.*overwrite/,
    );
    expect(await call.read('/history')).toHaveLength(2);
  });

  it('keep applies the rest, each time, and overwrite puts the file back', async () => {
    const { apply, pool } = await hotfixed();
    expect((await apply(EDITED, { onDrift: 'keep' })).body).toMatchObject({
      changes: [{ area: 'base' }],
      drifted: [HOTFIX],
    });
    expect((await apply([app(11)], { onDrift: 'keep' })).body).toMatchObject({
      revision: 3,
      drifted: [{ ...HOTFIX, fileChanged: true }],
    });
    expect(await pool()).toBe(40);
    expect((await apply(EDITED, { onDrift: 'overwrite' })).body.overwritten).toEqual([HOTFIX]);
    expect([await pool(), (await apply([app(12)])).status]).toEqual([10, 200]);
  });

  it('an apply with no manager overwrites it, with a warning', async () => {
    const { call, pool } = await hotfixed();
    expect((await call.set(app())).warnings).toMatchObject([{ code: 'managed_area', area: 'app', path: '' }]);
    expect(await pool()).toBe(10);
  });

  it('files that catch up are recorded once, in a revision that changes no ETag and is no erasure', async () => {
    const { call, apply, pool } = await hotfixed();
    const { etag } = (await call('GET', '/areas/app')).headers;
    expect((await apply([app(40)], {}, '?dryRun=true')).body).toMatchObject({ revision: 2, claimed: ['app'] });
    expect((await apply([app(40)])).body).toMatchObject({ revision: 3, changes: [], claimed: ['app'] });
    expect((await apply([app(40)])).body).toEqual({
      revision: 3,
      changes: [],
      affected: [],
      digest: expect.any(String),
    });
    expect((await call('GET', '/areas/app')).headers.etag).toBe(etag);
    const entry = {
      revision: 3,
      time: expect.any(String),
      author: 'local',
      message: '',
      manager: 'git',
      claimed: ['app'],
    };
    expect((await call.read('/history'))[0]).toEqual({ ...entry, changes: [] });
    expect(await call.read('/history/3')).toEqual({ ...entry, changes: [], affected: [] });
    expect((await call.ok('POST', '/revert', { revision: 3 })).revision).toBe(3);
    expect([(await apply(FILES)).status, await pool()]).toEqual([200, 10]);
  });
});

it.each([
  ['a removal', ['DELETE', '/areas/app'], ['app']],
  ['a flag', ['POST', '/areas/app/flags', { id: 'beta', enabled: false }], ['app']],
  ['a revert', ['POST', '/revert', { revision: 2 }], ['app']],
  ['a rollback of the area', ['POST', '/areas/app/rollback', { revision: 1 }], ['app']],
  ['a rollback of the store', ['POST', '/rollback', { revision: 1 }], ['app']],
  ['a rename', ['POST', '/areas/base/rename', { to: 'core' }], ['app', 'base', 'core']],
  ['a rename with an alias', ['POST', '/areas/app/rename', { to: 'shop', keepAlias: true }], ['app', 'shop']],
])('%s is warned of, and is drift', async (_, request, names) => {
  const { call, apply } = await managed();
  await apply([app(20)]);
  expect((await call.ok(...request)).warnings).toContainEqual(
    expect.objectContaining({ code: 'managed_area', area: 'app' }),
  );
  expect((await apply([BASE, app(20)], { prune: true })).body.drifted.map(({ area }) => area)).toEqual(names);
});

it('takes no change of a referenced value for drift in the area that refers to it', async () => {
  const { call, apply } = await managed();
  await call.set({ area: 'hosts', config: { host: 'a' } });
  const file = (url) => ({ area: 'web', extend: 'hosts', expand: true, config: { url } });
  await apply([file('http://${host}')]);
  expect((await call.ok('PATCH', '/areas/hosts?report=true', { host: 'b' })).warnings).toBeUndefined();
  await apply([file('https://${host}')]);
  expect((await call.read('/areas/web')).url).toBe('https://b');
});

it('keeps what it knows through an erasure, whose text no refusal shows', async () => {
  const { call, apply } = await managed();
  await call.ok('PATCH', '/areas/app?message=Tried hunter2hunter2', { pool: 40 });
  await call.ok('POST', '/erase', { text: 'hunter2hunter2' });
  expect((await apply(FILES)).body.drifted).toMatchObject([{ area: 'app', message: 'Tried **************' }]);
  expect((await apply([{ ...BASE, description: 'Edited' }])).status).toBe(200);
});

describe('areas that were there before the manager', () => {
  it('are claimed if they equal their files, and have drifted if not', async () => {
    const call = inProcess();
    await call.set(BASE, app(40), { area: 'other' });
    const { body } = await applying(call)(FILES, { onDrift: 'keep', prune: true });
    expect(body).toMatchObject({ changes: [], claimed: ['base'], drifted: [{ area: 'app', revision: 1 }] });
    expect((await call.ok('PATCH', '/areas/app?report=true', { n: 1 })).warnings).toBeUndefined();
  });
});

describe('pruning', () => {
  it("removes only the manager's areas, within the prefix", async () => {
    const { call, apply } = await managed();
    await apply([{ area: 'apple' }, { area: 'pear' }]);
    await apply([{ area: 'apricot' }], { manager: 'other' });
    await call.set({ area: 'april' });
    await apply([], { prune: true, prefix: 'ap' });
    expect(await call.read('/areas')).toEqual(['apricot', 'april', 'base', 'pear']);
  });

  it('is not repeated once it has been reverted', async () => {
    const { call, apply } = await managed();
    await apply([BASE], { prune: true });
    await call.ok('POST', '/revert', { revision: 2 });
    expect((await apply([BASE], { prune: true })).body.drifted).toMatchObject([{ area: 'app', revision: 3 }]);
  });

  it.each([{ prune: true }, { remove: ['app'] }])(
    'by %j agrees with a removal by hand, so that the file may return',
    async (how) => {
      const { call, apply } = await managed();
      await call.ok('DELETE', '/areas/app');
      expect((await apply([BASE], how)).body).toMatchObject({ revision: 3, claimed: ['app'] });
      expect((await apply([BASE], how)).body.revision).toBe(3);
      expect((await apply(FILES)).body.changes).toMatchObject([{ area: 'app', action: 'create' }]);
    },
  );
});

describe('a second manager', () => {
  it.each([
    ['refuse', 10],
    ['keep', 10],
    ['keep', 11],
  ])("is refused the first's area with %s, when its file says %i", async (onDrift, pool) => {
    const { apply } = await managed();
    const { status, body } = await apply([app(pool)], { manager: 'team/b', onDrift });
    expect([status, body.drifted]).toMatchObject([409, [{ area: 'app', belongsTo: 'git' }]]);
    expect(body.detail).toMatch(/app belongs to the manager "git".*An area has one manager/);
  });

  it('takes it over on purpose, and the first then neither applies nor prunes it', async () => {
    const { apply, pool } = await managed();
    expect((await apply([app()], { manager: 'b', onDrift: 'overwrite' })).body.claimed).toEqual(['app']);
    expect((await apply(FILES)).body.drifted).toMatchObject([{ belongsTo: 'b' }]);
    expect([(await apply([BASE], { prune: true })).body.changes, await pool()]).toEqual([[], 10]);
  });

  it('is refused an area that was renamed', async () => {
    const { call, apply } = await managed();
    await call.ok('POST', '/areas/app/rename', { to: 'shop' });
    expect((await apply([{ ...app(), area: 'shop' }], { manager: 'b' })).body.drifted).toMatchObject([
      { belongsTo: 'git' },
    ]);
  });

  it('may use a name that the first has pruned', async () => {
    const { apply } = await managed();
    await apply([BASE], { prune: true });
    expect((await apply([app()], { manager: 'b' })).status).toBe(200);
  });
});

it('tells a narrow key nothing of the areas that it may not read, and claims none for it', async () => {
  const service = inProcess({ grants: GRANTS });
  const [admin, team] = [service.as('admin'), service.as('team')];
  await applying(admin)([...FILES, { area: 'secret' }]);
  await admin.ok('PATCH', '/areas/secret?message=Classified', { n: 1 });
  await admin.ok('PATCH', '/areas/app', { pool: 40 });
  const refusal = await applying(team)([app()], { prune: true });
  expect(refusal.body.drifted.map(({ area }) => area)).toEqual(['app', 'base']);
  expect(refusal.text).not.toMatch(/secret|Classified/);
  expect((await applying(team)(FILES)).status).toBe(403);
  const { revision } = (await applying(admin)([{ area: 'secret', config: { n: 1 } }])).body;
  expect((await team('GET', `/history/${revision}`)).status).toBe(404);
  await admin.ok('POST', '/areas/app/rename', { to: 'secret-app' });
  expect((await applying(team)([app()], { prune: true })).body.drifted).toMatchObject([
    { message: 'Rename app to (hidden)' },
  ]);
  expect(JSON.stringify(await team.read('/history'))).not.toContain('secret');
});

describe('on Azurite', () => {
  it("finds a hotfix that another instance commits between the apply's check and its commit", async () => {
    const { startProxied, start } = newStage();
    const { call, apply } = await managed(await startProxied());
    const rival = start();
    call.proxy.fault = async (sent) => {
      if (!ENTRY_WRITE.test(sent)) return;
      call.proxy.fault = () => undefined;
      await rival.ok('PATCH', '/areas/app', { pool: 40 });
    };
    expect((await apply([BASE, app(11)])).body).toMatchObject({
      code: 'drift',
      drifted: [{ area: 'app', revision: 2 }],
    });
    expect(await rival.read('/areas/app')).toEqual({ pool: 40 });
  });

  it('finds a hotfix that was made in the blob, and that no reconcile has seen', async () => {
    const { start, storage, blobConfig } = newStage();
    const { apply } = await managed(start());
    await storage.upload('app.json', app(40));
    expect((await apply(FILES)).body.drifted).toMatchObject([{ area: 'app', author: 'storage' }]);
    expect(await blobConfig('app')).toEqual({ pool: 40 });
  });

  it('records a claim once though its reply is lost, for a new instance too', async () => {
    const { startProxied, start } = newStage();
    const call = await startProxied();
    await call.set(...FILES);
    let copies = 0;
    call.proxy.fault = (sent) => (ENTRY_WRITE.test(sent) && ++copies === 1 ? 'lose-reply' : undefined);
    expect([(await applying(call)(FILES)).body.revision, copies]).toEqual([2, 2]);
    expect((await applying(start())([BASE, app(11)])).body.revision).toBe(3);
  });
});

it('stores a claim as earlier releases store a removed area, in format 1, and finds it in a full index', async () => {
  const provider = memoryProvider();
  const { call } = await managed(inProcess({ provider }));
  const index = JSON.parse(Buffer.from((await provider.journal.newest()).hint, 'base64'));
  expect([index.format, index.recent.slice(2)]).toEqual([
    1,
    [
      ['@app/1ghZmAHN/git', 1],
      ['@base/ecafI1RW/git', 1],
    ],
  ]);
  await call.set(...Array.from({ length: 200 }, (_, n) => ({ area: `more${n}` })));
  const later = inProcess({ provider });
  expect((await applying(later)([BASE], { prune: true })).body.changes).toEqual([
    { area: 'app', action: 'remove', managedBy: 'git' },
  ]);
});

it.each([
  { manager: '' },
  { manager: null },
  { manager: 7 },
  { manager: 'a\nb' },
  { manager: 'a/../b' },
  { manager: 'x'.repeat(129) },
  { onDrift: 'merge' },
  { prune: 'yes' },
  { prefix: 'a' },
  { prune: true, prefix: '' },
  { expectPlan: '' },
  { expectPlan: null },
  { manager: undefined, onDrift: 'keep' },
  { manager: undefined, prune: true },
])('refuses %j', async (fields) => {
  const call = inProcess();
  const { status, body } = await applying(call)(FILES, fields);
  expect([status, body.detail]).toEqual([400, expect.stringContaining(`"${Object.keys(fields).at(-1)}" must be`)]);
});

it('is all in the client', async () => {
  const { call } = await managed();
  const client = createClient({
    url: 'http://localhost',
    fetch: (url, init) => call.service.fetch(new Request(url, init)),
  });
  await client.patch('app', { pool: 40 });
  await expect(client.apply({ set: FILES, manager: 'git' })).rejects.toMatchObject({
    code: 'drift',
    problem: { drifted: [{ area: 'app' }] },
  });
  const request = { set: FILES, manager: 'git', onDrift: 'overwrite' };
  const { digest } = await client.apply(request, { dryRun: true });
  expect(await client.apply({ ...request, expectPlan: digest })).toMatchObject({ revision: 3, digest });
});
