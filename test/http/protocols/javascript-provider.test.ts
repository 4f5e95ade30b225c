/** The real `@azure/app-configuration-provider`, against the built Function App. */
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { featuresOf, loadFeatures, loadProvider } from './clients.js';
import { checkMicrosoftsCases } from './microsofts-cases.js';
import { KEY, startService } from './service.js';

const CONFIG = {
  db: { host: 'localhost', pool: 5, ratio: 0.5, tls: false, password: null, port: '5432' },
  hosts: ['a', { name: 'b' }],
  empty: { text: '', list: [], object: {} },
  'Größe/x.y': '{"looks": "like JSON"}',
};
const WATCH_ALL = { refreshOptions: { enabled: true, refreshIntervalInMs: 1000 } };

let service;
let admin;
beforeAll(async () => {
  service = await startService();
  ({ admin } = service);
  await admin.set({ area: 'base', config: CONFIG });
});
afterEach(() => vi.useRealTimers());

const objectOf = (settings) => settings.constructConfigurationObject({ separator: ':' });

/** An app of its own that extends `base`. `refresh` moves the provider's clock past its interval and any backoff. */
async function newApp(area, options, fields = {}) {
  await admin.set({ area, extend: 'base', ...fields });
  vi.useFakeTimers({ toFake: ['Date'] });
  const settings = await loadProvider(service.connectionString(area), options);
  let reloads = 0;
  if (options.refreshOptions) settings.onRefresh(() => reloads++);
  const refresh = async () => {
    vi.setSystemTime(Date.now() + 3_600_000);
    await settings.refresh();
    return reloads;
  };
  return { settings, refresh, patch: (values) => admin.ok('PATCH', `/areas/${area}`, values) };
}

test('it rebuilds the resolved config exactly', async () => {
  const { settings } = await newApp('orders', {}, { config: { db: { pool: 20 } } });
  expect(objectOf(settings)).toEqual({ ...CONFIG, db: { ...CONFIG.db, pool: 20 } });
});

test("it stacks no label and the environment's, whether or not that has an area", async () => {
  await admin.set({ area: 'web', config: { a: 1, b: 1 } }, { area: 'web-production', extend: 'web', config: { b: 2 } });
  const stacked = async (labelFilter) => {
    const selectors = [{ keyFilter: '*' }, { keyFilter: '*', labelFilter }];
    return objectOf(await loadProvider(service.connectionString('web'), { selectors }));
  };
  expect(await stacked('Production')).toEqual({ a: 1, b: 2 });
  expect(await stacked('Staging')).toEqual({ a: 1, b: 1 });
});

test('with no app, the label is the area, and a key filter selects in it', async () => {
  const options = { selectors: [{ keyFilter: 'db:p*,hosts', labelFilter: 'base' }], trimKeyPrefixes: ['db:'] };
  const settings = await loadProvider(service.connectionString(), options);
  expect(objectOf(settings)).toEqual({ pool: 5, password: null, port: '5432', hosts: CONFIG.hosts });
});

test('watching every key, it reloads once for a change and never for none', async () => {
  const { settings, refresh, patch } = await newApp('watching', WATCH_ALL);
  expect([await refresh(), await refresh()]).toEqual([0, 0]);
  await admin.set({ area: 'watching', extend: 'base', description: 'No value changes.' }, { area: 'other' });
  expect(await refresh()).toBe(0);
  await patch({ db: { pool: 6 } });
  expect([await refresh(), await refresh()]).toEqual([1, 1]);
  expect(settings.get('db:pool')).toBe(6);
});

test('watching a sentinel, it reloads once when that is made, changed or removed, and not otherwise', async () => {
  const refreshOptions = { ...WATCH_ALL.refreshOptions, watchedSettings: [{ key: 'app:sentinel/1' }] };
  const { settings, refresh, patch } = await newApp('sentinel', { refreshOptions });
  await patch({ db: { pool: 6 } });
  expect([await refresh(), settings.get('db:pool')]).toEqual([0, 5]);
  for (const [at, value] of ['made', 'changed', null].entries()) {
    await patch({ db: { pool: 10 + at }, app: { 'sentinel/1': value } });
    expect([await refresh(), settings.get('db:pool')]).toEqual([at + 1, 10 + at]);
    await patch({ db: { pool: 0 } });
    expect([await refresh(), settings.get('db:pool')]).toEqual([at + 1, 10 + at]);
  }
  expect(service.output()).not.toContain('/kv');
});

test('it loads a snapshot, with its flags', async () => {
  const { revision } = await admin.set({ area: 'pinned', config: { n: 1 }, flags: { old: true } });
  await admin.set({ area: 'pinned', config: { n: 2 } });
  const selectors = [{ snapshotName: `pinned@${revision}` }];
  const settings = await loadProvider(service.connectionString('pinned'), {
    selectors,
    featureFlagOptions: { enabled: true, selectors },
  });
  expect([settings.get('n'), await featuresOf(settings).isEnabled('old')]).toEqual([1, true]);
});

test('it gets inherited flags as the plain JSON has them, and sees them change', async () => {
  await admin.set({ area: 'flag-base', flags: { dark: true, beta: { enabled: false, rollout: 100 } } });
  const featureFlagOptions = { enabled: true, refresh: { enabled: true, refreshIntervalInMs: 1000 } };
  const { settings, refresh } = await newApp('flagged', { featureFlagOptions }, { extend: ['base', 'flag-base'] });
  const features = featuresOf(settings);
  const states = () => Promise.all(['dark', 'beta'].map((id) => features.isEnabled(id, { userId: 'ada' })));
  expect(objectOf(settings)).toEqual(await admin.read('/areas/flagged'));
  expect(await states()).toEqual([true, false]);
  await admin.set({ area: 'flagged', extend: ['base', 'flag-base'], flags: { dark: null, beta: { enabled: true } } });
  await refresh();
  expect(await states()).toEqual([false, true]);
});

test("Microsoft's cases give their expected results", () =>
  checkMicrosoftsCases(admin, async (area, cases) => {
    const features = await loadFeatures(service.connectionString(area));
    const evaluate = async ({ flag, user: userId, groups }) => {
      const variant = await features.getVariant(flag, { userId, groups });
      const enabled = await features.isEnabled(flag, { userId, groups });
      return { enabled, variant: variant?.name, value: variant?.configuration };
    };
    return Promise.all(cases.map(evaluate));
  }));

test('it resolves Key Vault references, in either spelling and inside an array', async () => {
  const config = {
    db: { password: '@Microsoft.KeyVault(SecretUri=https://shop.vault.azure.net/secrets/db/)' },
    peers: [{ token: '@Microsoft.KeyVault(VaultName=shop;SecretName=peer;SecretVersion=01ab)' }],
  };
  const keyVaultOptions = { secretResolver: (url) => `the secret at ${url}` };
  const { settings } = await newApp('vaulted', { keyVaultOptions }, { config });
  expect(settings.get('db:password')).toBe('the secret at https://shop.vault.azure.net/secrets/db');
  expect(settings.get('peers:0:token')).toBe('the secret at https://shop.vault.azure.net/secrets/peer/01ab');
});

test('it keeps its values when its area is removed, and another app does not start without one', async () => {
  const { settings, refresh } = await newApp('removed', WATCH_ALL);
  await admin.ok('DELETE', '/areas/removed');
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  expect([await refresh(), objectOf(settings)]).toEqual([0, CONFIG]);
  const failure = await loadProvider(service.connectionString('removed')).catch((error) => error);
  expect(failure.cause.message).toContain('There is no area named removed');
});

test('it keeps its values through an outage, and then catches up', async () => {
  const { settings, refresh, patch } = await newApp('steady', WATCH_ALL);
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  await service.outage(async () => expect([await refresh(), objectOf(settings)]).toEqual([0, CONFIG]));
  expect(service.output()).toMatch(/GET "\/kv" 503/);
  expect(service.output()).not.toContain(KEY);
  await patch({ db: { pool: 7 } });
  expect([await refresh(), settings.get('db:pool')]).toEqual([1, 7]);
});
