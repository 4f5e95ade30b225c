/** Microsoft's real App Configuration provider and Microsoft.FeatureManagement, against the built Function App. */
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { chosenInJavaScript } from '../http/protocols/clients.js';
import { checkMicrosoftsCases } from '../http/protocols/microsofts-cases.js';
import { KEY, startService, USERS } from '../http/protocols/service.js';
import { imported } from '../import/imported.js';
import { buildProgram } from './dotnet.js';

let provider;
let service;
let admin;
beforeAll(async () => {
  [provider, service] = await Promise.all([buildProgram('provider'), startService()]);
  ({ admin } = service);
  await admin.set({ area: 'base', config: { Db: { Host: 'localhost', Pool: 5 } } });
});

/** Starts the program, and has it load. With no `sentinel` it watches every key. */
async function start(name, options = {}) {
  const [command, ...args] = provider.command;
  const env = { ...process.env, AZURE_APP_CONFIGURATION_TRACING_DISABLED: 'true' };
  const child = spawn(command, args, { env, stdio: ['pipe', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill());
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const ask = async (request) => {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const answer = JSON.parse((await lines.next()).value);
    if (answer.error) throw new Error(answer.error);
    return answer;
  };
  const { values } = await ask({
    load: { connectionString: service.connectionString(name), labels: [null], ...options },
  });
  return {
    values,
    refresh: () => ask({ refresh: true }),
    evaluate: (cases) => ask({ evaluate: cases }),
    patch: (config) => admin.ok('PATCH', `/areas/${name}`, config),
  };
}

const state = (reloads, pool) => ({ succeeded: true, reloads, values: { 'Db:Host': 'localhost', 'Db:Pool': pool } });

test('it loads inherited values, and takes arrays apart', async () => {
  const config = {
    Db: { Pool: 20, Ratio: 0.5, Name: '', User: null },
    Hosts: ['a', { Name: 'b' }],
    'Größe "x"': '[1]',
  };
  await admin.set({ area: 'orders', extend: 'base', config });
  expect((await start('orders')).values).toEqual({
    'Db:Host': 'localhost',
    'Db:Pool': '20',
    'Db:Ratio': '0.5',
    'Db:Name': '',
    'Hosts:0': 'a',
    'Hosts:1:Name': 'b',
    'Größe "x"': '[1]',
  });
});

test("with no label and then the environment's, an imported appsettings folder gives what its files gave", async () => {
  const base = JSON.stringify({
    Logging: { LogLevel: { Default: 'Information', 'Microsoft.AspNetCore': 'Warning' } },
    ConnectionStrings: { Db: 'Host=localhost;Database=shop' },
    Hosts: ['a', 'b'],
    Retry: { Enabled: true, Count: 3 },
    Version: '1.0',
  });
  const production = JSON.stringify({ logging: { loglevel: { default: 'Error' } }, Hosts: ['x'], 'Version:Note': 'n' });
  const space = await imported({ 'Web/appsettings.json': base, 'Web/appsettings.Production.json': production }, 'Web');
  await admin.set(...(await space.service.read('/definitions')));

  const settings = await buildProgram('settings');
  const files = JSON.parse(await settings.run([], { input: JSON.stringify([[base, production], [base]]) }));
  // .NET ignores the case of a key, and spells a boolean in a file as `True`.
  const comparable = (flat) =>
    Object.entries(flat)
      .flatMap((entry) => (entry[1] === null ? [] : entry.join('=').toLowerCase()))
      .sort();
  for (const [at, environment] of ['Production', 'Staging'].entries()) {
    const app = await start('Web', { labels: [null, environment], flags: true });
    expect(comparable(app.values)).toEqual(comparable(files[at]));
    expect(await app.refresh()).toMatchObject({ succeeded: true, reloads: 0 });
  }
  expect(comparable(files[0])).toEqual(expect.arrayContaining(['logging:loglevel:default=error', 'version:note=n']));
});

test('watching every key, it reloads once for a change and never for none', async () => {
  await admin.set({ area: 'watching' }, { area: 'watching-production', extend: 'base' });
  const app = await start('watching', { labels: [null, 'Production'], flags: true });
  await admin.set({ area: 'watching', description: 'No value changes.' });
  expect(await app.refresh()).toEqual(state(0, '5'));
  await admin.ok('PATCH', '/areas/watching-production', { Db: { Pool: 6 } });
  expect([await app.refresh(), await app.refresh()]).toEqual([state(1, '6'), state(1, '6')]);
});

test('watching a sentinel, it reloads once when that is made or changed, and not otherwise', async () => {
  await admin.set({ area: 'sentinel' }, { area: 'sentinel-production', extend: 'base' });
  const app = await start('sentinel', { labels: [null, 'Production'], sentinel: 'App:Sentinel/1' });
  const patch = (config) => admin.ok('PATCH', '/areas/sentinel-production', config);
  await patch({ Db: { Pool: 6 } });
  expect(await app.refresh()).toEqual(state(0, '5'));
  for (const n of [1, 2]) {
    await patch({ Db: { Pool: 10 + n }, App: { 'Sentinel/1': n } });
    expect(await app.refresh()).toMatchObject(state(n, `1${n}`));
    await patch({ Db: { Pool: 0 } });
    expect(await app.refresh()).toMatchObject(state(n, `1${n}`));
  }
});

test('it loads a snapshot', async () => {
  const { revision } = await admin.set({ area: 'pinned', config: { N: 1 } });
  await admin.set({ area: 'pinned', config: { N: 2 } });
  expect((await start('pinned', { labels: [], snapshot: `pinned@${revision}` })).values).toEqual({ N: '1' });
});

test("it gets flags, the environment's winning, and sees them change", async () => {
  const production = (flags) => ({ area: 'flagged-production', extend: 'flagged', flags });
  await admin.set({ area: 'flagged', flags: { Dark: true, Beta: true } }, production({ Beta: false }));
  const app = await start('flagged', { labels: [null, 'Production'], flags: true });
  const states = async () => (await app.evaluate([{ flag: 'Dark' }, { flag: 'Beta' }])).map(({ enabled }) => enabled);
  expect(await states()).toEqual([true, false]);
  await admin.set(production({ Dark: false }));
  expect([(await app.refresh()).reloads, (await app.refresh()).reloads]).toEqual([1, 1]);
  expect(await states()).toEqual([false, true]);
});

test("Microsoft's cases give their expected results", () =>
  checkMicrosoftsCases(admin, async (area, cases) => (await start(area, { flags: true })).evaluate(cases)));

test('of 2,000 users, .NET, JavaScript and OFREP pick the same, and keep them as the rollout grows', async () => {
  const at = async (rollout) => {
    await admin.set({ area: 'rolling', flags: { checkout: { enabled: true, rollout } } });
    const app = await start('rolling', { flags: true });
    const results = await app.evaluate(USERS.map((user) => ({ flag: 'checkout', user })));
    const chosen = USERS.filter((_, n) => results[n].enabled);
    expect(await chosenInJavaScript(service, 'rolling', 'checkout')).toEqual({ ofrep: chosen, library: chosen });
    expect(Math.abs(chosen.length - 20 * rollout)).toBeLessThan(50);
    return chosen;
  };
  const first = await at(10);
  expect(await at(25)).toEqual(expect.arrayContaining(first));
});

test('it resolves Key Vault references, inside an array too', async () => {
  const config = {
    Password: '@Microsoft.KeyVault(SecretUri=https://shop.vault.azure.net/secrets/db)',
    Peers: [{ Token: '@Microsoft.KeyVault(VaultName=shop;SecretName=peer)' }, 1],
  };
  await admin.set({ area: 'vaulted', config });
  expect((await start('vaulted')).values).toEqual({
    Password: 'the secret at https://shop.vault.azure.net/secrets/db',
    'Peers:0:Token': 'the secret at https://shop.vault.azure.net/secrets/peer',
    'Peers:1': '1',
  });
});

test('it does not start without its area, or on keys that it would mix up, and says why', async () => {
  await admin.set({ area: 'twins', config: { Db: 1, db: 2 } });
  await expect(start('nowhere')).rejects.toThrow('There is no area named nowhere');
  await expect(start('twins')).rejects.toThrow(/\/Db.*\/db.*ignores case/);
});

test('it keeps its values through an outage, and then catches up', { timeout: 180_000 }, async () => {
  await admin.set({ area: 'steady', extend: 'base' });
  // After a failure the provider leaves the service alone for half a minute, so each stage has an app of its own.
  const apps = await Promise.all([1, 2, 3].map(() => start('steady')));
  const seen = [];
  await service.outage(async () => seen.push(await apps[seen.length].refresh()));
  expect(seen).toEqual([true, false, false].map((succeeded) => ({ ...state(0, '5'), succeeded })));
  expect(service.output()).toMatch(/GET "\/kv" 503/);
  expect(service.output()).not.toContain(KEY);
  await apps[2].patch({ Db: { Pool: 7 } });
  await expect.poll(apps[2].refresh, { timeout: 120_000 }).toEqual(state(1, '7'));
});
