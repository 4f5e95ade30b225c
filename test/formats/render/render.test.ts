import { execFileSync } from 'node:child_process';
import { parseLines } from 'dot-properties';
import dotenv from 'dotenv';
import fc from 'fast-check';
import { load } from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { merge } from '../../../src/areas/merge.js';
import { parseConfig } from '../../../src/formats/parse/parse.js';
import { render } from '../../../src/formats/render/render.js';
import { configs, text } from '../arbitraries.js';

const SEEDED = { seed: 20261221, numRuns: 300 };
const sameJson = (actual, expected) => expect(JSON.stringify(actual)).toBe(JSON.stringify(expected));
const readBack = async (config, format) =>
  parseConfig(Buffer.from(await render(config, format)), { format, source: 'f' });
const variables = (values) => Object.fromEntries(values.map((value, index) => [`V${index}`, value]));

describe('reads back the same', () => {
  test('JSON, here and in JSON.parse', () =>
    fc.assert(
      fc.asyncProperty(configs(), async (config) => {
        sameJson(JSON.parse(await render(config, 'json')), config);
        sameJson(await readBack(config, 'json'), config);
      }),
      SEEDED,
    ));

  test('YAML, here, in js-yaml and in a YAML 1.1 reader', () =>
    fc.assert(
      fc.asyncProperty(configs(), async (config) => {
        const yaml = await render(config, 'yaml');
        sameJson(load(yaml), config);
        sameJson(parse(yaml, { version: '1.1' }), config);
        sameJson(await readBack(config, 'yaml'), config);
      }),
      SEEDED,
    ));

  test('YAML with a key too long to be implicit', async () => {
    const config = { a: [{ ['k'.repeat(2000)]: { b: 1 }, c: 2 }] };
    expect(load(await render(config, 'yaml'))).toEqual(config);
  });

  test('properties, in dot-properties', () =>
    fc.assert(
      fc.asyncProperty(text, text, async (key, value) => {
        const lines = parseLines(await render({ [`k${key}`]: value, last: 1 }, 'properties'));
        expect(lines.filter(Array.isArray)).toEqual([
          [`k${key}`, value],
          ['last', '1'],
        ]);
      }),
      SEEDED,
    ));

  test.each(['env', 'properties'])('%s, here, with its nesting and lists', (format) =>
    fc.assert(
      fc.asyncProperty(text, text, async (a, b) => {
        const config = { db: { host: a }, list: [{ name: b }, [a]] };
        expect(await readBack(config, format)).toEqual(config);
      }),
      SEEDED,
    ),
  );

  test('env, in a shell that sources it, which runs nothing', async () => {
    const values = [...fc.sample(text, { ...SEEDED, numRuns: 1000 }), "'; echo ran; '", '`echo ran`', 'a:~', '~'];
    const config = variables(values);
    const print = Object.keys(config).map((name) => `printf '%s\\0' "$${name}"\n`);
    const output = execFileSync('sh', { input: (await render(config, 'env')) + print.join(''), encoding: 'utf8' });
    expect(output.split('\0')).toEqual([...values, '']);
  });

  test('env, in dotenv, for each value that both it and a shell can spell', () => {
    const spellable = text.filter((value) => !value.includes('\r') && !(value.includes("'") && /["$`\\!]/.test(value)));
    return fc.assert(
      fc.asyncProperty(fc.array(spellable, { maxLength: 4 }), async (values) => {
        expect({ ...dotenv.parse(await render(variables(values), 'env')) }).toEqual(variables(values));
      }),
      SEEDED,
    );
  });
});

test('YAML quotes what a YAML 1.1 reader would not take as text', async () => {
  expect(await render({ level: 'OFF', country: 'no', day: '2026-01-02', on: 'plain text' }, 'yaml')).toBe(
    'level: "OFF"\ncountry: "no"\nday: "2026-01-02"\n"on": plain text\n',
  );
});

test.each([
  ['json', '{\n  "l": [\n    {\n      "k": 9\n    }\n  ]\n}\n'],
  ['yaml', 'l:\n  - k: 9\n'],
  ['env', 'l__0__k=9\n'],
  ['properties', 'l[0].k=9\n'],
])('a list that was replaced by a shorter one has one item in %s', async (format, expected) => {
  expect(await render(merge({ l: [{ k: 1 }, { k: 2 }] }, { l: [{ k: 9 }] }), format)).toBe(expected);
});

test('null and empty containers keep their keys in the flat formats', async () => {
  const config = { a: null, b: [], c: {} };
  expect(await render(config, 'env')).toBe("a=\nb='[]'\nc='{}'\n");
  expect(await render(config, 'properties')).toBe('a=\nb=\nc=\n');
});

test('an env name holds only what a shell allows', async () => {
  expect(await render({ '1st': 1, h: { 'api.example.org': 2 }, '$(x) y': 3 }, 'env')).toBe(
    '_1st=1\nh__api_example_org=2\n__x__y=3\n',
  );
});

test.each([
  ['env', { db: { host: 1 }, db__host: 2 }, '"/db/host" and "/db__host"'],
  ['env', { 'a-b': 1, 'a.b': 2 }, '"/a-b" and "/a.b"'],
  ['properties', { a: { b: 1 }, 'a.b': 2 }, '"/a/b" and "/a.b"'],
  ['properties', { l: [1], 'l[0]': 2 }, '"/l/0" and "/l[0]"'],
  ['env', { a: 'x\0' }, '"/a" holds a NUL'],
])('%s refuses %j, naming the keys', async (format, config, named) => {
  await expect(render(config, format)).rejects.toMatchObject({
    code: 'not_representable',
    message: expect.stringContaining(named),
  });
});
