// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import { describe, expect, test } from 'vitest';
import { warnOfSecrets } from '../../../src/areas/secrets/written.js';
import { checkAreas } from '../../../src/store/planning/validate-areas.js';
import { inProcess } from '../../support/api.js';

const places = ({ warnings = [] }) => warnings.map(({ code, area, path }) => `${code} ${area} ${path}`);

describe('possible_secret', () => {
  const shop = {
    area: 'shop',
    description: 'See postgres://app:hunter2@db',
    config: { db: { password: 'hunter2', host: 'db' }, apiKeys: ['hunter2'] },
    flags: { pay: { variants: [{ name: 'new', configuration_value: { token: 'hunter2' } }] } },
  };
  const all = [
    '/config/db/password',
    '/config/apiKeys/0',
    '/flags/pay/variants/0/configuration_value/token',
    '/description',
  ];

  test('names each place once, quotes no value, and stops nothing', async () => {
    const service = inProcess();
    const areas = [shop, { area: 'child', extend: 'shop', config: {} }];
    const result = await service.set(...areas);
    expect(places(result)).toEqual(all.map((path) => `possible_secret shop ${path}`));
    expect(JSON.stringify(result.warnings)).not.toContain('hunter2');
    expect((await service.read('/areas/child')).db.password).toBe('hunter2');
    expect((await checkAreas(areas, 'deep')).warnings).toEqual(result.warnings);
  });

  test('is only for what is new or changed', async () => {
    const service = inProcess();
    await service.set(shop);
    const patch = async (config) => places(await service.ok('PATCH', '/areas/shop?report=true&dryRun=true', config));
    expect(await patch({ db: { host: 'other' } })).toEqual([]);
    expect(await patch({ db: { password: 'hunter3' } })).toEqual(['possible_secret shop /config/db/password']);
    expect(await patch({ apiKeys: ['hunter3', 'hunter2'] })).toEqual(['possible_secret shop /config/apiKeys/0']);
    expect(places(await service.ok('POST', '/areas/shop/rename', { to: 'store' }))).toEqual([]);
  });

  test('is not for a reference to a secret', async () => {
    const config = { password: '${db.password}', url: 'postgres://app:${db.password}@db' };
    const service = inProcess();
    await service.set(shop);
    expect(places(await service.set({ area: 'child', extend: 'shop', expand: true, config }))).toEqual([]);
  });

  test('stays small under a very long key', async () => {
    const config = { ['k'.repeat(100_000)]: { passwords: Array(2000).fill('hunter2') } };
    expect(places(await inProcess().set({ area: 'a', config }))).toEqual(['possible_secret a /config']);
  });

  test('offers a pause for each value', async () => {
    let pauses = 0;
    const area = { area: 'a', config: { list: Array(500).fill('x') } };
    await warnOfSecrets(undefined, area, () => void pauses++, expect.unreachable);
    expect(pauses).toBeGreaterThanOrEqual(500);
  });
});

describe('the format key-vault-reference', () => {
  const schema = { properties: { db: { type: 'string', format: 'key-vault-reference' } } };
  const write = (db) =>
    inProcess()('POST', '/apply', {
      set: [
        { area: 'base', template: true, schema },
        { area: 'shop', extend: 'base', config: { db } },
      ],
    });

  test.each([
    'SecretUri=https://shop.vault.azure.net/secrets/db',
    'SecretUri=https://shop.vault.azure.cn/secrets/db-2/ec96f02080254f109c51a1f14cdb1931',
    'VaultName=shop;SecretName=db',
    'VaultName=shop; SecretName=db; SecretVersion=ec96f0',
  ])('accepts %s', async (inner) => {
    const { status, body } = await write(`@Microsoft.KeyVault(${inner})`);
    expect([status, body.warnings]).toEqual([200, undefined]);
  });

  test.each([
    'hunter2',
    '@Microsoft.KeyVault(hunter2)',
    '@Microsoft.KeyVault(VaultName=hunter2)',
    '@Microsoft.KeyVault(SecretUri=http://shop.vault.azure.net/secrets/hunter2)',
    '@Microsoft.KeyVault(VaultName=shop;SecretName=db) hunter2',
  ])('refuses %s without quoting it', async (value) => {
    const { body, text } = await write(value);
    expect(body).toMatchObject({ code: 'schema_violation', area: 'shop', path: '/db' });
    expect(text).toContain('key-vault-reference');
    expect(text).not.toContain('hunter2');
  });
});
