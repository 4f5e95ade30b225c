import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { SHOP, shop, workspace } from './workspace.js';

/** Calls `hook` before each request that the command line sends. */
function beforeEachWrite(hook) {
  const real = globalThis.fetch;
  let inside = false;
  const spy = vi.spyOn(globalThis, 'fetch').mockImplementation(async (target, init) => {
    if (!inside) {
      inside = true;
      await hook(new URL(target), init);
      inside = false;
    }
    return real(target, init);
  });
  onTestFinished(() => spy.mockRestore());
}

const isRealApply = (url) => url.pathname === '/apply' && !url.searchParams.has('dryRun');

describe('apply --yes', () => {
  const edit = { 'areas/orders.json': { extend: 'base', config: { retries: 4 } } };

  test('survives writes that leave its plan as it is', async () => {
    const { write, ok, service } = await shop();
    write(edit);
    let count = 0;
    beforeEachWrite((url) => url.pathname === '/apply' && count++ < 9 && service.set({ area: `other${count}` }));
    expect(await ok('apply areas --yes')).toContain('Stored as revision 11: 1 changed.');
  });

  test.each([
    ['changes what it overwrites', '', { area: 'orders', extend: 'base', config: { retries: 9 } }],
    ['adds an heir', '', { area: 'late', extend: 'orders' }],
    ['changes an area that the files had as stored', '', { area: 'billing', description: 'hotfix' }],
    ['adds an area that it would prune', ' --prune', { area: 'late' }],
    ['is unrelated, with --expect-revision', ' --expect-revision 1', { area: 'late' }],
  ])('stops at a write that %s', async (_, args, area) => {
    const { write, fails, json, service } = await shop();
    write(edit);
    beforeEachWrite((url) => isRealApply(url) && service.set(area));
    expect(await fails(`apply areas --yes${args}`)).toContain('no longer at revision 1');
    expect(await json('history')).toHaveLength(2);
  });
});

describe('who last wrote each area', () => {
  test('comes with the plan, in no request of its own', async () => {
    const areas = (n) => Array.from({ length: 300 }, (_, at) => ({ area: `a${at}`, config: { n } }));
    const { service, json } = await workspace({ 'all.json': areas(2) });
    await service.set(...areas(1));
    await service.ok('PATCH', '/areas/a7', { n: 7 });
    let requests = 0;
    const count = () => requests++;
    subscribe('http.server.request.start', count);
    onTestFinished(() => unsubscribe('http.server.request.start', count));
    const { lastWritten } = await json('plan all.json');
    expect(requests).toBe(2);
    expect(lastWritten).toHaveLength(300);
    expect(lastWritten.filter(({ revision }) => revision === 2)).toMatchObject([{ area: 'a7', author: 'local' }]);
  });

  test('includes who removed one that the plan would bring back', async () => {
    const { ok } = await shop();
    await ok('remove billing -m Retired');
    expect(await ok('plan areas')).toMatch(/^\+ billing\n {4}removed by local at .*, revision 2: Retired\n/m);
  });
});

describe('rollback of the whole store', () => {
  test.each([
    ['', { tty: true, input: 'n\n' }, 1, '4\n'],
    ['', { tty: true, input: 'y\n' }, 0, '3\n'],
    [' --yes', { tty: true }, 0, '3\n'],
    [' orders', { tty: true }, 0, '3\n'],
    ['', {}, 0, '3\n'],
  ])('with%s and %j exits %i', async (args, options, code, retries) => {
    const { ok, run } = await shop();
    await ok('patch orders retries=4');
    const result = await run(`rollback --to 1${args}`, options);
    expect(result).toMatchObject({ code, stdout: expect.stringContaining('/retries: 4 -> 3') });
    expect(result.stderr.includes('[y/N]')).toBe('input' in options);
    expect(await ok('get orders retries')).toBe(retries);
  });
});

test('revert and rename ask first, and say why when they cannot', async () => {
  const { ok, fails, json } = await shop();
  await ok('patch orders retries=4');
  await ok('patch orders retries=5');
  expect(await fails('revert 3')).toContain('Add --yes');
  expect(await fails('rename orders shop')).toContain('Add --yes');
  expect(await fails('revert 2 --yes')).toContain('later work has changed /retries of orders');
  expect(await fails('revert last')).toContain('is not a revision');
  expect(await fails('rename orders billing --yes')).toContain('billing already exists');
  expect(await fails('history --inherited')).toContain('is for one area');
  expect(await json('history')).toHaveLength(3);
  await ok('rename orders shop --keep-alias --yes');
  expect(await json('get orders')).toEqual(await json('get shop'));
  expect(await ok('history shop --limit 1')).toContain('+ shop (renamed from orders)');
});

test('a key with few rights can patch, promote and show, and learns nothing more', async () => {
  const grants = [
    { name: 'admin', key: 'admin-key', write: ['*'] },
    { name: 'team', key: 'team-key', write: ['orders*'] },
  ];
  const { ok } = await workspace(SHOP, { CONCENTRATE_KEYS: JSON.stringify(grants) });
  await ok('apply areas --yes --key admin-key');
  await ok('flag base beta --rollout 5 --key admin-key');
  for (const line of [
    'patch orders db.pool=5 --dry-run',
    'promote orders-prod orders db --yes',
    'flag orders beta --off',
    'show 1',
  ]) {
    expect(await ok(`${line} --key team-key`)).not.toContain('billing');
  }
  expect(await ok('get orders flags.beta.rollout --key team-key')).toBe('5\n');
});

test('search says when it was cut, and when it found nothing', async () => {
  const { run } = await shop();
  expect(await run('search POOL --limit 1')).toEqual({
    code: 0,
    stdout: 'base  /db/pool = 10\n',
    stderr: expect.stringContaining('There may be more'),
  });
  expect(await run('search nothing')).toMatchObject({
    code: 0,
    stdout: '',
    stderr: expect.stringContaining('No area'),
  });
});
