// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import { expect, test } from 'vitest';
import { coverOf, maskFor } from '../../src/console/model/masking.js';
import { inProcess } from '../support/api.js';

const BASE = {
  area: 'base',
  expand: true,
  config: {
    passwords: ['hunter1'],
    header: { name: 'X-Api-Key', value: 'hunter2' },
    env: [{ name: 'TOKEN', value: 'hunter3' }],
    job: { token: 'hunter4', args: ['-p', '${job.token}'], line: 'for ${job.token}', user: 'app' },
  },
};

async function shown(config) {
  const service = inProcess();
  await service.set(BASE, { area: 'app', extend: 'base', expand: true, config });
  const explanation = await service.read('/areas/app/explain');
  return { rows: explanation.values, mask: maskFor(explanation.values) };
}

const JOB = { token: '********', args: ['-p', '********'], line: '********', user: 'app' };

test.each([
  [{ copy: '${passwords}' }, ['********']],
  [{ copy: 'v=${header.value}' }, '********'],
  [{ copy: '${env.0.value}' }, '********'],
  [{ copy: '${job.args}' }, JOB.args],
  [{ copy: '${job}' }, JOB],
  [{ copy: '${between}', between: '${job}' }, JOB],
  [{ copy: 'v=${between.0}', between: '${passwords}' }, '********'],
  [{ copy: 'v=${between.user}', between: '${job}' }, 'v=app'],
])('masks just the secrets that %j copies', async (config, expected) => {
  const { rows, mask } = await shown(config);
  const copied = rows.filter(({ path }) => path.startsWith('/copy'));
  const values = copied.map(({ path, value }) => [path.slice('/copy/'.length), mask(path, value)]);
  expect(values.length > 1 ? Object.fromEntries(values) : values[0][1]).toEqual(expected);
});

test('masks the value beside a name also where a Key Vault reference overrides it', async () => {
  const reference = '@Microsoft.KeyVault(VaultName=shop;SecretName=key)';
  const { rows, mask } = await shown({ header: { value: reference } });
  const { path, value, overrides } = rows.find((row) => row.path === '/header/value');
  expect([mask(path, value), mask(path, overrides[0].value)]).toEqual([reference, '********']);
});

test("masks the secrets that a definition's schema allows", () => {
  const schema = (secret) => ({
    properties: { token: { enum: [secret] }, password: { type: 'string', const: secret } },
  });
  const text = JSON.stringify({ schema: schema('hunter1') });
  expect(JSON.parse(coverOf({ text }, maskFor([])))).toEqual({ schema: schema('********') });
  expect(maskFor([])('/schema/properties/token/enum', ['hunter1'])).toEqual(['********']);
});
