import { expect, it } from 'vitest';
import { workspace } from './workspace.js';

async function renamedCart() {
  const space = await workspace();
  for (const n of [1, 2]) await space.service.set({ area: 'cart', config: { n } });
  await space.ok('rename cart basket --yes');
  return space;
}

/** `base` changes what `leaf` inherits in revisions 2 and 4, and in 3 only what it overrides. */
async function brokenByParent() {
  const space = await workspace();
  await space.service.set(
    { area: 'base', config: { pool: 10, n: 0 } },
    { area: 'leaf', extend: 'base', config: { n: 1 } },
  );
  for (const patch of [{ pool: 2 }, { n: 5 }, { pool: 1 }]) await space.service.ok('PATCH', '/areas/base', patch);
  return space;
}

it('plans and makes a rollback to before a rename', async () => {
  const { ok, service } = await renamedCart();
  expect(await ok('rollback basket --to 1 --dry-run')).toMatch(/^~ basket\n.*\n {4}~ \/n: 2 -> 1\n/m);
  expect(await ok('rollback basket --to 1')).toContain('~ /n: 2 -> 1');
  expect(await service.read('/areas/basket')).toEqual({ n: 1 });
});

it('plans a rollback that swaps two names as no more than that', async () => {
  const { ok, service } = await workspace();
  await service.set({ area: 'x', config: { x: 1 } }, { area: 'y', config: { y: 1 } });
  for (const names of ['x tmp', 'y x', 'tmp y']) await ok(`rename ${names} --yes`);
  const lines = (await ok('rollback --to 1 --dry-run')).split('\n');
  expect(lines).toContain('~ x (renamed from y)');
  expect(lines.filter((line) => /^ {4}[-+~]/.test(line))).toEqual([]);
});

it('does not call an area that gets its name back an alias', async () => {
  const { ok, service } = await workspace();
  await service.set({ area: 'orders', config: { n: 1 } }, { area: 'next', config: { n: 2 } });
  await ok('remove orders');
  await ok('rename next orders --yes');
  expect(await ok('rollback --to 1 --dry-run')).toContain(
    '~ orders (renamed to next, and another area takes the name)',
  );
});

it('compares the new name with a revision from before the rename, and the history points the way', async () => {
  const { ok, run } = await renamedCart();
  expect(await ok('diff basket@1 basket')).toBe('~ /n: 1 -> 2\n');
  const [, command] = /see "concentrate (.*)"/.exec((await run('history basket --before 2')).stderr);
  expect([command, await ok(command)]).toEqual(['diff cart@1 basket', '~ /n: 1 -> 2\n']);
});

it('names the ancestors and revisions that a rollback leaves in force', async () => {
  const { run } = await brokenByParent();
  for (const line of ['rollback leaf --to 1', 'rollback leaf --to 1 --dry-run']) {
    const { stdout, stderr } = await run(line);
    expect([stdout, stderr]).toEqual([
      expect.stringContaining('No changes'),
      expect.stringContaining('base (revisions 4, 2).'),
    ]);
  }
  expect((await run('rollback leaf --to 4')).stderr).toBe('');
});

it('names an ancestor whose change shows only once an override is rolled back', async () => {
  const { run, service } = await brokenByParent();
  await service.ok('PATCH', '/areas/leaf', { pool: 7 });
  await service.ok('PATCH', '/areas/base', { pool: 0 });
  expect((await run('rollback leaf --to 4')).stderr).toContain('base (revision 6).');
});

it('says nothing of an ancestor that was only renamed', async () => {
  const { run, ok } = await brokenByParent();
  await ok('rename base core --yes');
  expect((await run('rollback leaf --to 4')).stderr).toBe('');
});

it('tells in the history of an area what it has inherited since its last write', async () => {
  const { run, service } = await brokenByParent();
  expect((await run('history leaf')).stderr).toContain('inherited changes: revision 4 (base), revision 2 (base).');
  expect(await run('history leaf --after 2')).toMatchObject({
    stdout: '',
    stderr: expect.stringContaining('changes: revision 4 (base).'),
  });
  await service.ok('PATCH', '/areas/leaf', { n: 2 });
  expect((await run('history leaf')).stderr).toBe('');
});

it('asks on a terminal before a rollback removes the area, and only then', async () => {
  const { run, service } = await renamedCart();
  expect((await run('rollback basket --to 1', { tty: true })).code).toBe(0);
  const refused = await run('rollback basket --to 0', { tty: true, input: 'n\n' });
  expect([refused.code, refused.stderr, await service.read('/areas')]).toEqual([
    1,
    expect.stringContaining('[y/N]'),
    ['basket'],
  ]);
  expect((await run('rollback basket --to 0', { tty: true, input: 'y\n' })).code).toBe(0);
  expect(await service.read('/areas')).toEqual([]);
});
