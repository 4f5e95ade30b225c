// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import { expect, test } from 'vitest';
import { openConsole, startApp } from './console.js';

const BASE = { area: 'base', description: 'Was amqp://app:hunter0@mq', config: { db: { password: 'hunter1' } } };
const SHOP = {
  area: 'shop',
  extend: 'base',
  expand: true,
  config: {
    db: { password: 'hunter2"é', url: 'postgres://app:${pin.password}@db', old: 'mysql://app:hunter3@${host}' },
    pin: { password: 'hunter4' },
    header: { name: 'X-Api-Key', value: 'hunter5' },
    copy: 'for ${pin.password}',
    env: [{ name: 'TOKEN', value: 'hunter8' }],
    host: 'db',
    pool: 5,
  },
};
const areas = [BASE, SHOP];

async function showsNoSecret(page) {
  await page.locator('[aria-busy=true], .waiting').first().waitFor({ state: 'detached' });
  expect(await page.innerHTML('.shell')).not.toContain('hunter');
}

test('masks secrets in every view until they are asked for', async () => {
  const { page, texts, press, go, sees } = await openConsole(await startApp({ areas }), '#/areas/shop');
  const isMasked = () => showsNoSecret(page);
  await texts('.values tbody tr').toEqual(
    expect.arrayContaining([
      '/db/password "********"Show overrides "********"Show in base shop',
      '/db/url "postgres://app:********@db"Show written as "postgres://app:${pin.password}@db" shop',
    ]),
  );
  await isMasked();
  await page.getByRole('button', { name: 'Show', exact: true }).first().click();
  expect((await page.innerHTML('.shell')).match(/hunter/g)).toHaveLength(1);
  await press('Mask');
  for (const [format, line] of [
    ['JSON', '"password": "********"'],
    ['YAML', 'pool: 5'],
    ['env', 'POOL=5'],
    ['properties', 'db.password=********'],
  ]) {
    await press(format);
    await sees(line);
    await isMasked();
  }
  for (const [hash, text] of [
    ['#/areas/shop/compare?with=base', 'mysql://app:********@db'],
    ['#/areas/shop/history', 'mysql://app:********@${host}'],
    ['#/search?q=hunter', '/env/0/value'],
    ['#/', 'Was amqp://app:********@mq'],
    ['#/areas/base/graph', 'Was amqp://app:********@mq'],
  ]) {
    await go(hash);
    await sees(text);
    await isMasked();
  }
  await press('Show secrets');
  await sees('Was amqp://app:hunter0@mq');
  await page.reload();
  await sees('Was amqp://app:********@mq');
});

test('edits the true text, masks the preview and a conflict, and saves no mask', async () => {
  const app = await startApp({ areas });
  const { page, editor, write, texts, press, sees } = await openConsole(app, '#/areas/shop/edit', { expects: [412] });
  await sees('This definition seems to hold secrets.');
  const covered = await page.locator('.covered pre').innerText();
  expect(covered).not.toContain('hunter');
  await press('Show secrets and edit');
  const text = await editor.innerText();
  await write(covered);
  await press('Preview');
  await sees('/config/db/password holds a mask');

  await write(text.replace('hunter4', 'hunter6'));
  await press('Mask secrets');
  await press('Preview');
  await texts('.warnings li').toEqual([expect.stringContaining('shop: /config/pin/password looks like a secret')]);
  await showsNoSecret(page);

  const theirs = { ...SHOP, config: { ...SHOP.config, token: 'hunter7' } };
  await app.service.ok('POST', '/apply', { set: [theirs], message: 'Set token=hunter7' });
  await press('Save');
  await sees('Set token=********');
  await showsNoSecret(page);
  await press('Merge into my draft');
  await press('Save');
  await sees('Saved shop as revision 3');
  const config = { ...theirs.config, pin: { password: 'hunter6' } };
  expect(await app.service.read('/areas/shop/definition')).toEqual({ ...SHOP, config });
});

test('masks a secret that only the name beside it or a reference gives away, where only it changes', async () => {
  const app = await startApp({ areas: [...areas, { area: 'shop-eu', extend: 'shop' }] });
  await app.service.ok('PATCH', '/areas/shop', { header: { value: 'hunter6' }, pin: { password: 'hunter7' } });
  const { page, texts, press, enter, go } = await openConsole(app, '#/areas/shop-eu/history');
  const changed = (path) => `${path} "********"Show → "********"Show`;
  await texts('.diff tr').toEqual(
    expect.arrayContaining(['/header/value', '/copy', '/config/header/value'].map(changed)),
  );
  await showsNoSecret(page);
  await press('Revert this change');
  await texts('dialog .diff tr').toEqual(expect.arrayContaining(['/copy', '/config/header/value'].map(changed)));
  await showsNoSecret(page);

  // Here the name is inherited, so the area's own definition gives no hint.
  await go('#/areas/shop-eu');
  await press('Override /header/value');
  await enter('hunter9');
  await texts('.diff tr').toEqual([changed('/header/value'), '/config/header/value added "********"Show']);
  await press('Save');
  await texts('.toast').toEqual(['Saved shop-eu as revision 3']);
  await go('#/areas/shop-eu/edit');
  await texts('.covered pre').toEqual([expect.stringContaining('"value": "********"')]);
});

test.each(['Merge into my draft', 'Replace theirs with mine'])(
  "stores no secret of another's write after %j",
  async (choice) => {
    const app = await startApp({ areas: [{ area: 'a' }] });
    const { page, write, press, sees } = await openConsole(app, '#/areas/a/edit', { expects: [412] });
    await write({ config: { mine: 1 } });
    await app.service.ok('PATCH', '/areas/a', { password: 'hunter1' });
    await press('Preview');
    await press(choice);
    await sees('1 area would change');
    await showsNoSecret(page);
    await page.reload();
    await sees('"mine"');
    expect(await page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain('hunter');
    await press('Preview');
    await sees('Someone else saved first');
  },
);

test('masks a value that gives way to a reference to the same secret', async () => {
  const app = await startApp({ areas });
  await app.service.ok('PATCH', '/areas/shop', { copy: 'for hunter4' });
  await app.service.ok('PATCH', '/areas/shop', { copy: SHOP.config.copy });
  const { page, texts } = await openConsole(app, '#/history');
  await texts('.diff tr').toEqual(expect.arrayContaining(['/config/copy "********"Show → "for ${pin.password}"']));
  await showsNoSecret(page);
});

test('masks every value of a diff whose config cannot be read', async () => {
  const app = await startApp({ areas });
  await app.service.ok('PATCH', '/areas/shop', { header: { value: 'hunter6' }, pool: 6 });
  const { page, texts, go } = await openConsole(app, '#/search', { expects: ['ERR_FAILED'] });
  await page.route('**/explain?*', (route) => route.abort());
  await go('#/history');
  await texts('.diff ins').toEqual(['"********"Show', '"********"Show']);
});

test("starts a secret's field empty, fills it on request, and saves no mask from it", async () => {
  const app = await startApp({ areas });
  const { page, press, enter, sees } = await openConsole(app, '#/areas/shop');
  const field = page.getByLabel('Value', { exact: true });
  await press('Change /header/value');
  expect(await field.inputValue()).toBe('');
  await enter('********');
  await sees('/config/header/value holds a mask');

  await press('Change /db/old');
  await enter('mysql://app:********@other');
  await sees('/config/db/old holds a mask');
  await press('Show it and edit it');
  expect(await field.inputValue()).toBe('mysql://app:hunter3@${host}');
  await enter('mysql://app:hunter3@${host}/shop');
  await press('Save');
  await sees('Saved shop as revision 2');
  expect((await app.service.read('/areas/shop')).db.old).toBe('mysql://app:hunter3@db/shop');
});

test('masks the secrets that a schema allows', async () => {
  const app = await startApp({
    areas: [{ area: 'a', config: { token: 'hunter1' }, schema: { properties: { token: { enum: ['hunter1'] } } } }],
  });
  const { page, press, enter, sees } = await openConsole(app, '#/areas/a', { expects: [422] });
  await press('Change /token');
  await enter('other');
  await sees('["********"]');
  await showsNoSecret(page);
});

test('shows an erasure in the history', async () => {
  const app = await startApp({ areas: [{ area: 'a', config: { note: 'swordfish' } }] });
  await app.service.set({ area: 'a' });
  await app.service.ok('POST', '/erase', { text: 'swordfish' });
  const { page, texts, sees } = await openConsole(app, '#/history');
  await texts('.timeline .subject').toEqual([expect.stringContaining('Erasure'), 'Updated a', 'Created a']);
  await sees('No area changed.');
  expect(await page.getByRole('button', { name: /Revert|Restore/ }).count()).toBe(0);
});
