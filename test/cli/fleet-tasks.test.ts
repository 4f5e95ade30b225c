import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fleet, fleetFiles, SERVICES } from './fleet.js';

test('each day-to-day task on a fleet of 126 areas takes one command', async () => {
  const grants = ['ci', 'ana'].map((name) => ({ name, key: `${name}-key`, write: ['*'] }));
  const [ci, ana] = grants.map(({ key }) => ({ env: { CONCENTRATE_KEY: key } }));
  const { cwd, write, ok, run, json } = await fleet({ CONCENTRATE_KEYS: JSON.stringify(grants) }, ci);
  const files = fleetFiles();
  const onDisk = () =>
    Object.fromEntries(Object.keys(files).map((name) => [name, readFileSync(join(cwd, name), 'utf8')]));
  expect(await json('list', ci)).toHaveLength(126);

  // Move the database host with one edit.
  files['areas/shared/base.yaml'] = files['areas/shared/base.yaml'].replace('old-db', 'new-db');
  write(files);
  const moved = await ok('apply areas --yes -m Move', ci);
  expect(moved).toContain('Stored as revision 2: 1 changed.');
  expect(
    Math.max(
      ...moved
        .split('\n')
        .filter((line) => !line.includes('->'))
        .map((line) => line.length),
    ),
  ).toBeLessThanOrEqual(100);
  for (const service of SERVICES) {
    expect(await ok(`get ${service}-prod-eu db.url`, ci)).toBe(`postgres://new-db.internal:5432/${service}\n`);
  }

  // Find who sets a key.
  expect((await ok('search log.level', ci)).split('\n')).toEqual([
    'base     /log/level = "info"',
    'dev      /log/level = "debug"',
    'prod     /log/level = "warn"',
    'staging  /log/level = "info"',
    '',
  ]);

  // A hotfix, which the next plan would undo, and which one command brings into git.
  await ok('patch orders-prod db.pool=45 -m Hotfix', ana);
  await ok('patch cart-prod-us timeoutMs=3000', ana);
  expect(await ok('plan areas', ci)).toMatch(
    /^~ orders-prod\n {4}last written by ana at \d{4}-\d\d-\d\d \d\d:\d\d UTC, revision 3: Hotfix\n {4}~ \/db\/pool: 45 -> 20$/m,
  );
  expect(await run('export areas', ci)).toEqual({
    code: 0,
    stdout: `${join('areas/cart/regions.yaml')}\n${join('areas/orders/orders-prod.yaml')}\n`,
    stderr: '',
  });
  expect(onDisk()).toEqual({
    ...files,
    'areas/orders/orders-prod.yaml': files['areas/orders/orders-prod.yaml'].replace('20', '45'),
    'areas/cart/regions.yaml': `${files['areas/cart/regions.yaml']}  config:\n    timeoutMs: 3000\n`,
  });
  await ok('plan areas --prune --detailed-exitcode', ci);

  // Promote a value.
  await ok('patch billing-staging timeoutMs=2500', ana);
  await ok('promote billing-staging billing-prod timeoutMs --yes', ana);
  expect(await ok('get billing-prod-us timeoutMs', ci)).toBe('2500\n');

  // See in a leaf's history the edit to the base that changed it.
  await ok('patch base db.port=6432', ana);
  const history = await ok('history tax-dev-eu --inherited', ci);
  expect(history.match(/^\d+/gm)).toEqual(['7', '2', '1']);
  expect(history).toMatch(
    /ci {2}Move\n {4}~ base\n {4}so that it resolves with\n {6}~ \/db\/host: "old-db.internal" -> "new-db.internal"\n/,
  );
  expect(await ok('show 2', ci)).toMatch(/Move\n\n~ base\n {4}~ \/db\/host: .*inherited by tax, tax-dev, /s);

  // Revert that edit, and keep the later ones.
  await ok('revert 2 --yes', ana);
  expect(await json('get orders-prod-eu db', ci)).toEqual({
    host: 'old-db.internal',
    port: 6432,
    pool: 45,
    url: 'postgres://old-db.internal:6432/orders',
  });

  // Rename a service.
  const before = await json('get cart-prod-us', ci);
  expect(await ok('rename cart basket --yes', ana)).toContain(
    '+ basket (renamed from cart)\n\n- cart (renamed to basket)\n',
  );
  expect(await json('get cart-prod-us', ci)).toEqual(before);
  expect((await json('explain cart-prod-us', ci)).layers).toContain('basket');
  expect((await json('history basket', ci)).map(({ revision }) => revision)).toEqual([9, 1]);
  expect((await run('export areas', ci)).stderr).toMatch(/^warning: areas.cart.cart\.yaml .* cart, which [^\n]+\n$/);
  expect(readFileSync(join(cwd, 'areas/cart/basket.yaml'), 'utf8')).toBe(files['areas/cart/cart.yaml']);
  expect(await ok('whoami', ana)).toMatch(/^ana\n.*may write \*\n$/s);
});
