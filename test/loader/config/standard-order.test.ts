import Hapi from '@hapi/hapi';
import { describe, expect, test, vi } from 'vitest';
import { hapiPlugin, literal, loadConfig } from '../../../src/index.js';
import { workspace } from '../workspace.js';

const standard = (options = {}) =>
  loadConfig({
    cwd: workspace({ 'config/config.json': { a: 'file', b: 'file', c: 'file' }, 'other.yml': 'c: other' }),
    argv: { argv: ['--a', 'argv'] },
    env: { env: { a: 'env', b: 'env' } },
    defaults: { a: 'default', b: 'default', c: 'default', d: 'default' },
    ...options,
  });

describe('the standard order', () => {
  test('needs no arguments, with or without config/config.json', async () => {
    const cwd = vi
      .spyOn(process, 'cwd')
      .mockReturnValue(workspace({ 'config/config.json': { db: { pool: 1, x: 1 } } }));
    vi.stubEnv('db__pool', '2');
    expect((await loadConfig()).get('db')).toEqual({ pool: 2, x: 1 });
    cwd.mockReturnValue(workspace());
    expect((await loadConfig()).get('db')).toEqual({ pool: 2 });
    cwd.mockRestore();
    vi.unstubAllEnvs();
  });

  test.each([
    [{}, 'argv env file default'],
    [{ overrides: { a: 'override' } }, 'override env file default'],
    [{ argv: false }, 'env env file default'],
    [{ env: false }, 'argv file file default'],
    [{ files: false }, 'argv env default default'],
    [{ defaults: false }, 'argv env file '],
    [{ files: ['other.yml', 'config/config.json'] }, 'argv env other default'],
  ])('with %o gives %s', async (options, expected) => {
    const { a, b, c, d } = (await standard(options)).value;
    expect([a, b, c, d].join(' ')).toBe(expected);
  });

  test('runs a hook before all and after each step, and ranks its values there', async () => {
    const seen = [];
    const hook = (values?: object) => async (config) => {
      seen.push(Object.keys(config.value).sort().join(''));
      return values;
    };
    const hooks = {
      before: hook(),
      argv: hook({ a: 'hook', b: 'hook' }),
      env: hook(),
      files: hook(),
      defaults: hook(),
    };
    expect((await standard({ hooks })).value).toMatchObject({ a: 'argv', b: 'hook' });
    expect(seen).toEqual(['', 'a', 'ab', 'abc', 'abcd']);
    await expect(standard({ hooks: { file: hook() } })).rejects.toThrow('did you mean files?');
  });

  test('tells the log hook of each source, and of no value', async () => {
    const log = vi.fn();
    await standard({ log, overrides: { password: 'hunter2' } });
    const sources = log.mock.calls.map(([{ source }]) => source);
    expect(sources).toEqual(['overrides', 'argv', 'env', 'file:config/config.json', 'defaults']);
    expect(JSON.stringify(log.mock.calls)).not.toContain('hunter2');
  });
});

describe('the Hapi plugin', () => {
  const serverWith = async (options) => {
    const server = Hapi.server();
    await server.register({ plugin: hapiPlugin, options });
    server.route({ method: 'GET', path: '/', handler: (request) => `Hello ${request.config.get('who')}` });
    await server.initialize();
    return server;
  };

  test('gives the server and each request a config in the standard order', async () => {
    const server = await serverWith({ argv: { argv: ['--who=Ada'] }, env: false, defaults: { who: 'you', n: 1 } });
    expect(server.config.value).toEqual({ who: 'Ada', n: 1 });
    expect((await server.inject('/')).payload).toBe('Hello Ada');
    await server.stop();
  });

  test('takes its own order of sources, and closes the config with the server', async () => {
    const server = await serverWith({ sources: [literal({ who: 'Grace' })] });
    expect((await server.inject('/')).payload).toBe('Hello Grace');
    await server.stop();
    await expect(server.config.reload()).rejects.toThrow('closed');
  });

  test('leaves open a config that it was given', async () => {
    const config = await loadConfig([literal({ who: 'Edsger' })]);
    const server = await serverWith({ config });
    await server.stop();
    expect(server.config).toBe(config);
    await expect(config.reload()).resolves.toBeUndefined();
  });

  test('fails the registration when the config cannot be loaded', async () => {
    await expect(serverWith({ sources: [], required: ['who'] })).rejects.toThrow('who');
  });
});
