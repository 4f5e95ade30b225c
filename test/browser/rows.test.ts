// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import { expect, test } from 'vitest';
import { BASE, openConsole, startApp } from './console.js';

const ROWS = '.values > tbody > tr';
const definition = (app, area) => app.service.read(`/areas/${area}/definition`);
const focused = (page) => expect.poll(() => page.evaluate(() => document.activeElement.ariaLabel), { timeout: 20_000 });

test('changes a value in its row by keyboard, after a preview, and gives the focus back', async () => {
  const app = await startApp();
  const { page, texts, sees } = await openConsole(app, '#/areas/orders');
  await page.getByRole('button', { name: 'Change /retries' }).press('Enter');
  await focused(page).toBe('Value');
  await page.keyboard.press('Escape');
  await focused(page).toBe('Change /retries');

  await page.keyboard.press('Enter');
  await focused(page).toBe('Value');
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.type('4');
  await page.keyboard.down('Enter');
  await texts('.effect').toEqual([
    '2 areas orders orders-prod /retries 3 → 4',
    'The definition of orders /config/retries 3 → 4',
  ]);
  await focused(page).toBe('Message');
  // A key that is held down repeats, and that must not save.
  await page.keyboard.down('Enter');
  await page.keyboard.up('Enter');
  await page.keyboard.type('One more');
  expect((await definition(app, 'orders')).config).toEqual({ retries: 3 });
  await page.keyboard.press('Enter');
  await sees('Saved orders as revision 2');
  await texts(ROWS).toContain('/retries 4 orders');
  await focused(page).toBe('Change /retries');
  expect((await app.service.read('/history'))[0]).toMatchObject({ author: 'maria', message: 'One more' });
});

test('overrides an inherited value, removes the override, unsets the key, and inherits it again', async () => {
  const app = await startApp();
  const before = await definition(app, 'orders');
  const { press, enter, texts } = await openConsole(app, '#/areas/orders');
  await press('Override /db/host');
  await enter('5');
  await press('Save');
  await texts(ROWS).toContain('/db/host "5" overrides "localhost" in base orders');
  await press('Remove /db/host');
  await press('Remove');
  await texts(ROWS).toContain('/db/host "localhost" base');
  await press('Unset /db/host');
  await press('Unset');
  await texts('.values > tbody th').toEqual(['/db/pool', '/debug', '/retries']);
  await press('Inherit /db/host');
  await press('Save');
  await texts(ROWS).toContain('/db/host "localhost" base');
  expect(await definition(app, 'orders')).toEqual(before);
});

test('marks a refused value in its row, and offers the values that are allowed', async () => {
  const base = { ...BASE, config: { level: 'info' }, schema: { properties: { level: { enum: ['info', 'warn'] } } } };
  const app = await startApp({ areas: [base, { area: 'app', extend: 'base' }] });
  const { page, press, enter, texts } = await openConsole(app, '#/areas/app', { expects: [422] });
  await press('Override /level');
  await enter('loud');
  await texts('.changing .fault').toEqual([
    '/level must be one of the allowed values (schema of base) Allowed: "info" "warn"',
  ]);
  expect(await page.getByLabel('Value', { exact: true }).getAttribute('aria-invalid')).toBe('true');
  await texts('.commit').toEqual([]);
  await press('"warn"');
  await texts('.fault').toEqual([]);
  await page.keyboard.press('Enter');
  await press('Save');
  await texts(ROWS).toEqual(['/level "warn" overrides "info" in base app']);
});

test('takes keys with dots and slashes, null and lists, and refuses what is not JSON', async () => {
  const app = await startApp({ areas: [{ area: 'a', config: { 'x.y': { 'a/b': 1 }, list: [1] } }] });
  const { page, press, enter, sees, texts } = await openConsole(app, '#/areas/a');
  await press('Change /x.y/a~1b');
  await enter('9007199254740993');
  await sees('is an integer past 2^53');
  await enter('nothing');
  await texts('[role=alert]').toEqual([expect.stringContaining('The value, line 1, column 1')]);
  await enter('null');
  await press('Save');
  await texts(ROWS).toContain('/x.y/a~1b null a');
  await press('Change /list');
  await enter('[1, {"b": null}]');
  await press('Save');
  await sees('as revision 3');
  await press('Add a value');
  await page.getByLabel('Key', { exact: true }).fill('mail.footer');
  await enter('two\nlines');
  await press('Save');
  await sees('as revision 4');
  const config = { 'x.y': { 'a/b': null }, list: [1, { b: null }], mail: { footer: 'two\nlines' } };
  expect(await definition(app, 'a')).toEqual({ area: 'a', config });
});

test('edits an expanded value as it was written, also as an override and where a reference brings a section', async () => {
  const base = {
    area: 'base',
    expand: true,
    config: { db: { host: 'h' }, other: { host: 'o' }, url: 'db://${db.host}', copy: '${db}' },
  };
  const app = await startApp({ areas: [base, { area: 'app', extend: 'base', config: { home: '${HOME}' } }] });
  const { page, press, enter, sees } = await openConsole(app, '#/areas/app');
  const field = page.getByLabel('Value', { exact: true });
  await press('Override /url');
  expect(await field.inputValue()).toBe('db://${db.host}');
  await enter('db://${db.host}/app');
  await press('Save');
  await sees('"db://h/app"');
  await press('Override /copy/host');
  await sees('Override /copy in app');
  await enter('${other}');
  await press('Save');
  await sees('as revision 3');
  expect(await app.service.read('/areas/app')).toMatchObject({
    url: 'db://h/app',
    copy: { host: 'o' },
    home: '${HOME}',
  });
  expect((await definition(app, 'app')).config).toEqual({
    home: '$${HOME}',
    url: 'db://${db.host}/app',
    copy: '${other}',
  });
});

test("keeps another's write to the area, and previews again if that was to the same key", async () => {
  const app = await startApp();
  const { press, enter, sees, texts } = await openConsole(app, '#/areas/orders', { expects: [412] });
  await press('Change /retries');
  await enter('4');
  await sees('2 areas would change');
  await app.service.ok('PATCH', '/areas/orders', { retries: 7 });
  await press('Save');
  await sees('The store changed after your preview');
  await texts('.effect').toContain('The definition of orders /config/retries 7 → 4');
  expect((await definition(app, 'orders')).config).toEqual({ retries: 7 });
  await app.service.ok('PATCH', '/areas/orders', { theirs: true });
  await press('Save');
  await sees('Saved orders as revision 4');
  expect((await definition(app, 'orders')).config).toEqual({ retries: 4, theirs: true });
});

test("shows another's write, which a preview has come upon, once the change is cancelled", async () => {
  const app = await startApp();
  const { press, enter, texts } = await openConsole(app, '#/areas/orders');
  await press('Change /retries');
  await app.service.ok('PATCH', '/areas/orders', { retries: 7 });
  await enter('4');
  await texts('.effect').toContain('The definition of orders /config/retries 7 → 4');
  await press('Cancel');
  await texts(ROWS).toContain('/retries 7 orders');
});

test('does not say that nothing was saved, when a save whose answer was lost is tried again', async () => {
  const app = await startApp();
  const { page, press, enter, sees, texts } = await openConsole(app, '#/areas/orders', {
    expects: ['ERR_FAILED', 412],
  });
  await press('Change /retries');
  await enter('4');
  await sees('2 areas would change');
  await page.route('**/areas/orders?*', (route) => route.fetch().then(() => route.abort()));
  await press('Save');
  await sees('The change may or may not have been saved');
  await page.unrouteAll();
  await press('Save');
  await sees('This is what is stored already');
  await texts('[role=alert]').toEqual([]);
  expect(await app.service.read('/history')).toHaveLength(2);
});

test('keeps the Save button in sight while a preview grows, and the notice of an outage in a scrolled view', async () => {
  const config = Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`k${n}`, 'short']));
  // A definition's `value` is shown only once it is known whether a name beside it makes it a secret.
  const app = await startApp({ areas: [{ area: 'a', config: { ...config, k0: { value: 'short' } } }] });
  const { page, press, enter, texts } = await openConsole(app, '#/areas/a', { expects: ['ERR_FAILED'] });
  const isInSight = async (selector) => {
    const { y, height } = await page.locator(selector).boundingBox();
    return y >= 0 && y + height <= page.viewportSize().height;
  };
  // Only at the top of a view does the browser not scroll to keep the focused field in its place.
  await page.setViewportSize({ width: 1280, height: 900 });
  await press('Change /k0/value');
  const held = [];
  await page.route('**/explain*', (route) => held.push(route));
  await enter('long words '.repeat(30));
  await texts('.diff del').toEqual(['"short"', '…']);
  await expect.poll(() => held.length, { timeout: 20_000 }).toBe(1);
  await held[0].continue();
  await texts('.diff del').toEqual(['"short"', '"short"']);
  expect(await isInSight('.commit button')).toBe(true);
  await page.getByText('k39').scrollIntoViewIfNeeded();
  await page.route('**/graph*', (route) => route.abort());
  await press('Refresh');
  expect(await isInSight('main > .notice')).toBe(true);
});
