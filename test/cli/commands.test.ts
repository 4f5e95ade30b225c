import { describe, expect, test, vi } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { loadCommands } from '../../src/cli/command-table.js';
import { listening, stoppedServer } from '../client/wiring.js';
import { shop, workspace } from './workspace.js';

describe('reading', () => {
  test('list and get', async () => {
    const { ok, json } = await shop();
    expect(await ok('list --prefix orders')).toBe('orders\norders-prod\n');
    expect(JSON.parse(await ok('get orders-prod'))).toEqual({ db: { pool: 20, host: 'localhost' }, retries: 3 });
    expect(await ok('get orders-prod --format env')).toBe('db__pool=20\ndb__host=localhost\nretries=3\n');
    expect(await json('get billing,orders')).toMatchObject({ retries: 3 });
    expect(await ok('get billing --definition -f yaml')).toBe('area: billing\nextend: base\nconfig: {}\n');
  });

  test('explain shows each value with its layer and what it overrides', async () => {
    const { ok } = await shop();
    expect(await ok('explain orders-prod')).toBe(`Layers, winner first: orders-prod, orders, base
/db/pool = 20  from orders-prod
    overrides 10 of base
/db/host = "localhost"  from base
/retries = 3  from orders
`);
  });

  test('graph unfolds an area with two parents once', async () => {
    const { ok, service } = await shop();
    await service.set({ area: 'end', extend: ['orders-prod', 'billing'] }, { area: 'z', extend: 'end' });
    expect(await ok('graph')).toBe(`base (template)
├── billing
│   └── end
│       └── z
└── orders
    └── orders-prod
        └── end (see above)
`);
  });

  test('graph as Mermaid keeps names out of the ids', async () => {
    const { ok, service } = await workspace();
    await service.set({ area: 'end' }, { area: 'my app', extend: 'end' });
    expect(await ok('graph --format mermaid')).toBe('flowchart TD\n  n0["end"]\n  n1["my app"]\n  n0 --> n1\n');
  });

  test('watch prints the config now and after a change to a parent, until it is stopped', async () => {
    const { start, service } = await shop();
    const watch = start('watch billing --json');
    await watch.shows('stdout', '\n');
    await service.ok('PATCH', '/areas/base', { db: { pool: 11 } });
    await watch.shows('stdout', '11');
    watch.signals.emit('SIGINT');
    expect(await watch.done).toMatchObject({
      code: 0,
      stdout: '{"db":{"pool":10,"host":"localhost"}}\n{"db":{"pool":11,"host":"localhost"}}\n',
    });
  });
});

describe('writing', () => {
  test('set creates, replaces and reports; history, diff and rollback follow it', async () => {
    const { write, ok, json } = await shop();
    write({ 'orders.yaml': 'extend: base\nconfig: {retries: 4}' });
    expect(await ok('set orders.yaml --dry-run')).toContain('nothing was stored');
    expect(await ok('set orders.yaml -m more')).toBe(
      '~ orders\n    ~ /retries: 3 -> 4\n  orders-prod (inherits)\n    ~ /retries: 3 -> 4\nStored as revision 2: 1 changed.\n',
    );
    expect(await ok('history orders --limit 1')).toMatch(/^2 {2}\S+ {2}local {2}more\n {4}~ orders\n$/);
    expect(await ok('diff orders@1 orders-prod')).toBe('~ /db/pool: 10 -> 20\n~ /retries: 3 -> 4\n');
    expect(await json('get orders --revision 1')).toMatchObject({ retries: 3 });
    await ok('rollback orders --to 1');
    expect(await json('diff orders@1 orders')).toEqual([]);
    await ok('rollback --to 2');
    expect(await json('get orders')).toMatchObject({ retries: 4 });
  });

  test.each([
    ['JSON', '// note\n{"area": "a", "config": {"n": 1},}'],
    ['YAML', 'area: a\nconfig: {n: 1}'],
    ['UTF-16', Buffer.from('\ufeff{"area": "a", "config": {"n": 1}}\r\n', 'utf16le')],
  ])('set reads %s from standard input', async (_, input) => {
    const { ok, json } = await workspace();
    await ok('set -', { input });
    expect(await json('get a')).toEqual({ n: 1 });
  });

  test('remove refuses a parent, and removes a leaf', async () => {
    const { ok, fails, json } = await shop();
    expect(await fails('remove orders')).toContain('extended by orders-prod');
    expect(await ok('remove billing')).toContain('1 removed');
    expect(await json('list')).not.toContain('billing');
  });
});

describe('key', () => {
  test('makes a key that opens what its hashed grant says', async () => {
    const maker = await workspace();
    const { key, grant } = await maker.json('key ci --read base --write orders-* billing');
    expect(JSON.stringify(grant)).not.toContain(key);
    const files = { 'orders-a.json': {}, 'other.json': {} };
    const { ok, fails } = await workspace(files, { CONCENTRATE_KEYS: JSON.stringify([grant]) });
    await ok('set orders-a.json', { env: { CONCENTRATE_KEY: key } });
    expect(await fails(`--key ${key} set other.json`)).toContain('may not write');
  });

  test('prints only the grant on stdout, read-only unless told otherwise', async () => {
    const { run, json } = await workspace();
    const { stdout, stderr } = await run('key app');
    expect(JSON.parse(stdout)).toEqual({ name: 'app', sha256: expect.stringMatching(/^[\da-f]{64}$/), read: ['*'] });
    expect(stderr).toMatch(/cnc_[\w-]{43}/);
    expect((await json('key pr --plan a,b')).grant).toEqual({
      name: 'pr',
      sha256: expect.any(String),
      plan: ['a', 'b'],
    });
  });
});

describe('errors are one line, with no stack', () => {
  test.each([
    ['get nope', 'no area named nope'],
    ['get ../x', 'not an area name'],
    ['get a --revision x', 'whole number'],
    ['get a --format xml', 'json, yaml, env, properties'],
    ['get a --format yaml --json', 'cannot be used with'],
    ['diff a@x b', 'NAME@REVISION'],
    ['rollback', '--to'],
    ['set missing.json', 'missing.json: there is no such file'],
    ['set app.toml', 'concentrate import'],
    ['plan . --prefix a', 'Add --prune'],
    ['list --url localhost:1', 'must start with http'],
    ['list --timeout 0', 'above 0'],
    ['history --limit 0', 'at least 1'],
    ['history --limit 1001', 'at most 1000'],
    ['list extra', 'too many arguments'],
    ['serve --port 70000', 'at most 65535'],
  ])('%s', async (line, message) => {
    const { run } = await workspace({ 'app.toml': 'a = 1' });
    const { code, stdout, stderr } = await run(line);
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toMatch(/^error: [^\n]+\n$/);
    expect(stderr).toContain(message);
  });

  test('a refused key, which is not repeated', async () => {
    const { fails } = await workspace({}, { CONCENTRATE_KEYS: '[{"name": "a", "key": "right-key", "read": ["*"]}]' });
    const stderr = await fails('list --key wrong-key');
    expect(stderr).toMatch(/^error: Refused \(401\): .*CONCENTRATE_KEY\.\n$/);
    expect(stderr).not.toContain('wrong-key');
  });

  test('a misspelt flag, whose value is not repeated', async () => {
    const { fails } = await workspace();
    expect(await fails('list --api-key=right-key')).toBe("error: unknown option '--api-key'\n");
  });

  test('a service that is not there', async () => {
    const { url } = await stoppedServer();
    const { fails } = await workspace();
    expect(await fails(`list --url ${url}`)).toMatch(/^error: Could not reach http:\/\/127\.0\.0\.1:\d+ [^\n]+\n$/);
  });

  test('a service that hangs, which is asked once', async () => {
    const hang = vi.fn();
    const [{ url }, { fails }] = [await listening(hang), await workspace()];
    expect(await fails(`list --url ${url} --timeout 0.05`)).toBe(`error: ${url} did not answer within 50 ms.\n`);
    expect(hang.mock.calls.length).toBeLessThanOrEqual(1);
  });
});

describe('the terminal', () => {
  const ESC = '\x1b';

  test('gets colour and progress; a pipe gets neither, and NO_COLOR no colour', async () => {
    const { run } = await workspace({ 'a.json': {} });
    const onTerminal = await run('plan a.json', { tty: true });
    expect(onTerminal.stdout).toContain(`${ESC}[32m+ a${ESC}[0m`);
    expect(onTerminal.stderr).toContain('Planning...');
    expect(await run('plan a.json')).toMatchObject({ stdout: expect.not.stringContaining(ESC), stderr: '' });
    expect((await run('plan a.json', { tty: true, env: { NO_COLOR: '1' } })).stdout).not.toContain(ESC);
  });

  test("is never steered by users' text, while a pipe gets it exactly", async () => {
    const sly = `${ESC}[2J\r\u009b\u202e`;
    const { run, ok } = await workspace({ 'a.json': { config: { [sly]: sly } } });
    const options = { tty: true, env: { TERM: 'dumb' } };
    for (const line of ['plan a.json', ['set', 'a.json', '-m', sly], 'history', 'explain a', 'get a', 'get a -f env']) {
      expect(await ok(line, options)).not.toMatch(/[^\n -~]/);
    }
    for (const line of [['get', sly], ['set', sly], [sly]]) {
      expect((await run(line, options)).stderr).not.toMatch(/[^\n -~]/);
    }
    expect(await ok('get a -f env')).toContain(`'${sly}'`);
  });
});

test('--version, and --help with examples for every command', async () => {
  const { ok } = await workspace();
  expect(await ok('--version')).toBe(`${manifest.version}\n`);
  for (const [name] of (await loadCommands()).map(({ usage }) => usage.split(' '))) {
    expect(await ok(`${name} --help`)).toContain(`Examples:\n  concentrate ${name}`);
  }
});

test('a command is listed under its name, and each of its flags under the name that commander gives its value', async () => {
  for (const { usage, flags } of await loadCommands()) {
    expect(await loadCommands(usage.split(' ')[0])).toMatchObject([{ usage }]);
    expect(Object.keys(flags)).toEqual(Object.values(flags).map((flag) => flag.attributeName()));
  }
});
