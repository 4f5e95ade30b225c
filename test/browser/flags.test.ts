// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import { expect, test } from 'vitest';
import { BASE, GRANTS, openConsole, startApp } from './console.js';

const SHOP = {
  area: 'shop',
  extend: 'base',
  config: { url: 'db://${db.host}' },
  flags: { checkout: { enabled: true, rollout: 10 }, dark: true },
  expand: true,
};
const areas = [BASE, SHOP, { area: 'shop-eu', extend: 'shop', flags: { dark: false } }];

test('shows flags by id, and a reference as it was written', async () => {
  const { texts, go } = await openConsole(await startApp({ areas }), '#/areas/shop-eu');
  await texts('.values tbody tr').toEqual(
    expect.arrayContaining([
      '/url "db://localhost" written as "db://${db.host}" shop',
      'flags/checkout/rollout 10 shop',
      'flags/dark/enabled false overrides true in shop shop-eu',
    ]),
  );
  await go('#/areas/shop-eu/compare?with=shop');
  await texts('.compared tbody tr').toContainEqual(expect.stringMatching(/^flags\/dark\/enabled false Promote true/));
});

test('keeps flags and references through an edit, and shows the flag in the preview and the history', async () => {
  const app = await startApp({ areas });
  const { editor, write, press, texts, sees, go } = await openConsole(app, '#/areas/shop/edit');
  await sees('"expand"');
  await write((await editor.innerText()).replace('10', '25'));
  await press('Preview');
  await texts('.effect').toEqual([
    '2 areas shop shop-eu flags/checkout/rollout 10 → 25',
    'The definition of shop /flags/checkout/rollout 10 → 25',
  ]);
  await press('Save');
  await sees('Saved shop as revision 2');
  const flags = { ...SHOP.flags, checkout: { enabled: true, rollout: 25 } };
  expect(await app.service.read('/areas/shop/definition')).toEqual({ ...SHOP, flags });
  await go('#/areas/shop/history?own=true');
  await texts('.entry .effect').toEqual(['Updated shop /flags/checkout/rollout 10 → 25']);
});

test('switches a flag and rolls it out, and shows where each setting comes from', async () => {
  const app = await startApp({ areas });
  const { page, texts, press, sees } = await openConsole(app, '#/areas/shop-eu/flags');
  const own = async () => (await app.service.read('/areas/shop-eu/definition')).flags;
  await texts('.flags > tbody > tr').toEqual(['checkout On shop 10% shop', 'dark Off shop-eu No rollout']);

  const checkout = page.getByRole('switch', { name: 'checkout' });
  await checkout.press('Space');
  await texts('.effect').toContain('shop-eu flags/checkout/enabled true → false');
  expect(await checkout.isChecked()).toBe(true);
  await press('Turn off');
  await texts('.flags > tbody > tr').toContain('checkout Off shop-eu 10% shop');
  expect(await own()).toEqual({ dark: false, checkout: false });

  const rollOut = async (percent, row) => {
    await press('Roll out checkout');
    await sees('stays off');
    await page.getByLabel('% of users').fill(percent);
    await page.keyboard.press('Enter');
    await press('Save');
    await texts('.flags > tbody > tr').toEqual([row, 'dark Off shop-eu No rollout']);
  };
  await rollOut('37.5', 'checkout Off shop-eu 37.5% shop-eu');
  await rollOut('', 'checkout Off shop-eu No rollout');
  expect((await own()).checkout).toEqual({ enabled: false, rollout: null });

  await press('Remove checkout');
  await press('Remove');
  await texts('.flags > tbody > tr').toContain('checkout On shop 10% shop');
  expect(await own()).toEqual({ dark: false });
});

test('adds a flag, but not one that exists or that a library would reject, and inherits a dropped one again', async () => {
  const app = await startApp({ areas: [BASE, SHOP, { area: 'lean', extend: 'shop', flags: { dark: null } }] });
  const { page, texts, press } = await openConsole(app, '#/areas/lean/flags', { expects: [422] });
  await press('Add a flag');
  const name = async (id) => {
    await page.getByLabel('Id', { exact: true }).fill(id);
    await page.keyboard.press('Enter');
  };
  await name('checkout');
  await texts('[role=alert]').toEqual([expect.stringContaining('There is a flag "checkout" already')]);
  await name('a:b');
  await texts('[role=alert]').toEqual([expect.stringContaining('flag "a:b"')]);
  await name('beta');
  await press('Save');
  await texts('.flags > tbody > tr').toContain('beta Off lean No rollout');
  await press('Inherit dark');
  await press('Save');
  await texts('.flags > tbody > tr').toContain('dark On shop No rollout');
});

test('warns before an area leaves its schema, by an edit or by a revert', async () => {
  const app = await startApp({ areas: [{ area: 'a' }] });
  await app.service.set({ area: 'a', schema: { type: 'object' } });
  const { write, press, texts, go } = await openConsole(app, '#/areas/a/edit');
  await write({ schema: { type: 'object' }, template: true });
  await press('Preview');
  await texts('.warnings li').toEqual([
    'a would no longer be checked against its own schema, since it would be a template.',
  ]);
  await texts('.effect').toEqual(['The definition of a /template added true']);

  await go('#/areas/a/history');
  await press('Revert this change');
  await texts('dialog .warnings li').toEqual([
    'a would no longer be checked against its own schema, which would be removed.',
  ]);
  await texts('dialog .effect').toEqual(['The definition of a /schema/type "object" removed']);
});

test('rolls out, and ends a rollout, with a key that may not read the parent', async () => {
  const grants = [...GRANTS, { name: 'eu', key: 'key-of-eu', write: ['shop-eu'] }];
  const app = await startApp({ areas, env: { CONCENTRATE_KEYS: JSON.stringify(grants) } });
  const { page, texts, press } = await openConsole(app, '#/areas/shop-eu/flags', { key: 'key-of-eu', expects: [403] });
  for (const [percent, shown, rollout] of [
    ['25', '25%', 25],
    ['', 'No rollout', null],
  ]) {
    await press('Roll out checkout');
    await page.getByLabel('% of users').fill(percent);
    await page.keyboard.press('Enter');
    await press('Save');
    await texts('.flags > tbody > tr').toEqual([expect.stringContaining(shown), expect.stringContaining('dark')]);
    expect((await app.service.read('/areas/shop-eu/definition')).flags.checkout).toEqual({ rollout });
  }
});
