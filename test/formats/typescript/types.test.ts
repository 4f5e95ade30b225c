/** The compiler is the judge: each `@ts-expect-error` fails the run if its line is accepted. */
import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { declarationOf } from '../../../src/formats/typescript/declaration.js';
import { workspace } from '../../cli/workspace.js';
import { root } from '../../support/processes.js';

const BASE = {
  area: 'base',
  template: true,
  config: { db: { pool: 10, password: 'hunter2hunter2' }, level: 'info' },
  schema: {
    $defs: {
      tree: { type: 'object', properties: { name: { type: 'string' }, kids: { items: { $ref: '#/$defs/tree' } } } },
    },
    properties: {
      db: { properties: { pool: { type: 'integer', description: 'Ends */ here\nor not' }, ssl: { type: 'boolean' } } },
      level: { enum: ['debug', 'info', 'warn'] },
      tree: { $ref: '#/$defs/tree' },
      proxy: { anyOf: [{ type: 'string' }, { type: 'null' }] },
      limits: {
        additionalProperties: { type: 'object', properties: { rate: { type: 'number' } }, required: ['rate'] },
      },
      store: {
        oneOf: [
          { properties: { kind: { const: 'disk' }, path: { type: 'string' } } },
          { properties: { kind: { const: 's3' } } },
        ],
      },
    },
  },
};
const APP = {
  area: 'app',
  extend: 'base',
  config: {
    hosts: [{ name: 'a', port: 1 }, { name: 'b' }],
    'api.example.org': { retries: 2 },
    'say "hi"': true,
    404: 'gone',
    a: { b: 1 },
    'a.b': 'beside',
    routes: { '/a': 'x' },
    proxy: null,
    later: null,
    limits: { free: { rate: 1 } },
    store: { kind: 's3' },
  },
  flags: { beta: true, 'new-cart': false },
  schema: { properties: { level: { enum: ['info', 'warn'] } } },
};

const SAME = 'type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;';
const IS = `${SAME}\nconst is = <A>() => <B>(_: B, ..._same: Same<A, B> extends true ? [] : [never]) => {};`;

const GENERATED = `
  import { type Config as Loaded, hapiPlugin, loadConfig, type TypedConfig } from 'concentrate-config';
  import type { Config, FlagId } from './config.js';
  ${IS}
  const config = await loadConfig<Config>([async (soFar) => ({ n: soFar.get('n', 1) })]);
  is<number>()(config.get('db.pool'));
  is<number>()(config.get('db:pool'));
  is<number>()(config.get('/db/pool'));
  is<number>()(config.get('db').pool);
  is<number>()(config.value.db.pool);
  is<string>()(config.get('db.password'));
  is<boolean | undefined>()(config.get('db.ssl'));
  is<boolean>()(config.get('db.ssl', false));
  is<'info' | 'warn'>()(config.get('level'));
  is<string | null>()(config.get('proxy'));
  is<unknown>()(config.get('later'));
  is<unknown>()(config.get('later.on'));
  is<string | undefined>()(config.get('hosts.0.name'));
  is<number | undefined>()(config.get('hosts')[0]!.port);
  is<number>()(config.get('api.example.org.retries'));
  is<number>()(config.get('api.example.org:retries'));
  is<boolean>()(config.get('say "hi"'));
  is<string>()(config.get('404'));
  is<number>()(config.get('a.b'));
  is<string>()(config.get('routes./a'));
  is<number>()(config.get('limits.free.rate'));
  is<number | undefined>()(config.get('limits.paid.rate'));
  is<string | undefined>()(config.get('tree.name'));
  is<'disk' | 's3'>()(config.get('store.kind'));
  is<string | undefined>()(config.get('store.path'));
  is<'beta' | 'new-cart'>()(config.value.feature_management.feature_flags[0]!.id);
  config.on('change', (paths) => paths.map((path) => is<unknown>()(config.get(path))));
  is<unknown>()(config.get(['db', 'any']));
  is<number>()((await loadConfig<Config>()).get('db.pool'));
  is<TypedConfig<Config>>()(config.set('db.pool', 1));
  const plain: Loaded<Config> = config;
  void hapiPlugin.register(null as never, { config });
  // @ts-expect-error
  config.get('db.pol');
  // @ts-expect-error
  config.get('db.pol', 1);
  // @ts-expect-error
  config.get('db.pool.size');
  // @ts-expect-error
  config.get('hosts.0.nmae');
  // @ts-expect-error
  config.get('~typedKeys');
  // @ts-expect-error
  config.get('limits.paid.raet', 1);
  // @ts-expect-error
  config.get('/routes//a');
  // @ts-expect-error
  const text: string = config.get('db.pool');
  // @ts-expect-error
  config.get('db').pool = 1;
  // @ts-expect-error
  const id: FlagId = 'bta';
  // @ts-expect-error
  is<string>()(config.get('db.pool'));`;

const LARGE = `
  import { loadConfig } from 'concentrate-config';
  import type { Config } from './large.js';
  const config = await loadConfig<Config>([]);
  const n: number = config.get('k7.k9') + config.get('wide.k999');
  // @ts-expect-error
  config.get('k7.k999');`;

const WITH_SCHEMA = `
  import { loadConfig, withTypedKeys } from 'concentrate-config';
  import * as v from 'valibot';
  import { z } from 'zod';
  ${IS}
  const schema = z.object({ db: z.object({ pool: z.coerce.number().default(1), at: z.date().optional() }) });
  const config = withTypedKeys(await loadConfig([], { schema }));
  is<number>()(config.get('db.pool'));
  is<Date | undefined>()(config.get('db.at'));
  // @ts-expect-error
  config.get('db.pol');
  is<string>()(withTypedKeys(await loadConfig({ schema: v.object({ host: v.string() }) })).get('host'));
  interface Tree { name: string; left?: Tree; right?: Tree }
  is<string | undefined>()(withTypedKeys(await loadConfig<Tree>([])).get('left.right.name'));`;

/** All of this compiled before keys had types. */
const RELEASED = `
  import { type Config, type LoadOptions, loadConfig } from 'concentrate-config';
  import { z } from 'zod';
  ${IS}
  interface Mine { db: { pool: number } }
  is<unknown>()((await loadConfig<Mine>([])).get('anything'));
  is<string | undefined>()((await loadConfig<Mine>()).get<string>('db.pool'));
  is<unknown>()((await loadConfig([], { schema: z.object({ a: z.number() }) })).get('b'));
  is<unknown>()((await loadConfig({ schema: z.record(z.string(), z.number()) })).get('b'));
  is<Config<any>>()(await loadConfig<any>([]));
  is<Config<{}>>()(await loadConfig<{}>([]));
  is<Config<unknown>>()(await loadConfig<unknown>([] as any));
  is<Config<Record<string, unknown>>>()(await loadConfig([(soFar, { cwd }) => ({ n: soFar.get('n', cwd) })]));
  is<Config<Record<string, unknown>>>()(await loadConfig({ hooks: { env: (soFar) => ({ n: soFar.has('n') }) } }));
  (await loadConfig(JSON.parse('{}'))).get('a');
  (await loadConfig([], JSON.parse('{}'))).get('a');
  const generic = async <T extends object>(options: LoadOptions<T>) => (await loadConfig<T>([], options)).get('any.key');
  const passed: (sources: []) => Promise<Config> = loadConfig;
  const first: Parameters<typeof loadConfig>[0] = { argv: false };
  const mine = loadConfig<Mine>;
  is<Config<Mine>>()(await mine([]));`;

async function typed(settings = {}) {
  const space = await workspace({}, settings);
  await space.service.as('admin').set(BASE, APP);
  return { ...space, read: () => readFileSync(join(space.cwd, 'src/config.d.ts'), 'utf8') };
}

test('tsc knows the keys and types of a generated config, and of a schema on request, and of nothing else', async () => {
  const { ok, write, cwd, read } = await typed();
  await ok('types app --out src/config.d.ts');
  expect(read()).not.toContain('hunter2');
  const compilerOptions = { module: 'nodenext', target: 'es2022', strict: true, noEmit: true, types: [] };
  const keyed = (count, value) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`k${n}`, value]));
  write({
    'src/large.d.ts': declarationOf('large', [], { ...keyed(200, keyed(20, 1)), wide: keyed(1000, 1) }),
    'src/d.ts': LARGE,
  });
  write({ 'src/a.ts': GENERATED, 'src/b.ts': WITH_SCHEMA, 'src/c.ts': RELEASED });
  write({ 'package.json': { type: 'module' }, 'tsconfig.json': { compilerOptions, include: ['src'] } });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/concentrate-config'), 'junction');
  for (const name of ['zod', 'valibot'])
    symlinkSync(join(root, 'node_modules', name), join(cwd, 'node_modules', name), 'junction');
  const tsc = promisify(execFile)(process.execPath, [join(root, 'node_modules/typescript/bin/tsc')], { cwd });
  expect((await tsc.catch((error) => error)).stdout).toBe('');
});

test('--check fails when the shape has changed, and not for values, order or line ends', async () => {
  const { ok, fails, write, read } = await typed();
  const check = 'types app --out src/config.d.ts --check';
  expect(await fails(check)).toContain('src/config.d.ts is missing');
  expect(await fails('types app --check')).toContain('--check needs --out');
  write({ 'src/config.d.ts': (await ok('types app')).replaceAll('\n', '\r\n') });
  await ok('patch app db.pool=20');
  await ok('flag app beta --rollout 5');
  await ok(check);
  const before = read();
  for (const change of ['patch base db.host=a', 'flag base gamma --on', 'patch app 404=404']) {
    await ok(change);
    expect(await fails(check)).toContain('out of date');
    expect(read()).toBe(before);
    await ok('rollback --to 1');
  }
});

test('a key that may not read a layer is told that its schema is left out', async () => {
  const grants = [
    { name: 'admin', key: 'admin', write: ['*'] },
    { name: 'team', key: 'team', read: ['app'] },
  ];
  const { run } = await typed({ CONCENTRATE_KEYS: JSON.stringify(grants) });
  const { stdout, stderr } = await run('types app --key team');
  expect([stdout.includes('pool: number;'), stdout.includes('ssl'), stderr]).toEqual([
    true,
    false,
    expect.stringContaining('may not read base'),
  ]);
});

test.each([
  [{ anyOf: [{ $ref: '#' }, { $ref: '#' }] }, 'a: number;'],
  [{ properties: { b: { anyOf: [{ $ref: '#' }, { properties: { b: { $ref: '#/properties/b' } } }] } } }, 'b?: '],
  [{ additionalProperties: { $ref: '#' }, properties: { a: {} } }, 'a: number;'],
  [{ properties: { b: { $ref: '#anchor' }, c: false } }, 'b?: unknown;'],
])('the schema %j comes to an end', (schema, member) => {
  expect(declarationOf('x', [{ area: 'x', config: {}, schema }], { a: 1 })).toContain(member);
});

test('references that stand for too many keys are refused', () => {
  const next = (n) => ({ $ref: `#/$defs/${n + 1}` });
  const $defs = Array.from({ length: 40 }, (_, n) => ({ properties: { a: next(n), b: next(n) } }));
  expect(() => declarationOf('x', [{ area: 'x', config: {}, schema: { $defs, ...next(-1) } }], {})).toThrow(
    'too many keys',
  );
});
