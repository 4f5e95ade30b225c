import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import * as v from 'valibot';
import { expect, onTestFinished, test, vi } from 'vitest';
import { file, loadConfig, remote } from '../../../src/index.js';
import { problem, wired } from '../../client/wiring.js';
import { workspace } from '../workspace.js';

const SECRET = 'correct-horse-battery';
const uri = 'https://shop.vault.azure.net/secrets/db';
const reference = `@Microsoft.KeyVault(SecretUri=${uri})`;

/** The vault is a function that stands in for `fetch`, so no address is ever tried. */
async function setUp(config) {
  const wire = wired();
  await wire.call.set({ area: 'app', config });
  const vault = vi.fn(async (_url, _init) => Response.json({ value: SECRET }));
  const getToken = vi.fn(async (_scope) => ({ token: 'vault-token', expiresOnTimestamp: Date.now() + 3_600_000 }));
  const [cwd, log] = [workspace(), vi.fn()];
  const load = async ({ keyVault, ...options } = {}, loadOptions = {}) => {
    const source = remote({
      ...{ url: wire.url, fetch: wire.fetch, area: 'app', refreshMs: 5, retries: 0, cacheFile: 'cache.json' },
      keyVault: keyVault !== false && { credential: { getToken }, fetch: vault, ...keyVault },
      ...options,
    });
    const loaded = await loadConfig([source, file('local.json', { optional: true })], { cwd, log, ...loadOptions });
    onTestFinished(() => loaded.close());
    return loaded;
  };
  return { wire, vault, getToken, load, log, onDisk: (name) => readFileSync(join(cwd, name), 'utf8') };
}

test.each([
  [`SecretUri=${uri}`, uri, 'vault.azure.net'],
  [`SecretUri=${uri}/0a1b/`, `${uri}/0a1b`, 'vault.azure.net'],
  ['VaultName=shop; SecretName=db', uri, 'vault.azure.net'],
  ['SecretUri=https://s.vault.azure.cn/secrets/db/', 'https://s.vault.azure.cn/secrets/db', 'vault.azure.cn'],
])("%s is read once, with the app's own token", async (inner, asked, domain) => {
  const text = `@Microsoft.KeyVault(${inner})`;
  const { load, vault, getToken, wire } = await setUp({ db: { password: text }, list: [text], note: `see ${text}` });
  expect((await load()).value).toEqual({ db: { password: SECRET }, list: [SECRET], note: `see ${text}` });
  expect(getToken.mock.calls).toEqual([[`https://${domain}/.default`]]);
  expect(vault.mock.calls).toMatchObject([
    [`${asked}?api-version=7.4`, { headers: { authorization: 'Bearer vault-token' }, redirect: 'manual' }],
  ]);
  expect(wire.requests[0].headers.get('authorization')).toBeNull();
});

test.each([
  'SecretUri=https://example.invalid/secrets/db',
  'SecretUri=https://shop.vault.azure.net.example.invalid/secrets/db',
  'SecretUri=https://shop.vault.azure.net@example.invalid/secrets/db',
  'SecretUri=http://shop.vault.azure.net/secrets/db',
  'SecretUri=https://shop.vault.azure.net/secrets/../keys/db',
  'VaultName=example.invalid/#;SecretName=db',
  '',
])('(%s) is refused before a token is even asked for', async (inner) => {
  const { load, vault, getToken } = await setUp({ db: { password: `@Microsoft.KeyVault(${inner})` } });
  await expect(load()).rejects.toThrow('/db/password cannot be resolved: it names no Key Vault secret');
  expect([vault.mock.calls, getToken.mock.calls]).toEqual([[], []]);
});

test.each([
  [{ keyVault: { domain: 'vault.azure.cn' } }, 'https://login.microsoftonline.us', 'vault.azure.cn'],
  [{}, 'https://login.microsoftonline.us/', 'vault.usgovcloudapi.net'],
  [{}, 'login.chinacloudapi.cn', 'vault.azure.cn'],
  [{ url: 'https://shop.azurewebsites.us' }, '', 'vault.usgovcloudapi.net'],
  [{ url: 'https://shop.chinacloudsites.cn' }, '', 'vault.azure.cn'],
  [{}, '', 'vault.azure.net'],
])('with %o and the authority "%s", VaultName means a vault in %s', async (options, authority, domain) => {
  vi.stubEnv('AZURE_AUTHORITY_HOST', authority);
  const { load, vault, getToken, wire } = await setUp({});
  wire.intercept = () =>
    Response.json(
      { password: '@Microsoft.KeyVault(VaultName=shop;SecretName=db)' },
      { headers: { 'concentrate-revision': '1' } },
    );
  expect((await load({ ...options, refreshMs: 0 })).get('password')).toBe(SECRET);
  expect(vault.mock.calls[0][0]).toBe(`https://shop.${domain}/secrets/db?api-version=7.4`);
  expect(getToken.mock.calls).toEqual([[`https://${domain}/.default`]]);
});

test("a domain that is not one of Key Vault's is refused", async () => {
  const { load, getToken } = await setUp({ password: '@Microsoft.KeyVault(VaultName=shop;SecretName=db)' });
  await expect(load({ keyVault: { domain: 'example.invalid' } })).rejects.toThrow('Use one of: vault.azure.net, ');
  expect(getToken).not.toHaveBeenCalled();
});

test('a secret reaches the value, and neither the cache, an explanation, a saved file nor a log', async () => {
  const { load, log, onDisk } = await setUp({ password: reference, list: [reference, 'x'] });
  const config = await load({}, { defaults: { password: 'dev' } });
  config.set('list.1', 'y');
  expect(config.value).toEqual({ password: SECRET, list: [SECRET, 'y'] });
  expect(config.explain('password').value).toBe(reference);
  const explained = [config.explain(), config.explain('list'), config.set('password', 'x').explain('password')];
  await config.save();
  const shown = [explained, log.mock.calls, config, onDisk('cache.json'), onDisk('local.json')];
  expect(inspect(shown, { depth: null })).not.toContain(SECRET);
});

test('a schema does not give a secret away, in its errors or in what it derives', async () => {
  const { load } = await setUp({ password: reference });
  const parsed = v.pipe(v.string(), v.transform(JSON.parse));
  for (const password of [v.number(), parsed]) {
    const error = await load({}, { schema: v.object({ password }) }).catch((caught) => caught);
    expect(error.code).toBe('invalid_config');
    expect(inspect(error)).not.toContain(SECRET.slice(0, 8));
  }
  const schema = v.pipe(
    v.any(),
    v.transform(({ password }) => ({ url: `db://app:${password}@h` })),
  );
  expect((await load({}, { schema })).explain('url')).toMatchObject({ from: 'schema', value: '***' });
});

test('a start from the cache resolves the references again', async () => {
  const { load, wire } = await setUp({ password: reference });
  await (await load()).close();
  wire.intercept = () => problem(503);
  expect((await load()).get('password')).toBe(SECRET);
});

test('a rotated secret is picked up, and a vault that fails leaves the old one', async () => {
  const { load, vault } = await setUp({ password: reference });
  const config = await load({ keyVault: { refreshMs: 0 } });
  vault.mockImplementation(async () => new Response('{}', { status: 403 }));
  expect((await once(config, 'error'))[0].message).toContain(`${uri} answered 403`);
  expect(config.get('password')).toBe(SECRET);
  vault.mockImplementation(async () => Response.json({ value: 'rotated' }));
  await new Promise((resolve) => config.once('change', resolve));
  expect(config.get('password')).toBe('rotated');
});

test('a start outlasts a vault that throttles once', async () => {
  const { load, vault } = await setUp({ password: reference });
  vault.mockResolvedValueOnce(new Response('', { status: 429 }));
  expect((await load()).get('password')).toBe(SECRET);
});

test('with no credential a reference is an error, unless references are turned off', async () => {
  const { load } = await setUp({ password: reference });
  await expect(load({ keyVault: { credential: undefined } })).rejects.toThrow('there is no credential');
  expect((await load({ keyVault: false })).get('password')).toBe(reference);
});
