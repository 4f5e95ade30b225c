import { expect, it } from 'vitest';
import { flagFault } from '../../../src/areas/flags/check-flag.js';
import { ACCEPTED, answersInJavaScript, MUTANTS, SOUND } from './mutants.js';

it('accepts flags that use every field', () => {
  expect(SOUND.map((flag) => flagFault({ id: 'f', ...flag }))).toEqual(SOUND.map(() => undefined));
});

it("accepts no flag that Microsoft's JavaScript library throws on or warns of", async () => {
  const rejected = [];
  for (const flag of MUTANTS) await answersInJavaScript(flag).catch(() => rejected.push(flag));
  expect(rejected.filter((flag) => ACCEPTED.includes(flag))).toEqual([]);
  expect(Math.min(rejected.length, ACCEPTED.length)).toBeGreaterThan(500);
});
