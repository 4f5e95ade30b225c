import { expect, it } from 'vitest';
import { CHECKERS, judge } from './checkers/index.js';
import { MUTATIONS } from './mutations.js';
import { someSeed } from './seeds.js';
import { loadService } from './service.js';
import { simulate } from './simulate.js';

const MAX_SEEDS = 400;

it.each(MUTATIONS)('$checker fails if $fault', async (mutation) => {
  const broken = await loadService(mutation);
  const notices = async (seed) =>
    judge(await simulate(broken, seed)).some((violation) => violation.split(':')[0] === mutation.checker);
  expect(await someSeed(mutation.seed, MAX_SEEDS, notices)).toBe(true);
});

it('shows of every checker that it can fail', () => {
  expect(new Set(MUTATIONS.map(({ checker }) => checker))).toEqual(new Set(Object.keys(CHECKERS)));
});

it('refuses a mutation that no longer fits the source', async () => {
  await expect(loadService({ file: 'store/queue.ts', from: 'no such text', to: '' })).rejects.toThrow(/0 times/);
});
