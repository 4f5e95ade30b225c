// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import { expect, it } from 'vitest';
import { workspace } from '../../cli/workspace.js';
import { inProcess } from '../../support/api.js';

const GOOD = '@Microsoft.KeyVault(SecretUri=https://shop.vault.azure.net/secrets/db)';
const URL = 'postgres://app:${db.password}@db';

const warned = ({ warnings = [] }) => warnings.filter(({ code }) => code === 'invalid_key_vault_reference');
const places = (result) => warned(result).map(({ area, path }) => area + path);

const BAD = [
  [GOOD.slice(0, -1), 'misspelled or unclosed'],
  [GOOD.slice(1), 'misspelled or unclosed'],
  [GOOD.replace('(', ' ('), 'misspelled or unclosed'],
  ['@KeyVault(VaultName=shop;SecretName=db)', 'misspelled or unclosed'],
  [GOOD.replace('https://', ''), 'names no secret'],
  [GOOD.replace('https', 'http'), 'names no secret'],
  [GOOD.replace('/secrets', ''), 'names no secret'],
  ['@Microsoft.KeyVault(VaultName=shop)', 'names no secret'],
  ['@Microsoft.KeyVault(VaultName=shop,SecretName=db)', 'names no secret'],
  ['@Microsoft.KeyVault(VaultName=shop;SecretName=db_password)', 'names no secret'],
  [GOOD.replace('.net', '.com'), 'no vault of Azure'],
  [`${GOOD}\n`, 'inside a longer text'],
  [`"${GOOD}"`, 'inside a longer text'],
  [`Server=db;Password=${GOOD};`, 'inside a longer text'],
  [`${GOOD};${GOOD}`, 'inside a longer text'],
];

it.each(BAD)('warns of %j once, when it is written', async (password, cause) => {
  const service = inProcess();
  const result = await service.set({ area: 'app', config: { list: [{ password }] } }, { area: 'child', extend: 'app' });
  expect(warned(result)).toEqual([
    expect.objectContaining({ area: 'app', path: '/config/list/0/password', message: expect.stringContaining(cause) }),
  ]);
  expect(warned(result)[0].message).not.toContain('shop');
  expect(warned(await service.ok('PATCH', '/areas/app', { list: [1, { password }] }))).toEqual([]);
});

it.each(BAD)('/kv serves the rest of an area that has %j', async (password) => {
  const service = inProcess();
  await service.set({ area: 'app', config: { host: 'db', password } });
  const { items } = await service.read('/kv?label=app');
  expect(items.map(({ key }) => key)).toEqual(['host', 'password']);
});

it.each([
  GOOD,
  `${GOOD.slice(0, -1)}/01ab/)`,
  '@microsoft.keyvault(VaultName=shop; SecretName=db; SecretVersion=01ab)',
  '@Microsoft.KeyVault(SecretUri=https://shop.vault.azure.cn/secrets/db)',
  '@Microsoft.KeyVault(VaultName=${vault};SecretName=db)',
  '${good}',
  'Microsoft.KeyVault/vaults',
  'Use a @Microsoft.KeyVault reference here',
])('does not warn of %j', async (value) => {
  const result = await inProcess().set({ area: 'app', expand: true, config: { vault: 'shop', good: GOOD, value } });
  expect(warned(result)).toEqual([]);
});

it('warns of a reference that pastes one into a text, whichever of the two is written last', async () => {
  const base = { area: 'base', expand: true, config: { db: { password: '', url: URL } } };
  const prod = { area: 'prod', extend: 'base', config: { db: { password: GOOD } } };
  for (const [first, last] of [
    [[base], prod],
    [[{ area: 'base' }, prod], base],
  ]) {
    const service = inProcess();
    expect(warned(await service.set(...first))).toEqual([]);
    const result = await service.set(last);
    expect(places(result)).toEqual(['prod/config/db/url']);
    expect(warned(result)[0].message).toMatch(/pastes a Key Vault reference.*Only a whole value is resolved/);
  }
});

it('judges a template by its descendants', async () => {
  const service = inProcess();
  const config = { password: '@Microsoft.KeyVault(VaultName=${vault};SecretName=db)' };
  expect(warned(await service.set({ area: 'base', template: true, expand: true, config }))).toEqual([]);
  const result = await service.set({ area: 'app', extend: 'base', config: { vault: 'no such name' } });
  expect(places(result)).toEqual(['app/config/password']);
});

it('names the area that holds it, and no area that the caller may not read', async () => {
  const grants = [
    { name: 'admin', key: 'admin', write: ['*'] },
    { name: 'team', key: 'team', write: ['base'] },
  ];
  const service = inProcess({ grants });
  const result = await service
    .as('admin')
    .set(
      { area: 'base', config: { token: GOOD.slice(0, -1) } },
      { area: 'app', extend: 'base', config: { db: { password: GOOD } } },
    );
  expect(places(result)).toEqual(['base/config/token']);
  const config = { db: { password: '', url: URL } };
  expect(warned(await service.as('team').set({ area: 'base', expand: true, config }))).toEqual([]);
});

it('`validate` warns too, and can fail for it', async () => {
  const { json, fails } = await workspace({
    'areas/app.json': { expand: true, config: { db: { password: GOOD, url: URL }, token: GOOD.slice(0, -1) } },
  });
  expect(places(await json('validate areas'))).toEqual(['app/config/db/url', 'app/config/token']);
  expect(await fails('validate areas --fail-on-warning')).toContain('pastes a Key Vault reference');
});
