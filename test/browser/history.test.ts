import { expect, test } from 'vitest';
import { openConsole, startApp } from './console.js';

test('lists inherited changes beside those that changed no value, and reverts one and keeps later work', async () => {
  const app = await startApp();
  await app.service.ok('PATCH', '/areas/prod?message=Moved', { db: { host: 'wrong' } });
  await app.service.ok('PATCH', '/areas/base', { db: { pool: 11 } });
  await app.service.ok('PATCH', '/areas/prod', { region: 'eu' });
  await app.service.set({ ...(await app.service.read('/areas/orders-prod/definition')), description: 'Live' });
  const { page, press, sees, texts } = await openConsole(app, '#/areas/orders-prod/history');
  await texts('summary .subject').toEqual([
    'Updated orders-prod',
    'Updated prod inherited',
    'Moved Updated prod inherited',
    'Created orders-prod, with 3 ancestors',
  ]);

  await page.getByText('Moved').click();
  await texts('details:has-text("Moved") .effect').toEqual([
    'The values of orders-prod /db/host "db.internal" → "wrong"',
    'Updated prod /config/db/host "db.internal" → "wrong"',
  ]);
  await texts('details:has-text("Moved") .undo').toEqual([
    'Revert this change Undoes only revision 2. Later changes are kept.',
  ]);
  await press('Revert this change');
  await texts('dialog .effect').toEqual([
    '2 areas orders-prod prod /db/host "wrong" → "db.internal"',
    'The definition of prod /config/db/host "wrong" → "db.internal"',
  ]);
  await press('Revert');
  await sees('Saved the revert of revision 2 as revision 6');
  expect(await app.service.read('/areas/orders-prod')).toMatchObject({ db: { host: 'db.internal' }, region: 'eu' });

  await press('Own changes only');
  await texts('summary .number').toEqual(['5', '1']);
});

test('says which later work stands in the way of a revert', async () => {
  const app = await startApp();
  for (const retries of [4, 5]) await app.service.ok('PATCH', '/areas/orders', { retries });
  const { press, sees, texts } = await openConsole(app, '#/history?revision=2', { expects: [409] });
  await press('Revert this change');
  await sees('later work has changed /retries of orders');
  await texts('.commit').toEqual([]);
});

test('restores an area and then the store, and says what each discards', async () => {
  const app = await startApp();
  await app.service.ok('PATCH', '/areas/orders', { retries: 5 });
  await app.service.ok('PATCH', '/areas/prod', { region: 'eu' });
  const { page, press, follow, sees, texts, go } = await openConsole(app, '#/areas/orders/history?own=true');
  await texts('.diff tr').toEqual(['/config/retries 3 → 5']);
  await page.getByText('Created orders').click();
  await texts('.undo > div').toEqual([
    'Revert this change Undoes only revision 2. Later changes are kept.',
    'Revert this change Undoes only revision 1, in all 4 areas that it wrote. Later changes are kept.',
    'Restore to this revision Discards every later change to orders. Its parents stay as they are now.',
  ]);
  await press('Restore to this revision');
  await texts('dialog .effect').toEqual([
    '2 areas orders orders-prod /retries 5 → 3',
    'The definition of orders /config/retries 5 → 3',
  ]);
  await press('Restore');
  await sees('as revision 4');
  expect(await app.service.read('/areas/orders-prod')).toMatchObject({ retries: 3, region: 'eu' });

  await go('#/areas/orders?revision=2');
  await texts('.values tbody tr').toContain('/retries 5 orders');
  await texts('.row-actions').toEqual([]);
  await follow('compare with them');
  await texts('.compared tbody tr').toEqual(['/retries 5 Promote 3']);

  await go('#/history?revision=1');
  await press('Restore to this revision');
  await texts('dialog h2').toEqual(['Restore the whole store to revision 1?']);
  await press('Restore');
  await sees('as revision 5');
  expect(await app.service.read('/areas/orders-prod')).not.toHaveProperty('region');
});

test("pages through a long history of the store, and through an area's own and inherited changes in turn", async () => {
  const app = await startApp();
  for (let n = 10; n < 39; n++)
    await app.service.ok('PATCH', `/areas/${n % 2 ? 'orders' : 'base'}`, { [`key${n}`]: n });
  const { press, texts, go, sees } = await openConsole(app, '#/history');
  for (const [hash, heading] of [
    ['#/history', 'Every change to'],
    ['#/areas/orders/history', 'Takes the money'],
  ]) {
    await go(hash);
    await sees(heading);
    await texts('summary').toHaveLength(25);
    await press('Show older changes');
    await texts('summary .number').toEqual(Array.from({ length: 30 }, (_, index) => String(30 - index)));
  }
});

test('follows an area through a rename, and shows a change that comes from a hidden ancestor', async () => {
  const app = await startApp();
  await app.service.ok('PATCH', '/areas/base', { db: { pool: 11 } });
  await app.service.ok('POST', '/areas/prod/rename', { to: 'live' });
  const team = await openConsole(app, '#/areas/orders/history', { key: 'key-of-team' });
  await team
    .texts('details[open]')
    .toEqual([
      expect.stringMatching(
        /^2 Changed an area that you may not read inherited \(hidden\) .* \/db\/pool 10 → 11 Values then/,
      ),
    ]);

  const { page, texts } = await openConsole(app, '#/areas/live/history', { expects: [404] });
  await texts('summary .number').toEqual(['3', '2', '1']);
  await page.locator('summary').last().click();
  await texts('details:last-of-type .diff tr').toContain('/db/host added "db.internal"');
  // The area had another name then, so to restore this one to that revision would be to remove it.
  await texts('details:last-of-type .undo button').toEqual(['Revert this change']);
});

test('names a manager, and tells of its apply that changed no area', async () => {
  const app = await startApp();
  const set = [await app.service.read('/areas/orders/definition')];
  await app.service.ok('POST', '/apply', { set, manager: 'us/config' });
  const { texts } = await openConsole(app, '#/history');
  await texts('summary .subject').toEqual([
    "Found 1 area equal to the manager's files applied from us/config",
    'Changed 4 areas',
  ]);
});
