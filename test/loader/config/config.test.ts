import { once } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { argv, env, file, folder, literal, loadConfig, redis, remote } from '../../../src/index.js';

const two = (options = {}) =>
  loadConfig(
    [
      literal({ db: { pool: 20 } }, { name: 'top' }),
      literal({ db: { pool: 5, host: 'h' }, list: ['a', 'b'] }, { name: 'base' }),
    ],
    options,
  );

describe('reading', () => {
  test('any gives the first key that has a value', async () => {
    const config = await loadConfig([literal({ b: 0, c: 1 })]);
    expect([config.any('a', 'b', 'c'), config.any(['x', 'c']), config.any('x', 'y')]).toEqual([0, 1, undefined]);
  });

  test('required names every missing key at once', async () => {
    const config = await two();
    expect(config.required(['db.pool', ['db', 'host']])).toBe(config);
    expect(() => config.required('db.user', 'db.pool', 'port')).toThrow(/no value: db.user, port\./);
    await expect(two({ required: ['port'] })).rejects.toMatchObject({
      code: 'missing_keys',
      issues: [{ path: '/port' }],
    });
  });

  test('a read that finds nothing and has no fallback emits undefined', async () => {
    const listener = vi.fn();
    const config = (await two()).on('undefined', listener);
    expect([config.get('nope'), config.get('other', 1), config.get('db.pool')]).toEqual([undefined, 1, 20]);
    expect(listener.mock.calls).toEqual([['nope']]);
  });

  test('toObject gives a copy that can be changed', async () => {
    const config = await two();
    config.toObject().list.push('c');
    expect(config.toObject()).toEqual({ db: { pool: 20, host: 'h' }, list: ['a', 'b'] });
  });

  test('explain names the source and what it overrides', async () => {
    const config = await two();
    const pool = { path: '/db/pool', value: 20, from: 'top', overrides: [{ source: 'base', value: 5 }] };
    const host = { path: '/db/host', value: 'h', from: 'base', overrides: [] };
    expect(config.explain('db.pool')).toEqual(pool);
    expect(config.explain('db').values).toEqual([pool, host]);
    expect(config.explain('list.1')).toMatchObject({ value: 'b', from: 'base' });
    expect(config.explain('nope')).toBeUndefined();
    expect(config.explain().map(({ path }) => path)).toEqual(['/db/pool', '/db/host', '/list']);
    expect(config.set('db.pool', 1).explain('db.pool').from).toBe('set');
  });
});

describe('editing', () => {
  test('set chains, wins over every source, and is seen by a key that was read before', async () => {
    const config = await two();
    const before = config.value;
    expect(config.get('db.pool')).toBe(20);
    expect(config.set('db.pool', 1).set('a:b', 2).get('db.pool')).toBe(1);
    expect(config.value).toMatchObject({ db: { pool: 1, host: 'h' }, a: { b: 2 } });
    expect(before.db.pool).toBe(20);
  });

  test('an object that is set reads back as it was given', async () => {
    expect((await two()).set('db', { url: 'u' }).get('db')).toEqual({ url: 'u' });
  });

  test('set and clear reach into a list', async () => {
    const config = await two();
    expect(config.set('list.1', 'B').set('list.2', 'c').clear('list.0').get('list')).toEqual(['B', 'c']);
    expect(() => config.set('list.7', 'x')).toThrow('/list is a list of 2');
  });

  test('clear hides a key of any source, and reset brings it back', async () => {
    const config = await two();
    expect(config.clear('db.pool').clear('no.such').set('x', 1).value).toEqual({
      db: { host: 'h' },
      list: ['a', 'b'],
      x: 1,
    });
    expect(config.reset().value).toEqual((await two()).value);
  });

  test('the keys of a read-only source cannot be set or cleared', async () => {
    const variables = { db__host: 'h', port: '1' };
    const config = await loadConfig([env({ env: variables, readOnly: true })]);
    for (const key of ['db.host', 'db', 'port.x']) expect(() => config.set(key, 1)).toThrow(/env, which is read-only/);
    expect(() => config.clear('port')).toThrow(/read-only/);
    expect(config.set('db.pool', 1).get('db')).toEqual({ host: 'h', pool: 1 });
    expect(variables).toEqual({ db__host: 'h', port: '1' });
  });

  test('change gives the paths that differ, and is silent when none does', async () => {
    const listener = vi.fn();
    const config = (await two()).on('change', listener);
    config.set('db', { pool: 20, user: { name: 'u' } }).set('db.pool', 20);
    expect(listener.mock.calls).toEqual([[['/db/host', '/db/user/name']]]);
    const next = once(config.off('change', listener), 'change');
    config.set('x', {});
    expect(await next).toEqual([['/x']]);
    expect(listener).toHaveBeenCalledTimes(1);
  });

  test('a listener that throws is logged, and the others still hear', async () => {
    const [log, second] = [vi.fn(), vi.fn()];
    const config = await two({ log });
    config.on('change', () => JSON.parse('{')).on('change', second);
    config.set('x', 1);
    expect(second).toHaveBeenCalled();
    await vi.waitFor(() => expect(log).toHaveBeenCalledWith(expect.objectContaining({ source: 'listener' })));
  });
});

describe('sources after the start', () => {
  test('are added last but above the defaults, or where asked', async () => {
    const config = await two({ overrides: { o: 'override' }, defaults: { d: 'default' } });
    await config.add(literal({ d: 'added', db: { pool: 0 } }));
    await config.add(literal({ o: 'first', db: { host: 'first' } }), { first: true });
    await config.add(literal({}, { name: 'x' }), { before: 'base' });
    await config.add(literal({}, { name: 'y' }), { after: 'base' });
    expect(config.sources).toEqual(['overrides', 'literal#2', 'top', 'x', 'base', 'y', 'literal', 'defaults']);
    expect(config.value).toMatchObject({ o: 'override', d: 'added', db: { pool: 20, host: 'first' } });
  });

  test('are replaced and removed by name', async () => {
    const config = await two();
    await config.replace('top', literal({ db: { pool: 7 } }));
    expect(config.explain('db.pool')).toMatchObject({ value: 7, from: 'top' });
    await config.remove('top');
    expect(config.get('db.pool')).toBe(5);
    await expect(config.remove('top')).rejects.toThrow('no source named "top". There are: base.');
  });

  test('use replaces a source by name, or adds one under a new name', async () => {
    const config = await two({ defaults: { n: 0 } });
    await Promise.all([config.use('extra', literal({ n: 1 })), config.use('extra', literal({ n: 2 }))]);
    expect([config.sources, config.get('n')]).toEqual([['top', 'base', 'extra', 'defaults'], 2]);
  });

  test('change nothing when they fail', async () => {
    const config = await two({ required: ['db.host'] });
    await expect(config.remove('base')).rejects.toMatchObject({ code: 'missing_keys' });
    await expect(config.replace('top', () => Promise.reject(new Error('no')))).rejects.toThrow('top failed: no');
    expect([config.sources, config.get('db.pool')]).toEqual([['top', 'base'], 20]);
  });

  test('take turns, and keep an edit that was made meanwhile', async () => {
    const config = await two();
    const adding = Promise.all([config.add(async () => ({ a: 1 })), config.add((soFar) => ({ b: soFar.get('a') }))]);
    config.set('c', 3);
    await adding;
    expect(config.value).toMatchObject({ a: 1, b: 1, c: 3 });
  });

  test('are refused once the config is closed, which stays readable', async () => {
    const config = await two();
    await config.close();
    await expect(config.reload()).rejects.toThrow('closed');
    expect(config.get('db.pool')).toBe(20);
  });
});

describe('custom sources', () => {
  test('are async, named, and see the config so far', async () => {
    async function tenant(config) {
      return { db: { name: `${config.get('stage')}-db` }, sawPort: config.has('port') };
    }
    const config = await loadConfig([literal({ stage: 'prod' }), tenant, literal({ port: 1 })]);
    expect(config.value).toEqual({ stage: 'prod', db: { name: 'prod-db' }, sawPort: false, port: 1 });
    expect(config.explain('db.name').from).toBe('tenant');
  });

  test('can be registered by name and given options', async () => {
    const register = { table: (options) => async () => ({ [options.key ?? 'plain']: 1, hidden: 1 }) };
    const config = await loadConfig([{ use: 'table', key: 'k', block: ['hidden'] }], { register });
    expect(config.value).toEqual({ k: 1 });
    await config.add('table');
    expect([config.sources, config.get('plain')]).toEqual([['table', 'table#2'], 1]);
    await expect(loadConfig(['constructor'], { register })).rejects.toThrow('No source is registered as "constructor"');
  });

  test('can be instances of a class', async () => {
    class Counter {
      name = 'counter';
      #loads = 0;
      load() {
        return { loads: ++this.#loads };
      }
    }
    const config = await loadConfig([new Counter()]);
    await config.reload();
    expect(config.value).toEqual({ loads: 2 });
  });

  test('can push new values until they are removed', async () => {
    const load = vi.fn();
    const config = await loadConfig([{ name: 'feed', load }]);
    const [, context] = load.mock.lastCall;
    await context.update({ n: 1 });
    expect(config.value).toEqual({ n: 1 });
    await config.remove('feed');
    await context.update({ n: 2 });
    expect([config.value, context.signal.aborted]).toEqual([{}, true]);
  });

  test('are told to stop when a later source fails the start', async () => {
    const first = vi.fn();
    await expect(loadConfig([first, () => [1]])).rejects.toThrow('but got a list');
    expect(first.mock.lastCall[1].signal.aborted).toBe(true);
  });

  test('may not supply a blocked key, however it is spelled', async () => {
    const values = { admin: true, db: { password: 'x', host: 'h' }, 'db.password': 'y' };
    const config = await loadConfig([literal(values, { block: ['admin', 'db.password'] }), literal({ admin: false })]);
    expect(config.value).toEqual({ admin: false, db: { host: 'h' } });
  });

  test('get a clear error when they are plain values, or not in an array', async () => {
    await expect(loadConfig([{ port: 1 }])).rejects.toThrow('Wrap plain values in literal()');
    await expect(loadConfig(literal({}))).rejects.toThrow('Sources go in an array');
    await expect(loadConfig([], { shema: {} })).rejects.toThrow('did you mean schema?');
  });
});

test.each([
  [() => env({ prefx: 'APP_' }), 'env: unknown field "prefx"; did you mean prefix?'],
  [() => env({ whitelist: ['A'] }), 'Use one of: prefix, allow'],
  [() => env({ allow: 'PORT' }), '"allow" must be an array'],
  [() => env(['PORT']), 'env: unknown field "0"'],
  [() => argv({ block: 'admin' }), '"block" must be an array'],
  [() => file('a.json', { optinal: true }), 'did you mean optional?'],
  [() => folder('a', { search: true }), 'folder: unknown field "search"'],
  [() => literal({}, { readonly: true }), 'did you mean readOnly?'],
  [() => redis({}, { ttl: 5 }), 'ttlSeconds'],
  [() => remote({ area: 'a', cachefile: 'c' }), 'did you mean cacheFile?'],
  [() => env({ transform: 'lower' }), '"transform" must be a function'],
  [() => argv({ yargs: { port: { alias: 'p' } } }), '"yargs" must be a yargs instance'],
  [() => file('a', { format: JSON.parse }), 'an object with "parse"'],
  [() => loadConfig([], { log: console }), '"log" must be a function'],
  [() => loadConfig([file(['a.json', 'b.json'])]), 'Give one source for each path'],
  [() => loadConfig([file(() => true)]), 'its path is a boolean'],
  [() => loadConfig([file(new URL('http://127.0.0.1/c.json'))]), 'remote()'],
  [() => remote(), 'the options must be an object'],
  [() => loadConfig(async () => ({})), 'Sources go in an array'],
  [() => loadConfig('config.json'), 'Sources go in an array'],
  [() => loadConfig(undefined, { required: ['a'] }), 'give only options'],
  [() => loadConfig([], { required: 'a' }), '"required" must be an array'],
  [() => loadConfig([], { schema: { type: 'object' } }), 'Standard Schema'],
  [() => loadConfig([file(new URL(import.meta.url), { format: 'yml' })]), '"yml" is no format'],
])('a wrong argument is refused by name (case %#)', async (act, message) => {
  await expect((async () => act())()).rejects.toMatchObject({
    name: 'ConfigError',
    message: expect.stringContaining(message),
  });
});
