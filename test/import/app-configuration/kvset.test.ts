import { load } from '@azure/app-configuration-provider';
import { ConfigurationMapFeatureFlagProvider, FeatureManager } from '@microsoft/feature-management';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { workspace } from '../../cli/workspace.js';
import { listening } from '../../client/wiring.js';
import { imported, noteWith } from '../imported.js';

const FLAG = 'application/vnd.microsoft.appconfig.ff+json;charset=utf-8';
const VAULT = 'application/vnd.microsoft.appconfig.keyvaultref+json;charset=utf-8';
const SECRET = 'https://shop.vault.azure.net/secrets/db';

const item = (key, value, label = null, type = null) => ({ key, value, label, content_type: type, tags: {} });
const jsonItem = (key, value, label) => item(key, JSON.stringify(value), label, 'application/json');
const flag = (id, fields, label) =>
  item(`.appconfig.featureflag/${id}`, JSON.stringify({ id, description: '', ...fields }), label, FLAG);
const filtered = (name, parameters) => ({ enabled: true, conditions: { client_filters: [{ name, parameters }] } });
const VARIANTS = { variants: [{ name: 'a' }, { name: 'b' }] };
const HALVES = [
  { variant: 'a', from: 0, to: 50 },
  { variant: 'b', from: 50, to: 100 },
];

const ITEMS = [
  item('Db:Host', 'localhost'),
  item('Db:Pool', '007'),
  item('Db:Password', JSON.stringify({ uri: SECRET }), 'Production', VAULT),
  item('Db:Host', 'prøve.internal', 'Production'),
  item('Hosts:0', 'a'),
  item('Hosts:1', 'b'),
  item('Hosts:1', 'c', 'Production'),
  item('Text', '${not a reference}'),
  item('Nothing', null),
  item('Broken', '{', null, 'application/json'),
  item('Commented', '[1, /* two */ 2]', null, 'application/json'),
  jsonItem('Retry', { count: 3, waits: [1, 2] }),
  jsonItem('Retry', { count: 5 }, 'Staging'),
  flag('Beta', filtered('Microsoft.Targeting', { Audience: { DefaultRolloutPercentage: 30 } })),
  flag('Beta', { enabled: true }, 'Staging'),
  flag('Split', {
    enabled: true,
    ...VARIANTS,
    allocation: { percentile: HALVES, seed: 'old', default_when_enabled: 'a' },
  }),
  flag('Split', { enabled: true, ...VARIANTS, allocation: { percentile: HALVES } }, 'Production'),
  flag('Split', { enabled: true }, 'Staging'),
  flag('Dice', filtered('Microsoft.Percentage', { Value: 50 }), 'Production'),
  flag('Dice', { enabled: false, display_name: null }),
];

/** A store that answers with the exported items as they are, as App Configuration did. */
async function originalStore(items) {
  const { url } = await listening((request, response) => {
    const query = new URL(request.url, 'http://localhost').searchParams;
    const [label, prefix] = [query.get('label').replace('\0', '') || null, query.get('key').slice(0, -1)];
    const selected = items.filter((each) => each.label === label && each.key.startsWith(prefix));
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify({ items: selected, etag: 'e' }));
  });
  return `Endpoint=${url};Id=x;Secret=AA==`;
}

/** The values, and each flag's answers for some users, as the real provider and feature manager give them. */
async function seenBy(connectionString, labels) {
  const selectors = labels.map((labelFilter) => ({ keyFilter: '*', labelFilter }));
  const config = await load(connectionString, {
    selectors,
    replicaDiscoveryEnabled: false,
    clientOptions: { allowInsecureConnection: true },
    keyVaultOptions: { secretResolver: (uri) => `the secret of ${uri}` },
    featureFlagOptions: { enabled: true, selectors },
  });
  const { feature_management, ...values } = config.constructConfigurationObject({ separator: ':' });
  const manager = new FeatureManager(new ConfigurationMapFeatureFlagProvider(config));
  const flags = {};
  for (const { id, conditions } of feature_management.feature_flags) {
    const answer = async (userId) => [
      await manager.isEnabled(id, { userId }),
      (await manager.getVariant(id, { userId }))?.name,
    ];
    flags[id] =
      id === 'Dice' ? { conditions } : await Promise.all(Array.from({ length: 40 }, (_, n) => answer(`user${n}`)));
  }
  return { values, flags };
}

test("an app sees through /kv what it saw in the store that was exported, with the key's connection string", async () => {
  const maker = await workspace();
  const { grant, connectionString } = await maker.json('key app --app Bücher --url http://service/');
  expect(grant.read).toEqual(['Bücher', 'Bücher-*']);
  const keys = JSON.stringify([grant, { name: 'admin', key: 'admin-key', write: ['*'] }]);
  const { url, ok } = await workspace({ 'kvset.json': { items: ITEMS } }, { CONCENTRATE_KEYS: keys });
  await ok('import kvset.json --name Bücher --yes --key admin-key');
  const [original, ours] = [await originalStore(ITEMS), connectionString.replace('http://service', url)];

  for (const labels of [['\0'], ['\0', 'Production'], ['\0', 'Test']]) {
    expect(await seenBy(ours, labels)).toEqual(await seenBy(original, labels));
  }
  expect(await seenBy(ours, ['Staging'])).toEqual(await seenBy(original, ['\0', 'Staging']));
  expect((await seenBy(ours, ['Production'])).values.Db.Password).toBe(`the secret of ${SECRET}`);
});

test('generated stores read the same', async () => {
  const value = fc.constantFrom('x', '', 1, true, [1], {}, { p: 1 }, { q: { r: 2 } }, { p: { s: null }, q: 1 });
  const entry = fc.tuple(
    fc.constantFrom('a', 'b:a', 'b:c:0', 'b:c:1', 'd.e'),
    fc.constantFrom(null, 'dev', 'prod'),
    value,
  );
  const stores = fc.uniqueArray(entry, { minLength: 1, selector: ([key, label]) => `${key} ${label}` });
  const { url, write, ok } = await workspace();
  for (const [index, entries] of fc.sample(stores, { seed: 3, numRuns: 15 }).entries()) {
    const items = entries.map(([key, label, value]) =>
      typeof value === 'string' ? item(key, value, label) : jsonItem(key, value, label),
    );
    write({ 'kvset.json': { items } });
    await ok(`import kvset.json --name app${index} --yes`);
    const original = await originalStore(items);
    for (const label of new Set(items.flatMap((each) => each.label ?? []))) {
      const ours = await seenBy(`Endpoint=${url};Id=app${index}:any;Secret=AA==`, [label]);
      expect(ours).toEqual(await seenBy(original, ['\0', label]));
    }
  }
}, 60_000);

test('labels become children that hold only their own values, and notes say what needs a look', async () => {
  const more = [{ ...item('db:host', 'x', 'Staging'), tags: { team: 'a' } }, item('Db', 'on', 'Odd')];
  const { areas, notes, ok } = await imported({ 'shop.json': { items: [...ITEMS, ...more] } }, 'shop.json');
  expect(Object.keys(areas)).toEqual(['shop', 'shop-Odd', 'shop-Production', 'shop-Staging']);
  expect(areas['shop-Staging']).toMatchObject({
    extend: 'shop',
    unset: ['/Retry/waits'],
    flags: { Beta: { enabled: true } },
  });
  expect(areas['shop-Staging'].config).toEqual({ Db: { Host: 'x' }, Retry: { count: 5 } });
  expect(areas['shop-Production'].config.Db.Password).toBe(`@Microsoft.KeyVault(SecretUri=${SECRET})`);
  expect(notes).toEqual(
    expect.arrayContaining([
      noteWith('have tags', 'db:host'),
      noteWith('"Dice" is kept as it is'),
      noteWith('shop-Staging', 'differ only by case'),
      noteWith('shop-Staging unsets "/Retry/waits"'),
      noteWith('shop-Odd cannot be served to every provider'),
    ]),
  );
  expect(await ok('import shop.json')).toMatch(/^No changes/);
});

test('a label is one label in either Unicode form', async () => {
  const items = [item('a', '1', 'pr\u00e9'), item('b', '2', 'pre\u0301')];
  expect((await imported({ 'a.json': { items } }, 'a.json')).areas['a-pr\u00e9'].config).toEqual({ a: '1', b: '2' });
});

test('importing again brings the changed flags', async () => {
  const { write, ok } = await imported({ 'a.json': { items: [flag('F', { enabled: false }, 'dev')] } }, 'a.json');
  write({ 'a.json': { items: [flag('F', { enabled: true }, 'dev')] } });
  expect(await ok('import a.json --yes')).toContain('~ flags/F/enabled: false -> true');
});

test("an app's own list of items stays one, and --from settles any doubt", async () => {
  const items = [{ key: 'a', value: '1', label: 'A' }];
  expect((await imported({ 'a.json': { items } }, 'a.json')).areas).toEqual({ a: { config: { items } } });
  expect((await imported({ 'a.txt': { items } }, 'a.txt --from kvset')).areas['a-A'].config).toEqual({ a: '1' });
  expect(Object.keys((await imported({ 'a.json': { items: ITEMS } }, 'a.json --from json')).areas)).toEqual(['a']);
});

test.each([
  [[item('a', 1)], 'a.json, item 1 ("a"): "value"'],
  [[item('a', ''), 7], 'item 2: "key" is missing'],
  [[item('a', SECRET, null, VAULT)], 'must be JSON with a "uri"'],
  [[item('.appconfig.featureflag/a', 'true', null, FLAG)], 'must be a JSON object'],
  [[item('a', '', 'eu/prod')], 'the label "eu/prod" cannot end'],
  [[item('a', '', 'dev'), item('a', '', 'Dev')], 'differs only by case from "dev"'],
])('refuses %j', async (items, message) => {
  const { fails, json } = await workspace({ 'a.json': { items } });
  expect(await fails('import a.json --yes')).toContain(message);
  expect(await json('list')).toEqual([]);
});
