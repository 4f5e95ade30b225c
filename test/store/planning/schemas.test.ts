import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, it } from 'vitest';
import { checkAreas } from '../../../src/store/planning/validate-areas.js';
import { inProcess } from '../../support/api.js';

const tryValue = async (rule, value) =>
  (await inProcess()('POST', '/areas', { area: 'a', schema: { properties: { v: rule } }, config: { v: value } })).body;

async function family() {
  const service = inProcess();
  await service.set(
    { area: 'base', template: true, schema: { required: ['name'], properties: { pool: { maximum: 50 } } } },
    { area: 'named', config: { name: 'x' } },
    { area: 'app', extend: ['named', 'base'], config: { pool: 20 } },
    { area: 'leaf', extend: 'app' },
  );
  return service;
}

it.each([
  ['an edit to a parent that has no schema', { area: 'named' }, 'app: /name is required (schema of base)'],
  [
    'an unset in a descendant',
    { area: 'leaf', extend: 'app', unset: ['/name'] },
    'leaf: /name is required (schema of base)',
  ],
  [
    'a tighter schema',
    { area: 'base', template: true, schema: { properties: { pool: { maximum: 5 } } } },
    'leaf: /pool must be at most 5',
  ],
  ['an area that stops being a template', { area: 'base', schema: { required: ['name'] } }, 'base: /name is required'],
  ["a child's looser schema", { area: 'leaf', extend: 'app', schema: true, config: { pool: 51 } }, '(schema of base)'],
])('refuses %s', async (_, area, detail) => {
  const { body } = await (await family())('POST', '/apply', { set: [area] });
  expect(body).toMatchObject({ status: 422, code: 'schema_violation', detail: expect.stringContaining(detail) });
});

it('judges an apply by where it ends, and a rollback like any write', async () => {
  const service = await family();
  await service.set(
    { area: 'base', template: true, schema: { properties: { pool: { maximum: 5 } } } },
    { area: 'app', extend: 'base', config: { pool: 5 } },
  );
  expect((await service('POST', '/areas/app/rollback', { revision: 1 })).body.code).toBe('schema_violation');
  await service.ok('POST', '/rollback', { revision: 1 });
  expect(await service.read('/areas/leaf')).toEqual({ name: 'x', pool: 20 });
});

it('checks descendants past the first batch', async () => {
  const service = await family();
  const children = Array.from({ length: 1200 }, (_, n) => ({ area: `n${n}`, extend: 'app', config: { pool: 1 } }));
  await service.set(...children, { area: 'z', extend: 'app', schema: { properties: { pool: { minimum: 20 } } } });
  expect((await service('PATCH', '/areas/app', { pool: 19 })).body.detail).toBe(
    'z: /pool must be at least 20 (schema of z)',
  );
});

it.each([
  [{ format: 'uri' }, 'https://example.org/a', 'no scheme'],
  [{ format: 'email' }, 'ops@example.org', 'ops'],
  [{ format: 'date-time' }, '2026-01-02T03:04:05Z', '2026-13-02T03:04:05Z'],
  [{ format: 'iri' }, 'https://bücher.example/é', 'a b'],
  [{ format: 'idn-email' }, 'józef@bücher.example', 'no'],
  [{ multipleOf: 0.01 }, 0.07, 0.075],
  [
    { uniqueItems: true },
    Array.from({ length: 20_000 }, (_, id) => ({ id })),
    [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ],
  ],
  [{ format: 'ipv4' }, '10.0.0.1', '10.0.0.256'],
  [{ pattern: '^\\p{Lu}\\d+\\u00e9$' }, 'Ä12é', 'ä12é'],
  [{ pattern: '^\\p{Letter}+$' }, 'Köln𠀀', 'K1'],
  [{ pattern: '^[\\p{Script=Greek}\\d]\\P{General_Category=Number}[^\\p{ASCII}]$' }, 'αxé', 'αxe'],
  [{ pattern: '^\\\\p{2}[\\b]\\p{sc=Cyrl}$' }, '\\pp\bж', '\\pp\bz'],
  [{ $id: 'urn:example:v', $defs: { x: { type: 'string' } }, $ref: '#/$defs/x' }, 'a', 1],
  [
    { properties: { enum: { $id: 'e.json', $defs: { x: { type: 'string' } }, $ref: '#/$defs/x' } } },
    { enum: 'a' },
    { enum: 1 },
  ],
  [{ const: { $id: 'a', $ref: 'b' } }, { $id: 'a', $ref: 'b' }, {}],
  [{ pattern: '^(a+)+$' }, 'aaa', `${'a'.repeat(5000)}!`],
  [{ allOf: [{ pattern: 'a' }, { pattern: 'b' }] }, 'ab', 'a'],
  [{ prefixItems: [{ type: 'string' }] }, ['a'], [1]],
  [{ required: ['constructor'] }, { constructor: 1 }, {}],
  [{ enum: [{ valueOf: 1 }] }, { valueOf: 1 }, { valueOf: 2 }],
  [{ uniqueItems: true }, [{ toString: 1 }, { toString: 2 }, 1, '1'], [{ toString: 1 }, { toString: 1 }]],
])('enforces %j', async (rule, good, bad) => {
  expect(await tryValue(rule, good)).toEqual({ v: good });
  expect(await tryValue(rule, bad)).toMatchObject({ code: 'schema_violation', path: expect.stringMatching(/^\/v/) });
});

it('reads draft-07 when $schema says so, and keeps schemas with one $id apart', async () => {
  const schema = (type) => ({
    $schema: 'http://json-schema.org/draft-07/schema#',
    $id: 'urn:example:same',
    properties: { v: { items: [{ type }] } },
  });
  const service = inProcess();
  await service.set(
    { area: 'a', schema: schema('string'), config: { v: ['x'] } },
    { area: 'b', schema: schema('number'), config: { v: [1] } },
  );
  expect((await service('PATCH', '/areas/a', { v: [1] })).body.detail).toBe('a: /v/0 must be string (schema of a)');
});

it('neither fills in defaults nor lets $async pass everything', async () => {
  const service = inProcess();
  const schema = { $async: true, properties: { n: { type: 'number', default: 1 } } };
  expect(await service.ok('POST', '/areas', { area: 'a', schema })).toEqual({});
  expect((await service('PATCH', '/areas/a', { n: '1' })).body.code).toBe('schema_violation');
});

it('never fetches a schema', async () => {
  let requests = 0;
  const server = createServer((_, response) => response.end(`{"title": "${++requests}"}`));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}/schema.json`;
  for (const schema of [{ $ref: url }, { $schema: url }]) {
    expect((await inProcess()('POST', '/areas', { area: 'a', template: true, schema })).body.code).toBe('invalid_area');
  }
  server.close();
  expect(requests).toBe(0);
});

it.each([
  [{ pattern: '^(?!x)\\p{Letter}' }, 'no lookaround'],
  [{ pattern: '\\p{Leter}' }, 'not a Unicode property'],
  [{ pattern: '(a' }, 'not a valid regular expression'],
  [{ $ref: '#/properties/v' }, '"$ref" leads back to itself'],
])('refuses %j with the cause', async (rule, cause) => {
  expect((await tryValue(rule, 'a')).detail).toContain(cause);
});

it('refuses a schema that would never finish, and goes on serving', async () => {
  const service = inProcess();
  const doubling = Array.from({ length: 60 }, (_, n) => [
    `d${n}`,
    { allOf: Array(2).fill({ $ref: `#/$defs/d${n + 1}` }) },
  ]);
  const $defs = { ...Object.fromEntries(doubling), d60: { type: 'object' } };
  expect((await service('POST', '/areas', { area: 'a', schema: { $defs, $ref: '#/$defs/d0' } })).body.detail).toContain(
    'takes too long',
  );
  expect((await service('POST', '/areas', { area: 'a', schema: { allOf: [{ $ref: '#' }] } })).body.detail).toContain(
    'never ends',
  );
  expect(await service.ok('POST', '/areas', { area: 'a', schema: { type: 'object' } })).toEqual({});
});

it('finds every problem in a set of areas, each once', async () => {
  const { problems } = await checkAreas([
    { area: 'ping', extend: 'pong', config: {} },
    { area: 'pong', extend: 'ping', config: {} },
    { area: 'orphan', extend: 'nobody', config: {} },
    { area: 'strict', schema: { required: ['a'] }, config: {} },
    { area: 'heir', extend: 'strict', config: { a: 1 } },
  ]);
  expect(problems.map(({ code }) => code).sort()).toEqual(['cycle', 'missing_parent', 'schema_violation']);
});
