import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fleet } from './fleet.js';
import { SHOP, shop, workspace } from './workspace.js';

const APPLY = 'apply areas --manager git --yes';
const PROD = 'areas/prod/orders-prod.yml';
const EDIT = { 'areas/billing.json': { extend: 'base', config: { retries: 9 } } };

async function managed(files = SHOP) {
  const space = await workspace(files);
  await space.ok(APPLY);
  const read = (path) => (existsSync(join(space.cwd, path)) ? readFileSync(join(space.cwd, path), 'utf8') : undefined);
  return { ...space, read };
}

describe('drift', () => {
  test('stops a plan and an apply, with every area and the ways on, and its messages stay masked text', async () => {
    const { ok, fails, run, json } = await managed();
    expect(await ok('drift areas --manager git')).toBe('Nothing has drifted.\n');
    await ok(['patch', 'orders-prod', 'db.pool=40', '-m', '\x1b[2J``` postgres://app:s3cretpassw0rd@db']);
    await ok('remove billing -m Retired');
    const listed =
      /billing was removed by local at .*, revision 3: Retired\n {4}orders-prod was written by local.*\\u001b.*app:\*{8}@db/;
    for (const line of [APPLY, 'plan areas --manager git']) {
      const refusal = await fails(line);
      expect(refusal).toMatch(listed);
      expect(refusal).toMatch(/concentrate export.*\n.*--on-drift keep.*\n.*--on-drift overwrite/);
    }
    expect(await run('drift areas --manager git')).toMatchObject({ code: 2, stdout: expect.stringMatching(listed) });
    const { stdout } = await run('drift areas --manager git --format markdown');
    expect([stdout.match(/^ *```.*/gm), listed.test(stdout)]).toEqual([['```text', '```'], true]);
    for (const command of ['drift', 'plan']) {
      const { drifted } = JSON.parse((await run(`${command} areas --manager git --json`)).stdout);
      expect(drifted).toMatchObject([{ area: 'billing', removed: true }, { area: 'orders-prod' }]);
    }
    expect(await json('history')).toHaveLength(3);
  });

  test('is kept and told of, and history shows the manager', async () => {
    const { ok, write } = await managed();
    await ok('patch orders-prod db.pool=40');
    write({ ...EDIT, [PROD]: SHOP[PROD].replace('20', '21') });
    expect(await ok(`${APPLY} --on-drift keep`)).toMatch(
      /Keeps 1 drifted area.*\n.*orders-prod.*\n.*that edit is not applied/,
    );
    expect(await ok('get orders-prod db.pool')).toBe('40\n');
    write({ [PROD]: SHOP[PROD].replace('20', '40') });
    expect(await ok('plan areas --manager git --detailed-exitcode')).toContain(
      'No changes. The store is at revision 3.',
    );
    expect(await ok(APPLY)).toContain('Stored as revision 4: 1 claimed.');
    for (const line of ['history', 'show 4'])
      expect(await ok(line)).toMatch(/^4 .* local \(manager git\)\n {4}claimed, as they were: orders-prod\n/);
  });

  test('is none where only the files are at fault', async () => {
    const { ok, write } = await managed();
    write({ 'areas/billing.json': { extend: 'missing' } });
    expect(await ok('drift areas --manager git')).toBe('Nothing has drifted.\n');
  });

  test.each(['keep', 'overwrite', 'refuse'])(
    'that lands while an apply with %s waits for its answer is not overwritten',
    async (onDrift) => {
      const { ok, start, write } = await managed();
      write({ [PROD]: SHOP[PROD].replace('20', '21') });
      const asking = start(`apply areas --manager git --on-drift ${onDrift}`, { tty: true });
      await asking.shows('stderr', '[y/N]');
      await ok('patch orders-prod db.pool=40');
      asking.stdin.end('y\n');
      expect([(await asking.done).code, await ok('get orders-prod db.pool')]).toEqual([1, '40\n']);
    },
  );

  test.each([
    ['plan areas --on-drift keep', '--on-drift needs --manager'],
    ['plan areas --manager=', '"manager" must be'],
    ['apply areas --yes --expect-plan=', 'Give the digest'],
    ['drift areas', '--manager'],
    ['plan areas --fail-on possible_tpyo', 'Choose from: '],
  ])('%s is refused', async (line, reason) => {
    expect(await (await workspace(SHOP)).fails(line)).toContain(reason);
  });
});

describe.each(['', ' --manager git'])('apply%s --expect-plan', (manager) => {
  const planned = async () => {
    const space = await managed();
    space.write(EDIT);
    const [, digest] = /\nDigest: (\w+)\n$/.exec(await space.ok(`plan areas${manager}`));
    expect(await space.ok(`plan areas${manager} --format markdown`)).toMatch(new RegExp(`\nDigest: \`${digest}\`\n$`));
    return { ...space, line: `apply areas${manager} --expect-plan ${digest}` };
  };

  test('stores the plan though others write, also while it asks', async () => {
    const { service, start, line, ok } = await planned();
    await service.set({ area: 'one' });
    const asking = start(line, { tty: true });
    await asking.shows('stderr', '[y/N]');
    await service.set({ area: 'two' });
    asking.stdin.end('y\n');
    expect([(await asking.done).code, await ok('get billing retries')]).toEqual([0, '9\n']);
  });

  test('stores nothing if the files have changed, even to what the store has', async () => {
    const { write, fails, json, line } = await planned();
    for (const file of [{ extend: 'orders' }, SHOP['areas/billing.json']]) {
      write({ 'areas/billing.json': file });
      expect(await fails(`${line} --yes`)).toContain("Nothing was stored: the plan's digest is");
    }
    expect(await json('history')).toHaveLength(1);
  });
});

test('a possible typo fails only those who ask for it by name', async () => {
  const { write, run, fails, ok } = await shop();
  write({ [PROD]: 'extend: orders\nconfig: {db: {pol: 20}}' });
  for (const command of ['validate areas', 'plan areas', 'apply areas --yes']) {
    expect(await fails(`${command} --fail-on possible_secret possible_typo`)).toContain('a warning of possible_typo');
    if (command.startsWith('apply')) continue;
    expect(await run(`${command} --fail-on-warning`)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('Did you mean "pool"?'),
    });
    await ok(`${command} --fail-on possible_secret,schema_dropped`);
  }
  expect(await ok('apply areas --yes --fail-on-warning')).toContain('Stored as revision 2');
});

describe('an export', () => {
  test('for a manager takes only what has drifted, and says which edits it replaces', async () => {
    const { ok, run, write, read, service } = await managed();
    await service.set({ area: 'scratch' });
    await ok('patch orders-prod db.pool=40');
    write({ ...EDIT, 'areas/new.json': {}, [PROD]: SHOP[PROD].replace('20', '21') });
    expect(await run('export areas --manager git')).toEqual({
      code: 0,
      stdout: `${PROD}\n`,
      stderr: 'warning: This replaces an edit to the file of orders-prod that was never applied.\n',
    });
    expect(read(PROD)).toBe(SHOP[PROD].replace('20', '40'));
  });

  const [A, B, C] = ['a', 'b', 'c'].map((area) => `# Of ${area}\narea: ${area}\n`);
  test.each([
    ['x.yaml', `${A}---\n${B}---\n${C}`, ['b'], `${A}---\n${C}`],
    ['x.yaml', `${A}---\n${B}---\n${C}`, ['a', 'c'], `# Of a\n---\n${B}`],
    ['x.yaml', `---\n- area: a\n---\n- area: b # Stays\n- area: c\n`, ['a', 'c'], '---\n- area: b # Stays\n'],
    ['x.yaml', 'a: {}\r\n# Of b\r\nb: {}\r\nc: {}\r\n', ['b'], 'a: {}\r\nc: {}\r\n'],
    ['x.json', '[{"area": "a"}, {"area": "b"}, {"area": "c"}]', ['a', 'b'], '[{"area": "c"}]'],
    ['x.json', '{"$schema": "s", "a": {}, "b": {}}', ['a', 'b'], undefined],
  ])('takes out of %s with %j the removed areas %j', async (name, text, removed, left) => {
    for (const line of ['export areas --manager git', 'export areas']) {
      const { ok, read } = await managed({ [`areas/${name}`]: text, 'areas/other.json': {} });
      for (const area of removed) await ok(`remove ${area}`);
      await ok(line);
      expect(read(`areas/${name}`)).toBe(left);
      expect(await ok('plan areas --manager git --prune')).toContain('No changes');
    }
  });

  test('never deletes, unasked, a new file that has the name of a removed area', async () => {
    const { ok, write, json } = await managed();
    await ok('remove billing');
    write({ 'areas/billing.json': { config: { isNew: true } } });
    expect((await json('export areas')).deleted).toBeUndefined();
  });

  test('brings back the parent of a drifted area whose files were deleted, which keep does not prune', async () => {
    const { ok, cwd } = await managed();
    await ok('patch orders-prod db.pool=40');
    for (const path of [PROD, 'areas/orders.json']) rmSync(join(cwd, path));
    expect(await ok(`${APPLY} --prune --on-drift keep`)).toContain(
      'orders cannot be pruned, because orders-prod still extends it',
    );
    await ok('export areas --manager git');
    expect(await ok('plan areas --manager git --prune')).toContain('No changes');
  });

  test("for a manager finds another name for a file, if the area's own is taken", async () => {
    const { ok } = await managed({ 'areas/shop.yaml': '- area: cart\n- area: till\n' });
    await ok('rename cart shop --yes');
    expect(await ok('export areas --manager git')).toBe('areas/shop.area.yaml\nareas/shop.yaml\n');
    expect(await ok('plan areas --manager git --prune')).toContain('No changes');
  });

  test('writes nothing if what is left of a map would read as one area', async () => {
    const { ok, fails, read } = await managed({ 'areas/x.json': { a: {}, config: {} } });
    await ok('remove a');
    expect([await fails('export areas'), read('areas/x.json')]).toEqual([
      expect.stringContaining('Take a out of it by hand'),
      '{"a":{},"config":{}}',
    ]);
  });

  test.each(['export areas --manager git', 'export areas'])(
    'by "%s" follows a rename, with its comments',
    async (line) => {
      const named = '# Ours\narea: orders # named\nextend: base\nconfig: {n: 1}\n';
      const { ok, json, read } = await managed({
        ...SHOP,
        'areas/orders.json': { area: 'spare' },
        'areas/team/o.yaml': named,
      });
      await ok('rename orders between --yes');
      await ok('patch between n=2');
      await ok('rename between checkout --yes');
      expect((await json(line)).deleted).toEqual(['areas/team/o.yaml']);
      expect([read('areas/team/checkout.yaml'), read(PROD)]).toEqual(
        [named, SHOP[PROD]].map((text) => text.replace('orders', 'checkout').replace('n: 1', 'n: 2')),
      );
      expect(await ok(`${APPLY} --prune`)).toContain('No changes');
    },
  );

  test('takes out an area with no manager only with --prune, and never one that was not applied', async () => {
    const { ok, write, json } = await shop();
    await ok('remove billing');
    write({ 'areas/new.json': {} });
    expect((await json('export areas')).deleted).toBeUndefined();
    expect((await json('export areas --prune --revision 1')).deleted).toBeUndefined();
    expect((await json('export areas --prune')).deleted).toEqual(['areas/billing.json']);
  });
});

describe("a plan's reach", () => {
  test('leads with the served areas, production first', async () => {
    const { ok } = await fleet();
    const plan = await ok('patch base db.retries=1 --dry-run');
    expect(plan).toMatch(/^Reaches 120 served areas and 4 templates: 36 prod, 36 dev, 36 staging, 12 others\.\n/);
    expect(plan).toContain(
      '\n    inherited by 120 served areas and 3 templates\n        36 prod: billing-prod, billing-prod-eu, ',
    );
  });

  test.each([
    [
      { 'live-chat-dev': 'prod', 'a-pre-prod': 'prod', a: 'prod', product: 'base' },
      '1 prod, 1 pre-prod, 1 dev, 1 other',
    ],
    [{ a: ['ring0', 'base'], b: ['ring1', 'base'], c: ['ring1', 'base'], d: 'base' }, '2 ring1, 1 ring0, 1 other'],
  ])('of %j is %s', async (children, groups) => {
    const { ok, service } = await workspace();
    const templates = ['prod', 'ring0', 'ring1'].map((area) => ({ area, template: true, extend: 'base' }));
    await service.set(
      { area: 'base', template: true },
      ...templates,
      ...Object.entries(children).map(([area, extend]) => ({ area, extend })),
    );
    expect(await ok('patch base n=1 --dry-run')).toContain(`Reaches 4 served areas and 4 templates: ${groups}.\n`);
  });
});
