import { expect, test } from 'vitest';
import { inProcess } from '../../support/api.js';

const DOTNET = { 'user-agent': 'Microsoft.Extensions.Configuration.AzureAppConfiguration/8.6.1' };

async function read(config, query = '', headers = {}) {
  const call = inProcess();
  await call.set({ area: 'app', config });
  return call('GET', `/kv?label=app${query}`, undefined, headers);
}

const keysOf = ({ body }) => body.items.map(({ key }) => key);

const FOR_ALL = [
  [{ a: { b: 1 }, 'a:b': 2 }, ['/a/b', '/a:b']],
  [{ Db: { host: 1 }, db: { Host: 2 } }, ['/Db/host', '/db/Host']],
  [{ a: [{ x: 1, X: 2 }] }, ['/a/0/x', '/a/0/X']],
  [{ a: [1], 'A:0': 2 }, ['/a/0', '/A:0']],
  [{ 'say "hi"': 1 }, ['/say "hi"']],
  [{ 'a\\b': [1] }, ['/a\\b']],
];
const FOR_OBJECTS = [
  [{ 'a:b': 1, 'a-': 2, a: 3 }, ['/a', '/a:b']],
  [{ a: { '': 1 } }, ['/a/']],
  [{ 'a::b': 1 }, ['/a::b']],
  [JSON.parse('{"__proto__": {"a": 1}}'), ['/__proto__/a']],
  [{ a: { constructor: 1 } }, ['/a/constructor']],
];

test.each([...FOR_ALL, ...FOR_OBJECTS])('%j is refused, naming %j', async (config, paths) => {
  const { status, body } = await read(config);
  expect([status, body.code, body.paths]).toEqual([422, 'not_representable', paths]);
  for (const path of paths) expect(body.message).toContain(JSON.stringify(path));
});

test('.NET is refused only what it cannot hold itself', async () => {
  for (const [config] of FOR_ALL) expect((await read(config, '', DOTNET)).status).toBe(422);
  for (const [config] of FOR_OBJECTS) expect((await read(config, '', DOTNET)).status).toBe(200);
});

test('names that only look alike are served', async () => {
  const config = { ß: 1, SS: 2, 'a:b': 3, a: { c: 4 }, 'a:bc': 5 };
  expect(keysOf(await read(config))).toEqual(['ß', 'SS', 'a:b', 'a:c', 'a:bc']);
});

test('a clash does not stop a client that selects other keys', async () => {
  expect(keysOf(await read({ a: 1, A: 2, db: { host: 'x' } }, '&key=db:*'))).toEqual(['db:host']);
});

test("Spring's keys have dots, keep a prefix that they have, and clash in their own way", async () => {
  const config = { db: { hosts: ['a'] }, '/application/kept.as': 'it is', A: 1, a: 2 };
  const names = ['db.hosts', 'kept.as', 'A', 'a'].map((name) => `/application/${name}`);
  expect(keysOf(await read(config, '&key=/application/*'))).toEqual(names);
  expect((await read({ a: { b: 1 }, 'a.b': 2 }, '&key=/application/*')).body.paths).toEqual(['/a/b', '/a.b']);
});

test("a list of flags in config is served as flags, beside the section's other keys", async () => {
  const section = { feature_flags: [{ id: 'dark', enabled: true }], note: 'x' };
  expect(keysOf(await read({ feature_management: section }))).toEqual([
    'feature_management:note',
    '.appconfig.featureflag/dark',
  ]);
  expect(keysOf(await read({ feature_management: { feature_flags: [] } }))).toEqual([]);
});

test('20,000 keys come in one page', async () => {
  const config = Object.fromEntries(Array.from({ length: 20_000 }, (_, n) => [`key${n}`, n]));
  expect(keysOf(await read(config))).toEqual(Object.keys(config));
});

test('a long key above many values is refused before it is spelled out', async () => {
  const below = Object.fromEntries(Array.from({ length: 1000 }, (_, n) => [`k${n}`, n]));
  expect((await read({ ['x'.repeat(100_000)]: below })).body.code).toBe('too_large');
});

test('an answer has at most 100,000 values, those in arrays included', async () => {
  const config = { list: Array(100_000).fill(0), a: 1 };
  expect((await read(config)).body.detail).toContain('limit of 100,000 values');
  expect(keysOf(await read(config, '&key=a'))).toEqual(['a']);
});
