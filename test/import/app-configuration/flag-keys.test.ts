import { expect, test } from 'vitest';
import { flagsOf } from '../../../src/areas/flags/list.js';
import { inProcess } from '../../support/api.js';
import { imported, noteWith } from '../imported.js';

const item = (key, id, enabled, label = null) => ({
  key: `.appconfig.featureflag/${key}`,
  value: JSON.stringify({ id, enabled }),
  label,
  content_type: 'application/vnd.microsoft.appconfig.ff+json;charset=utf-8',
});
const notesOn = async (...items) => (await imported({ 'a.json': { items } }, 'a.json')).notes.join('\n');

test('a kvset flag whose key is more than its id is named, and no other', async () => {
  const notes = await notesOn(item('Shop:Beta', 'Beta', true), item('Plain', 'Plain', true, 'dev'));
  expect(notes).toMatch(/by a prefix.*"\.appconfig\.featureflag\/Shop:Beta"/);
  expect(notes).not.toContain('Plain');
});

test('of two kvset flags with one id, the note says which is lost', async () => {
  expect(await notesOn(item('cart/Beta', 'Beta', true), item('stock/Beta', 'Beta', false))).toMatch(
    /cart\/Beta" is left out, since ".*stock\/Beta" has the same id/,
  );
});

test('a flag under a key of its own in appsettings is served, and can be switched off', async () => {
  const [Bar, Foo] = ['Bar', 'Foo'].map((id) => ({ id, enabled: true }));
  const { service, notes, ok } = await imported(
    {
      'app/appsettings.json': { feature_management: { feature_flags: [Bar], 'feature_flags:Foo': Foo } },
      'app/appsettings.Test.json': { 'feature_management:feature_flags:Foo:enabled': false },
      'app/appsettings.Other.json': { n: 1 },
    },
    'app',
  );
  const served = async (area) => flagsOf(await service.read(`/areas/${area}`));
  expect(await served('app-Test')).toEqual([Bar, { ...Foo, enabled: false }]);
  expect((await service.read('/areas/app-Other/definition')).config).toEqual({ n: 1 });
  expect(notes).toContainEqual(noteWith('appsettings.json', 'feature_flags:Foo'));
  await ok('flag app Bar --off');
  expect(await served('app-Other')).toEqual([{ ...Bar, enabled: false }, Foo]);
});

test.each([
  [{ feature_management: { feature_flags: { Foo: { id: 'Foo' } } } }, '/feature_management/feature_flags/Foo'],
  [{ feature_management: { 'feature_flags:Foo': { id: 'Foo' } } }, '/feature_management/feature_flags:Foo'],
  [{ 'Feature_Management:feature_flags:0:id': 'Foo' }, '/Feature_Management:feature_flags:0:id'],
])('any other write of %j is warned that it is not served', async (config, path) => {
  const { warnings } = await inProcess().set({ area: 'a', config }, { area: 'b', extend: 'a' });
  expect(warnings).toEqual([{ code: 'invalid_flag', area: 'a', path, message: noteWith('not served') }]);
});
