import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { root } from '../../support/processes.js';

const folder = join(root, 'test/fixtures/feature-management');
const read = (file) => JSON.parse(readFileSync(join(folder, file), 'utf8'));

/**
 * Stores each of Microsoft's samples as an area's `flags`, and holds `evaluate(area, cases)` to the expected results.
 * It gives `{enabled, variant, value}` for each case. A flag that is meant to throw must be refused when it is written.
 */
export async function checkMicrosoftsCases(admin, evaluate) {
  const count = { evaluated: 0, refused: 0 };
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.tests.json'))) {
    const area = file.replace('.tests.json', '');
    const list = read(`${area}.sample.json`).feature_management.feature_flags;
    const flags = Object.fromEntries(list.map(({ id, ...flag }) => [id, flag]));
    for (const { FeatureFlagName: id } of read(file).filter(({ IsEnabled }) => IsEnabled.Exception)) {
      const { status, text } = await admin('POST', '/areas', { area, flags: { [id]: flags[id] } });
      expect([status, text]).toEqual([422, expect.stringMatching(new RegExp(`invalid_flag.*${id}`))]);
      delete flags[id];
      count.refused++;
    }
    await admin.set({ area, flags });

    const cases = read(file).filter(({ IsEnabled }) => !IsEnabled.Exception);
    const inputs = cases.map(({ FeatureFlagName, Inputs }) => ({
      flag: FeatureFlagName,
      user: Inputs.User,
      groups: Inputs.Groups,
    }));
    const results = await evaluate(area, inputs);
    for (const [at, { IsEnabled, Variant }] of cases.entries()) {
      const { enabled, variant, value } = results[at];
      expect(
        { enabled, variant: variant ?? null, value: value ?? null },
        `${area} ${JSON.stringify(inputs[at])}`,
      ).toEqual({
        enabled: IsEnabled.Result === 'true',
        variant: Variant.Result && (Variant.Result.Name ?? expect.any(String)),
        value: Variant.Result?.ConfigurationValue ?? null,
      });
      count.evaluated++;
    }
  }
  expect(count).toEqual({ evaluated: 59, refused: 1 });
}
