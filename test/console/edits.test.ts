import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { rolloutConditions } from '../../src/areas/flags/list.js';
import { nestedAt } from '../../src/base/pointer.js';
import { createClient } from '../../src/client/client.js';
import { editing, promoting, setting } from '../../src/console/model/edits.js';
import { changingFlag, flagRows } from '../../src/console/model/flags.js';
import { groupedRows, peersOf } from '../../src/console/model/groups.js';
import { parseTyped, typedOf } from '../../src/console/model/typed-value.js';
import { commit } from '../../src/console/model/write.js';
import { inProcess } from '../support/api.js';

async function storeOf(...set) {
  const { service } = inProcess();
  const client = createClient({ url: 'http://localhost', fetch: (url, init) => service.fetch(new Request(url, init)) });
  await client.apply({ set });
  const flags = async (area) => flagRows(area, (await client.explain(area)).values);
  return { client, flags, own: async (area) => (await client.definition(area)).flags };
}

test('any value comes back from its field unchanged, though a field turns CRLF into LF', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', '5', '"', '\\', ' ', '\r', '\n', '\t', '\u202e', '\u0000', 'é'),
  });
  const values = fc.oneof(
    text,
    fc.array(fc.oneof(text, fc.integer(), fc.boolean(), fc.constant(null)), { maxLength: 30, size: 'max' }),
  );
  const holds = (value) => {
    const { kind, text } = typedOf(value);
    expect(parseTyped({ kind, text: text.replace(/\r\n?/g, '\n') })).toEqual(value);
  };
  fc.assert(fc.property(values, holds), { seed: 18 });
});

test('a change in a row stores its value under any key, and leaves the rest of the definition as it was', async () => {
  const key = fc.constantFrom('', 'a.b', 'a/b', '~1', '__proto__', 'constructor', '0', '<b>é</b>');
  const value = fc.constantFrom(null, '', '007', 0, 2 ** 53 - 1, 1e21, false, {}, [], [null], { a: null }, 'a\r\n');
  const rest = {
    area: 'a',
    extend: 'base',
    description: 'Kept',
    unset: ['/gone'],
    schema: { type: 'object' },
    flags: { f: { enabled: true, variants: [{ name: 'A', configuration_value: null }] }, g: null },
  };
  const configOf = (keys, value) => ({ ...nestedAt(keys, value), nil: null, empty: {} });
  const holds = async (keys, was, is) => {
    const { client } = await storeOf({ area: 'base', config: { gone: 1 } }, { ...rest, config: configOf(keys, was) });
    const write = editing(client, 'a', setting(keys, is));
    await commit(write, await write({ dryRun: true }), '');
    const { config, ...others } = await client.definition('a');
    expect(others).toEqual(rest);
    expect(JSON.stringify(config)).toBe(JSON.stringify(configOf(keys, is)));
  };
  await fc.assert(fc.asyncProperty(fc.array(key, { minLength: 1, maxLength: 3 }), value, value, holds), { seed: 18 });
});

test('a promotion saves the value that it previewed, though the source was written during the preview', async () => {
  const { client } = await storeOf({ area: 'a', config: { n: 1 } }, { area: 'b' });
  const overtaken = {
    ...client,
    async explain(...args) {
      const explanation = await client.explain(...args);
      await client.patch('a', { n: 2 });
      return explanation;
    },
  };
  const write = promoting(overtaken, { area: 'a' }, 'b', '/n');
  const preview = await write({ dryRun: true });
  expect(preview.affected).toEqual([{ area: 'b', diff: [{ path: '/n', after: 1 }] }]);
  expect(await commit(write, preview, '')).toMatchObject({ saved: true });
  expect(await client.get('b')).toEqual({ n: 1 });
});

describe('a flag', () => {
  const listed = (flag) => ({
    area: 'base',
    config: { feature_management: { feature_flags: [{ id: 'f', ...flag }] } },
  });
  const app = { area: 'app', extend: 'base' };

  test('from a list in config keeps its rollout when it is switched, and can lose it', async () => {
    const { client, flags, own } = await storeOf(listed({ enabled: true, conditions: rolloutConditions(10) }), app, {
      ...app,
      area: 'b',
    });
    await changingFlag(client, 'app', { id: 'f', enabled: false })({});
    expect(await flags('app')).toMatchObject([{ enabled: false, from: 'app', rollout: { percent: 10 } }]);
    await changingFlag(client, 'b', { id: 'f', rollout: null })({});
    expect(await own('b')).toEqual({ f: true });
  });

  test('with a targeting filter shows its percentage, and keeps its users when that changes', async () => {
    const Audience = { Users: ['aiden'], DefaultRolloutPercentage: 5 };
    const conditions = { client_filters: [{ name: 'Microsoft.Targeting', parameters: { Audience } }] };
    const { client, flags } = await storeOf({ area: 'base', flags: { f: { enabled: true, conditions } } }, app);
    const [flag] = await flags('app');
    expect(flag).toMatchObject({ extras: ['Targeting'], rollout: { percent: 5, from: 'base', isInFilter: true } });
    await changingFlag(client, 'app', { id: 'f', rollout: 50 })({});
    const [served] = (await client.get('app')).feature_management.feature_flags;
    expect(served.conditions.client_filters[0].parameters.Audience).toEqual({
      ...Audience,
      DefaultRolloutPercentage: 50,
    });
  });

  test('whose only own setting was its rollout still follows its parent once that has ended', async () => {
    const { client, flags } = await storeOf(
      { area: 'base', flags: { f: true } },
      { ...app, flags: { f: { rollout: 5 } } },
    );
    await changingFlag(client, 'app', { id: 'f', rollout: null })({});
    expect(await flags('app')).toMatchObject([{ enabled: true, from: 'base', rollout: undefined }]);
  });

  test('is promoted one setting at a time, into the flags of the target', async () => {
    const { client, own } = await storeOf(
      { area: 'a', flags: { 'f/1': { enabled: true, rollout: 50 } } },
      { area: 'b', flags: { 'f/1': false } },
    );
    await promoting(client, { area: 'a' }, 'b', '/feature_management/feature_flags/f~11/rollout')({});
    expect(await own('b')).toEqual({ 'f/1': { enabled: false, rollout: 50 } });
  });

  test('list that is empty is promoted as a plain value', async () => {
    const { client } = await storeOf(
      { area: 'a', config: { feature_management: { feature_flags: [] } } },
      { area: 'b' },
    );
    await promoting(client, { area: 'a' }, 'b', '/feature_management/feature_flags')({});
    expect(await client.get('b')).toEqual(await client.get('a'));
  });
});

describe('names', () => {
  const nodesOf = (names) => names.map((area) => ({ area }));

  test('are each listed once when every group is open, and a short list is not grouped', () => {
    const names = ['a', 'b-1', 'b.2', 'b 3', 'bb-1', 'c-1', 'c-2', ...Array.from({ length: 20 }, (_, n) => `d_${n}`)];
    const shown = (names, open) =>
      groupedRows(nodesOf(names), new Set(open)).map((row) => row.node?.area ?? `${row.group}:${row.size}`);
    expect(shown(names, [])).toEqual(['a', 'bb-1', 'c-1', 'c-2', 'b:3', 'd:20']);
    expect(shown(names, ['b', 'd']).toSorted()).toEqual([...names, 'b:3', 'd:20'].toSorted());
    expect(shown(names.slice(0, 10), [])).toEqual(names.slice(0, 10));
  });

  test('that differ in one word are peers', () => {
    const nodes = nodesOf([
      'a',
      'b',
      'a-dev',
      'a-prod',
      'a.prod',
      'a-test',
      'b-prod',
      'b-dev',
      'a-prod-eu',
      'a-dev-eu',
    ]);
    expect(peersOf(nodes, 'a-prod')).toEqual([
      { pattern: '*-prod', areas: ['b-prod'] },
      { pattern: 'a-prod-*', areas: ['a-prod-eu'] },
      { pattern: 'a-*', areas: ['a-dev', 'a-test'] },
    ]);
  });
});
