/** The real `@openfeature/ofrep-provider`, against the built Function App. */
import { OpenFeature } from '@openfeature/server-sdk';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { chosenInJavaScript, openFeature } from './clients.js';
import { checkMicrosoftsCases } from './microsofts-cases.js';
import { KEY, startService } from './service.js';

const valued = (configuration_value) => ({
  enabled: true,
  variants: [{ name: 'only', configuration_value }],
  allocation: { default_when_enabled: 'only' },
});

let service;
beforeAll(async () => {
  service = await startService();
  const flags = { dark: true, old: false, 'team/beta': { enabled: true, rollout: 50 } };
  await service.admin.set(
    { area: 'base', flags },
    { area: 'shop', extend: 'base', flags: { colour: valued('red'), size: valued(0), layout: valued({ rows: 2 }) } },
  );
});
afterAll(() => OpenFeature.close());

test('it reads booleans, strings, numbers and objects, with the key in either header', async () => {
  for (const headers of [undefined, [['X-API-Key', KEY]]]) {
    const client = await openFeature(service.url, 'shop', headers);
    expect(await client.getBooleanDetails('dark', false)).toMatchObject({
      value: true,
      reason: 'STATIC',
      variant: 'on',
    });
    expect(await client.getBooleanDetails('old', true)).toMatchObject({ value: false, reason: 'STATIC' });
    expect(await client.getBooleanDetails('team/beta', false, { targetingKey: 'ada' })).toMatchObject({
      reason: 'SPLIT',
    });
    expect(await client.getStringDetails('colour', '')).toMatchObject({ value: 'red', variant: 'only' });
    expect(await client.getNumberValue('size', 9)).toBe(0);
    expect(await client.getObjectValue('layout', {})).toEqual({ rows: 2 });
  }
});

test.each([
  ['FLAG_NOT_FOUND', 'shop', 'missing', {}],
  ['FLAG_NOT_FOUND', 'nowhere', 'dark', {}],
  ['TARGETING_KEY_MISSING', 'shop', 'team/beta', {}],
  ['INVALID_CONTEXT', 'shop', 'dark', { groups: 'staff' }],
  ['TYPE_MISMATCH', 'shop', 'colour', {}],
])('it falls back to the default with %s for %s and %s', async (errorCode, area, flag, context) => {
  const client = await openFeature(service.url, area);
  expect(await client.getBooleanDetails(flag, true, context)).toMatchObject({
    value: true,
    reason: 'ERROR',
    errorCode,
  });
});

test("of 2,000 users it picks those whom Microsoft's library picks, and keeps them as the rollout grows", async () => {
  const at = async (rollout) => {
    await service.admin.set({ area: 'rolling', flags: { checkout: { enabled: true, rollout } } });
    const { ofrep, library } = await chosenInJavaScript(service, 'rolling', 'checkout');
    expect(ofrep).toEqual(library);
    expect(Math.abs(ofrep.length - 20 * rollout)).toBeLessThan(50);
    return ofrep;
  };
  const first = await at(10);
  expect(await at(25)).toEqual(expect.arrayContaining(first));
});

test("Microsoft's cases give their expected results", () =>
  checkMicrosoftsCases(service.admin, (area, cases) => {
    const evaluate = async ({ flag, user: targetingKey, groups }) => {
      const path = `/areas/${area}/ofrep/v1/evaluate/flags/${flag}`;
      const { value, variant, metadata } = await service.admin.ok('POST', path, { context: { targetingKey, groups } });
      return typeof value === 'boolean' ? { enabled: value } : { enabled: metadata.enabled, variant, value };
    };
    return Promise.all(cases.map(evaluate));
  }));
