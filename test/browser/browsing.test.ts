import { expect, test } from 'vitest';
import { startAzurite } from '../../scripts/dev/azurite.js';
import { heldPort } from '../support/ports.js';
import { openConsole, startApp } from './console.js';

test('finds an area by keyboard, and marks each value with its layer and what it overrides', async () => {
  const { page, texts, press } = await openConsole(await startApp());
  await page.keyboard.press('/');
  await page.keyboard.type('money');
  await texts('[role=treeitem]').toEqual(['orders']);
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.type('PROD');
  await texts('[role=treeitem]').toEqual(['prod', 'orders-prod']);
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');

  await texts('.layers button').toEqual(['orders-prod 1', 'orders 1', 'prod 1', 'base 0']);
  await texts('.values tbody tr').toEqual([
    '/db/host "db.internal" overrides "localhost" in base prod',
    '/db/pool 20 overrides 10 in base orders-prod',
    '/retries 3 orders',
  ]);
  await press('orders 1');
  await texts('.values tbody th').toEqual(['/retries']);
  await press('env');
  await texts('pre').toEqual([expect.stringContaining('db__pool=20')]);
});

test('draws the graph, whose boxes are links, and goes back', async () => {
  const { page, texts } = await openConsole(await startApp(), '#/areas/orders-prod/graph');
  await texts('.caption').toEqual([expect.stringContaining('A change here reaches no other area.')]);
  await texts('.box strong').toSatisfy((names) => names.toSorted().join() === 'base,orders,orders-prod,prod');
  expect(await page.locator('.canvas svg > path').count()).toBe(4);
  await page.locator('.box', { hasText: 'base' }).click();
  await texts('.box[aria-current] strong').toEqual(['base']);
  await page.goBack();
  await texts('h1').toEqual(['orders-prod']);
});

test('keeps markup in a key, value, description or message as text, in every view', async () => {
  const markup = '<img src=x onerror=alert(1)></script><b>bold</b>';
  const app = await startApp({ areas: [{ area: 'plain' }] });
  const fields = { description: markup, config: { [markup]: markup }, flags: { dark: { description: markup } } };
  await app.service.ok('POST', '/apply', {
    set: [
      { area: 'a', ...fields },
      { area: 'b', extend: 'a' },
    ],
    message: markup,
  });
  const { page, go, texts, write, press } = await openConsole(app);
  const staysText = async (selector) => {
    await texts(selector).toContainEqual(expect.stringContaining(markup));
    expect(await page.locator('body :is(img, b)').count()).toBe(0);
  };
  await staysText('.tiles a');
  for (const [hash, selector] of [
    ['#/areas/a', '.values .value'],
    ['#/areas/a/graph', '.heading p'],
    ['#/areas/a/compare?with=plain', '.compared .value'],
    ['#/areas/a/history', '.diff ins'],
    ['#/history', 'summary'],
    ['#/search?q=bold', '.matches .value'],
    ['#/areas/a/flags', '.flags .aside'],
    ['#/areas/a/edit', '.cm-content'],
  ]) {
    await go(hash);
    await staysText(selector);
  }
  await write({ config: { other: markup } });
  await press('Preview');
  await staysText('.diff ins');
  await go(`#/areas/${encodeURIComponent(markup)}`);
  await staysText('h1');
});

test('has a policy that stops an inline script, and these tests notice a violation', async () => {
  const { page, faults } = await openConsole(await startApp());
  await page.evaluate(() => {
    try {
      document.body.append(Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }));
    } catch {}
  });
  await expect.poll(() => faults.join(), { timeout: 20_000 }).toContain('Violated');
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
  faults.length = 0;
});

test('takes names in any script, and names and keys that objects already have', async () => {
  const areas = [
    { area: 'constructor', config: JSON.parse('{"__proto__": {"a/b": "x\\u202ey"}}') },
    { area: '注文 ヨーロッパ', extend: 'constructor' },
  ];
  const { page, texts, follow } = await openConsole(await startApp({ areas }));
  await page.getByRole('treeitem', { name: '注文 ヨーロッパ' }).click();
  await page.reload();
  await texts('.values tbody tr').toEqual(['/__proto__/a~1b "x\\u202ey" constructor']);
  await follow('Graph');
  await texts('.box strong').toEqual(['constructor', '注文 ヨーロッパ']);
});

test('says when a link leads nowhere, and when the service cannot be reached', async () => {
  const app = await startApp();
  const { page, go, sees, press } = await openConsole(app, '#/areas/%E0', {
    expects: [404, 'ERR_INTERNET_DISCONNECTED'],
  });
  await sees('This link leads nowhere');
  await go('#/areas/nothing');
  await sees('There is no such area');
  await page.context().setOffline(true);
  await go('#/areas/orders');
  await sees('The service is not available');
  await page.context().setOffline(false);
  await press('Try again');
  await sees('"localhost"');
});

test('warns that values may be out of date while storage is down', async () => {
  const azurite = await startAzurite({ port: await heldPort() });
  try {
    const env = {
      CONCENTRATE_PROVIDER: 'blob',
      CONCENTRATE_STORAGE: azurite.connectionString,
      CONCENTRATE_MAX_STALE_MS: '0',
    };
    const { sees, press } = await openConsole(await startApp({ env }), '#/areas/orders', { key: null });
    await sees('"localhost"');
    await azurite.stop();
    await press('Refresh');
    await sees('These values may be out of date');
    await sees('"localhost"');
  } finally {
    await azurite.stop();
  }
});

test('fits every view on a narrow screen, follows a dark system, and can be made light', async () => {
  const app = await startApp();
  const long = 'w'.repeat(128);
  await app.service.set({ area: long, extend: 'orders', config: { [long]: long }, flags: { [long]: { rollout: 5 } } });
  const { page, go, press, texts } = await openConsole(app, '', {
    viewport: { width: 360, height: 700 },
    colorScheme: 'dark',
  });
  await press('Areas');
  await page.getByRole('treeitem', { name: long }).click();
  for (const [view, part] of [
    ['', '.values'],
    ['/graph', '.canvas'],
    ['/edit', '.cm-content'],
    ['/flags', '.flags'],
    ['/history?own=true', '.diff'],
    ['/compare?with=prod', '.compared'],
  ]) {
    await go(`#/areas/${long}${view}`);
    await texts(part).toHaveLength(1);
    for (const width of [360, 820, 1100]) {
      await page.setViewportSize({ width, height: 700 });
      const excess = () =>
        [document.body, document.querySelector('main')].map((box) => box.scrollWidth - box.clientWidth);
      expect(await page.evaluate(excess), `${view} at ${width}`).toEqual([0, 0]);
    }
  }
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await background()).toBe('rgb(21, 23, 28)');
  await press('Switch between light and dark');
  await page.reload();
  expect(await background()).toBe('rgb(255, 255, 255)');
});
