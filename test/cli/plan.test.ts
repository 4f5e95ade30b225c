import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makePlan } from '../../src/cli/plan/make-plan.js';
import { createClient } from '../../src/client/client.js';
import { SHOP, shop, workspace } from './workspace.js';

const undated = (text) => text.replace(/ {4}last written by .*\n|Digest: [0-9a-f]{32}\n$/g, '');
const base = (from, to) => ({ 'areas/base.yaml': SHOP['areas/base.yaml'].replace(from, to) });

describe('plan', () => {
  test('counts every heir when the report is too large to show them all', async () => {
    const heirs = Array.from({ length: 30 }, (_, n) => ({ area: `heir${n}`, extend: 'base' }));
    const { write, ok } = await workspace({ 'all.json': [{ area: 'base' }, ...heirs] });
    await ok('apply all.json --yes');
    write({ 'base.json': { config: { text: 'x'.repeat(512 * 1024) } } });
    expect((await ok('plan base.json')).slice(-200)).toMatch(/15 more areas change.*30 inheriting areas affected/s);
  });

  test('shows under an edit each area that inherits it, and stores nothing', async () => {
    const { write, ok, json } = await shop();
    write(base('pool: 10, host: localhost', 'pool: 15, host: db'));
    expect(undated(await ok('plan areas'))).toBe(`Reaches 3 served areas and 1 template: 1 prod, 2 others.

~ base
    ~ /db/pool: 10 -> 15
    ~ /db/host: "localhost" -> "db"
    inherited by billing, orders
      ~ /db/pool: 10 -> 15
      ~ /db/host: "localhost" -> "db"
    inherited by orders-prod
      ~ /db/host: "localhost" -> "db"

Plan against revision 1: 0 to create, 1 to change, 0 to remove; 3 inheriting areas affected.
`);
    expect(await json('history')).toHaveLength(1);
  });

  test('files each inherited change under the area that causes it', async () => {
    const { write, ok } = await shop();
    write({ ...base('localhost', 'db'), 'areas/orders.json': { extend: 'base', config: { retries: 4 } } });
    expect(undated(await ok('plan areas'))).toContain(`~ base
    ~ /db/host: "localhost" -> "db"
    inherited by billing, orders, orders-prod
      ~ /db/host: "localhost" -> "db"

~ orders
    ~ /retries: 3 -> 4
    inherited by orders-prod
      ~ /retries: 3 -> 4
`);
  });

  test('shows what a new parent brings', async () => {
    const { write, ok } = await shop();
    write({ 'areas/billing.json': { extend: 'orders' } });
    expect(undated(await ok('plan areas'))).toContain(
      '~ billing\n    ~ extend: ["base"] -> ["orders"]\n    so that it resolves with\n      + /retries: 3\n',
    );
  });

  test('--detailed-exitcode tells changes from none', async () => {
    const { write, run } = await shop();
    expect(await run('plan areas --detailed-exitcode')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^No changes/),
    });
    write({ 'areas/new.json': {} });
    expect((await run('plan areas --detailed-exitcode')).code).toBe(2);
    expect((await run('plan areas')).code).toBe(0);
  });

  test("markdown keeps users' text inside one fence, and fits a comment", async () => {
    const many = Object.fromEntries(Array.from({ length: 2000 }, (_, n) => [`key${n}`, 'x'.repeat(40)]));
    const { ok } = await workspace({ 'a.json': { config: { '\n```\n@team': '\n```\n<img>', many } } });
    const markdown = await ok('plan a.json --format markdown');
    expect(markdown.match(/^ *```.*/gm)).toEqual(['```diff', '```']);
    expect(markdown).toContain('\n+ a\n+     /\\u000a```\\u000a@team: "\\n```\\n<img>"\n');
    expect(markdown).toMatch(/Cut short by \d+ lines/);
    expect(markdown.length).toBeLessThan(65_536);
  });

  test('wraps a long list of heirs and cuts it short, while --json has them all', async () => {
    const { ok, json, service } = await workspace({ 'root.json': { config: { a: 1 } } });
    await service.set(
      { area: 'root' },
      ...Array.from({ length: 50 }, (_, n) => ({ area: `a${n + 10}`, extend: 'root' })),
    );
    expect(await ok('plan root.json --format markdown')).toContain('a49 and 10 more\n+       /a: 1\n');
    const text = await ok('plan root.json');
    expect(text).toContain('    inherited by 50 served areas: a10, a11, ');
    expect(text).toContain('a22,\n        a23, ');
    expect(text).toContain('a49 and 10 more\n');
    expect((await json('plan root.json')).affected).toHaveLength(51);
  });

  test('works with a key that may plan but not write, and counts what it may not read', async () => {
    const grants = [
      { name: 'admin', key: 'admin-key', write: ['*'] },
      { name: 'review', key: 'review-key', plan: ['base'] },
    ];
    const { write, ok, fails } = await workspace(SHOP, { CONCENTRATE_KEYS: JSON.stringify(grants) });
    await ok('apply areas --yes --key admin-key');
    write(base('pool: 10', 'pool: 15'));
    const plan = await ok('plan areas/base.yaml --key review-key');
    expect(plan).toContain('Also affects 2 areas that this key may not read.');
    expect(plan).not.toContain('orders');
    expect(await fails('apply areas/base.yaml --yes --key review-key')).toContain('may not write');
  });

  test('starts again if the store moves between its read and its dry run', async () => {
    const { url, service } = await workspace();
    let raced = false;
    const racing = async (target, init) => {
      if (init.method === 'POST' && !raced) raced = await service.set({ area: 'late' });
      return fetch(target, init);
    };
    const plan = await makePlan(createClient({ url, fetch: racing }), (stored) => ({
      set: [],
      remove: [...stored.keys()],
    }));
    expect(plan.result).toMatchObject({ revision: 1, changes: [{ area: 'late', action: 'remove' }] });
  });
});

describe('apply', () => {
  test('stores a folder as one revision, and keeps stdout for JSON', async () => {
    const { json } = await workspace(SHOP);
    expect(await json('apply areas --yes -m first')).toMatchObject({ revision: 1, changes: { length: 4 } });
    expect(await json('history')).toMatchObject([{ revision: 1, message: 'first' }]);
    expect(await json('apply areas')).toMatchObject({ revision: 1, changes: [] });
  });

  test('needs --yes where there is no terminal', async () => {
    const { fails, json } = await workspace(SHOP);
    expect(await fails('apply areas', { input: 'y\n' })).toContain('Add --yes');
    expect(await json('list')).toEqual([]);
  });

  test.each([
    ['y\n', 0, 4],
    ['YES\r\n', 0, 4],
    ['n\n', 1, 0],
    ['\n', 1, 0],
    ['', 1, 0],
  ])('on a terminal, the answer %j exits %i with %i areas', async (input, code, areas) => {
    const { run, json } = await workspace(SHOP);
    expect((await run('apply areas', { tty: true, input })).code).toBe(code);
    expect(await json('list')).toHaveLength(areas);
  });

  test('shows the plan above its question, even when stdout goes to a file', async () => {
    const { run } = await workspace({ 'a.json': {} });
    const { stdout, stderr } = await run('apply a.json', { tty: true, redirected: true, env: { TERM: 'dumb' } });
    expect(stdout).toContain('1 to create');
    expect(stderr).toBe(`${stdout}Apply this plan? [y/N] \nerror: Nothing was stored: the answer was not yes.\n`);
  });

  test('fails if the store moves while it is asking', async () => {
    const { start, service, json } = await workspace(SHOP);
    const apply = start('apply areas', { tty: true });
    await apply.shows('stderr', '[y/N]');
    await service.set({ area: 'other' });
    apply.stdin.end('y\n');
    expect(await apply.done).toMatchObject({ code: 1, stderr: expect.stringContaining('no longer at revision 0') });
    expect(await json('list')).toEqual(['other']);
  });

  test('--expect-revision holds it to an earlier plan', async () => {
    const { write, ok, fails } = await shop();
    write({ 'areas/new.json': {} });
    expect(await fails('apply areas --yes --expect-revision 0')).toContain('no longer at revision 0');
    expect(await ok('apply areas --yes --expect-revision 1')).toContain('Stored as revision 2: 1 created.');
  });

  test('removes only with --prune, and only within --prefix', async () => {
    const { cwd, ok, json } = await shop();
    for (const name of ['billing.json', 'prod']) rmSync(join(cwd, 'areas', name), { recursive: true });
    await ok('apply areas --yes');
    expect(await json('list')).toHaveLength(4);
    expect(await ok('apply areas --yes --prune --prefix orders')).toContain('- orders-prod\n');
    expect(await json('list')).toEqual(['base', 'billing', 'orders']);
    await ok('apply areas --yes --prune');
    expect(await json('list')).toEqual(['base', 'orders']);
  });

  test('will not let an empty folder, file or prefix prune the store', async () => {
    const { write, fails, json } = await shop();
    write({ 'none/README.md': '', 'areas/billing.json': '' });
    expect(await fails('apply none --yes --prune')).toContain('would remove them all');
    expect(await fails('apply areas --yes --prune')).toContain('billing.json is empty');
    expect(await fails(['apply', 'none', '--yes', '--prune', '--prefix', ''])).toContain('--prefix is empty');
    expect(await json('list')).toHaveLength(4);
  });

  test('lists every bad file, and applies none of the good ones', async () => {
    const { fails, json } = await workspace({
      ...SHOP,
      'areas/a.json': '{\n"config": {,}}',
      'areas/b.yaml': 'extends: base',
      'areas/c.yaml': Buffer.from('description: caf\xe9', 'latin1'),
      'areas/d.json': { area: 'base' },
    });
    expect((await fails('apply areas --yes')).split('\n')).toEqual([
      expect.stringMatching(/^error: areas.a\.json, line 2, column 12: expected/),
      expect.stringMatching(/^error: areas.b\.yaml: .*did you mean extend/),
      expect.stringMatching(/^error: areas.c\.yaml, line 1, column 17: .*Windows-1252/),
      expect.stringMatching(/^error: areas.d\.json: base is also in areas.base\.yaml/),
      'error: 4 faults in areas, so none of it was used.',
      '',
    ]);
    expect(await json('list')).toEqual([]);
  });
});

describe('validate', () => {
  const offline = { env: { CONCENTRATE_URL: 'not a URL' } };

  test('needs no service, and passes over what is not an area file', async () => {
    const { cwd, json } = await workspace({
      ...SHOP,
      'areas/README.md': '# Areas',
      'areas/.prettierrc.json': '{"semi": false}',
      'areas/.github/ci.yml': 'on: push',
      'areas/node_modules/x/package.json': '{"name": "x"}',
      'areas/area.schema.json': { $schema: 'http://json-schema.org/draft-07/schema#', type: 'object' },
    });
    symlinkSync(join(cwd, 'areas'), join(cwd, 'areas/loop'), 'junction');
    expect(await json('validate areas', offline)).toEqual({
      valid: true,
      areas: ['base', 'billing', 'orders', 'orders-prod'],
    });
  });

  test.each([
    [{ 'areas/x.json': { extend: 'nowhere' } }, 'x extends nowhere, which does not exist'],
    [{ 'areas/x.json': { extend: 'x' } }, 'x -> x is a cycle'],
    [{ 'areas/x.json': { area: 'Base' } }, 'differs only by case'],
    [{ 'areas/x.yaml': 'area: x\n---\narea: x' }, 'x is given twice'],
    [
      base('pool: 10', 'pool: 80'),
      'orders: /db/pool must be at most 50 (schema of base)\n    set by base, in areas/base.yaml, line 2\n',
    ],
  ])('refuses %j', async (files, message) => {
    const { run } = await workspace({ ...SHOP, ...files });
    const { code, stdout, stderr } = await run('validate areas --json', offline);
    expect([code, JSON.parse(stdout).valid]).toEqual([1, false]);
    expect(stderr).toContain(message);
  });
});
