import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compactJson } from '../../../src/formats/render/compact-json.js';

it('gives what JSON.stringify gives', async () => {
  const configs = fc.dictionary(fc.oneof(fc.string(), fc.constantFrom('__proto__', 'toJSON', '7')), fc.jsonValue());
  await fc.assert(
    fc.asyncProperty(configs, async (config) => {
      expect(await compactJson(config, Infinity, () => undefined)).toBe(JSON.stringify(config));
    }),
    { seed: 11, numRuns: 500 },
  );
});

it('pauses within a wide section', async () => {
  const config = { a: { wide: Object.fromEntries(Array.from({ length: 50_000 }, (_, n) => [`k${n}`, n])) }, b: {} };
  let pauses = 0;
  expect(await compactJson(config, Infinity, () => void pauses++)).toBe(JSON.stringify(config));
  expect(pauses).toBeGreaterThanOrEqual(25);
});
