import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { argv, env, file, literal, loadConfig } from '../../../src/index.js';
import { workspace } from '../workspace.js';

const layered = async (...sources) => (await loadConfig(sources)).value;

describe('layering', () => {
  test('a flag overrides one key of a file and keeps its siblings', async () => {
    const cwd = workspace({ 'c.json': { mq: { url: 'u', ttl: 5 } } });
    const config = await loadConfig([argv({ argv: ['--mq:ttl', '9'], parseValues: true }), file('c.json')], { cwd });
    expect(config.value).toEqual({ mq: { url: 'u', ttl: 9 } });
  });

  test('null replaces an object, and is a value to get', async () => {
    const config = await loadConfig([literal({ a: null }), literal({ a: { x: 1 } })]);
    expect(config.value).toEqual({ a: null });
    expect([config.get('a', 'fallback'), config.get('a.x'), config.has('a')]).toEqual([null, undefined, true]);
  });

  test('a list replaces a longer one whole', async () => {
    const lower = literal({ l: [{ n: 1 }, { n: 2 }] });
    expect(await layered(literal({ l: [{ n: 9 }] }), lower)).toEqual({ l: [{ n: 9 }] });
    expect(await layered(env({ env: { l__0__n: '9' }, parseValues: true }), lower)).toEqual({ l: [{ n: 9 }] });
  });

  test('zero, false and the empty string override a default', async () => {
    const value = await layered(
      argv({ argv: ['--retries', '0', '--no-tls'] }),
      env({ env: { ZONE: '' }, lowerCase: true, parseValues: true }),
      literal({ retries: 3, zone: 'eu', tls: true }),
    );
    expect(value).toEqual({ retries: 0, zone: '', tls: false });
  });

  test('undefined overrides nothing', async () => {
    expect(await layered(literal({ a: undefined }), literal({ a: 1 }))).toEqual({ a: 1 });
  });

  test.each(['9007199254740993', '007', '1.10', '1e3', '0x10', '+1', '-0', ' 1', 'NaN', 'Infinity', 'NULL', '[oops'])(
    '%j stays text when values are parsed',
    async (text) => {
      expect(await layered(env({ env: { V: text }, parseValues: true }))).toEqual({ V: text });
      expect(await layered(argv({ argv: [`--V=${text}`] }))).toEqual({ V: text });
    },
  );

  test('numbers inside a JSON value follow the same rule', async () => {
    const variables = { V: '{"id":9007199254740993,"v":1.10,"n":-2.5,"s":"a\\"1.10"}' };
    expect(await layered(env({ env: variables, parseValues: true }))).toEqual({
      V: { id: '9007199254740993', v: '1.10', n: -2.5, s: 'a"1.10' },
    });
  });

  test('a nested variable is found by every spelling of its key', async () => {
    const config = await loadConfig([env({ env: { A__B: '1' }, separator: '__' })]);
    expect(['A.B', 'A:B', '/A/B', ['A', 'B']].map((key) => config.get(key))).toEqual(['1', '1', '1', '1']);
  });

  test('a key with dots in it stays whole, and can be read and set', async () => {
    const config = await loadConfig([literal({ h: { 'api.example.org': 1 } })]);
    expect(config.value).toEqual({ h: { 'api.example.org': 1 } });
    expect([config.get('h:api.example.org'), config.get('h.api.example.org')]).toEqual([1, 1]);
    config.set('h.api.example.org', 2).set('h:www.example.org', 3);
    expect(config.value).toEqual({ h: { 'api.example.org': 2, 'www.example.org': 3 } });
  });

  test('placeholders are not expanded', async () => {
    const text = 'Hi ${user:name}';
    expect(await layered(literal({ text, user: { name: 'x' } }))).toMatchObject({ text });
  });

  test('__proto__, constructor and toString are ordinary keys on every way in', async () => {
    const cwd = workspace({ 'c.json': '{"__proto__":{"file":1},"toString":"t"}' });
    const config = await loadConfig(
      [
        argv({ argv: ['--__proto__.flag=1', '--constructor.prototype.x=1'] }),
        env({ env: { '__proto__/variable': '1' }, separator: '/' }),
        file('c.json'),
      ],
      { cwd },
    );
    config.set('__proto__.code', 1);
    expect(JSON.stringify(config.value)).toBe(
      '{"__proto__":{"file":1,"variable":"1","flag":1,"code":1},"toString":"t","constructor":{"prototype":{"x":1}}}',
    );
    expect(Object.keys(Object.prototype)).toEqual([]);
  });

  test('what objects, lists and strings inherit is not config', async () => {
    const config = await loadConfig([literal({ list: ['a'], text: 'abc' })]);
    for (const key of ['constructor', '__proto__', 'list.length', 'list.map', 'text.length', 'text.0']) {
      expect(config.get(key)).toBeUndefined();
    }
    expect(config.get('list.0')).toBe('a');
  });

  test('any JSON object comes through one layer unchanged', async () => {
    const objects = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3 }));
    const property = fc.asyncProperty(objects, async (values) => {
      expect(JSON.stringify(await layered(literal(values)))).toBe(JSON.stringify(values));
    });
    await fc.assert(property, { seed: 6, numRuns: 100 });
  });
});

describe("the caller's objects", () => {
  test('are neither frozen, changed nor shared, while the value is frozen all through', async () => {
    const [mine, later] = [{ db: { hosts: ['a'] } }, { deep: [1] }];
    const config = await loadConfig([literal({ db: { pool: 1 } }), literal(mine)]);
    config.set('db.more', later);
    mine.db.hosts.push('b');
    later.deep.push(2);
    expect(mine).toEqual({ db: { hosts: ['a', 'b'] } });
    expect(config.value).toEqual({ db: { hosts: ['a'], pool: 1, more: { deep: [1] } } });
    expect([config.value, config.get('db'), config.get('db.hosts')].every(Object.isFrozen)).toBe(true);
  });

  test('pass through whole when they are not plain data', async () => {
    const values = { since: new Date(5), pattern: /a/, log: () => {} };
    const config = await loadConfig([literal(values), literal({ since: new Date(1), pattern: { x: 1 } })]);
    for (const [key, value] of Object.entries(values)) {
      expect(config.get(key)).toBe(value);
      expect(Object.isFrozen(value)).toBe(false);
    }
  });

  test('are refused by name when they hold themselves', async () => {
    const loop = { next: {} };
    loop.next = loop;
    await expect(layered(literal(loop))).rejects.toThrow(/literal failed: \/next\/next.*holds itself/);
  });
});
