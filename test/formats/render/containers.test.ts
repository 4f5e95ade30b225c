import fc from 'fast-check';
import { load } from 'js-yaml';
import { expect, it } from 'vitest';
import { render } from '../../../src/formats/render/render.js';
import { inProcess } from '../../support/api.js';

/**
 * The rules that `docker run --env-file` and `kubectl --from-env-file` document: a line each, less its leading blanks
 * and its line end; `#` begins a comment only there; the name ends at the first `=`, and the rest is the value.
 */
function readEnvFile(text, nameRule) {
  const lines = text
    .split(/\r?\n/)
    .map((line) => line.trimStart())
    .filter((line) => line !== '' && !line.startsWith('#'));
  const entries = lines.map((line) => [line.slice(0, line.indexOf('=')), line.slice(line.indexOf('=') + 1)]);
  for (const [name] of entries) expect(name).toMatch(nameRule);
  return Object.fromEntries(entries);
}
const NAME_RULES = [/^\S+$/, /^[-._a-zA-Z][-._a-zA-Z0-9]*$/];

const pieces = fc.constantFrom(...` #=:'"\\$-aü😀\t`, '\u2028', '\u0085', 'no', '1e3', '~', '${x}');
const texts = (more = fc.constant('')) =>
  fc.array(fc.oneof(pieces, more), { maxLength: 6 }).map((parts) => parts.join(''));
const configOf = (text) =>
  fc.record({ a: text, 'b.c': fc.record({ 1: text }), list: fc.tuple(text), no: fc.constantFrom(true, 1.5) });
const variablesOf = (config) => ({
  a: config.a,
  b_c__1: config['b.c'][1],
  'b.c__1': config['b.c'][1],
  list__0: config.list[0],
  no: String(config.no),
});

it("writes an env file that reads back the same by docker's and kubectl's rules", async () => {
  await fc.assert(
    fc.asyncProperty(configOf(texts()), async (config) => {
      const text = await render(config, 'env-file');
      for (const rule of NAME_RULES) expect(readEnvFile(text, rule)).toEqual(variablesOf(config));
    }),
    { seed: 15, numRuns: 300 },
  );
});

it('writes a ConfigMap whose values another YAML reader takes for the same strings', async () => {
  await fc.assert(
    fc.asyncProperty(configOf(texts(fc.constantFrom('\n', '\r\n'))), async (config) => {
      expect(load(await render(config, 'configmap')).data).toEqual(variablesOf(config));
    }),
    { seed: 15, numRuns: 300 },
  );
});

it.each([
  [{ LogLevel: { 'Microsoft.Hosting': 1 } }, { LogLevel__Microsoft_Hosting: '1', 'LogLevel__Microsoft.Hosting': '1' }],
  [{ 'catalog-api': [1] }, { catalog_api__0: '1', 'catalog-api__0': '1' }],
  [{ 'Db:Host': 1 }, { Db_Host: '1', Db__Host: '1' }],
  [
    { 'Db:Host': 1, Db: { Host: 2 } },
    { Db_Host: '1', Db__Host: '2' },
  ],
  [
    { 'a b': 1, '1.a': 2, '..': 3, '#a': 4 },
    { a_b: '1', _1_a: '2', __: '3', _a: '4' },
  ],
])(
  'also sets the keys of %j as written, where Kubernetes allows that and the name is free',
  async (config, variables) => {
    expect(readEnvFile(await render(config, 'env-file'), NAME_RULES[1])).toEqual(variables);
    expect(load(await render(config, 'configmap')).data).toEqual(variables);
  },
);

async function answer(area, config, format) {
  const service = inProcess();
  await service.set(
    { area: 'big', config: { a: 'x'.repeat(600_000) } },
    { area, config, extend: config.b ? 'big' : [] },
  );
  return service('GET', `/areas/${encodeURIComponent(area)}?format=${format}`);
}

it.each([
  ['orders-prod', 'orders-prod'],
  ['Orders_Köln eu.-v2', 'orders-koln-eu.v2'],
  ['123', '123'],
])('names the ConfigMap of %s %s', async (area, name) => {
  const { text, headers } = await answer(area, {}, 'configmap');
  expect(load(text)).toEqual({ apiVersion: 'v1', kind: 'ConfigMap', metadata: { name }, data: {} });
  expect(headers['content-type']).toContain('application/yaml');
});

it.each([
  ['env-file', 'a', { key: 'two\nlines' }, /"\/key" holds a line break/],
  ['env-file', 'a', { key: 'return\r' }, /"\/key" holds a line break/],
  ['env-file', 'a', { key: 'ü'.repeat(33_000) }, /"\/key" is longer than 64 KiB/],
  ['env-file', 'a', { key: '\0' }, /"\/key" holds a NUL/],
  ['env-file', 'a', { 'a.b': 1, 'a-b': 2 }, /both be named "a_b"/],
  ['configmap', 'a', { b: 'x'.repeat(600_000) }, /past the 1 MiB/],
  ['configmap', 'a', { ['k'.repeat(254)]: 1 }, /253 characters/],
  ['configmap', '注文', {}, /no name that Kubernetes allows/],
])('refuses what %s cannot hold (%#)', async (format, area, config, detail) => {
  expect((await answer(area, config, format)).body).toMatchObject({
    code: 'not_representable',
    detail: expect.stringMatching(detail),
  });
});
