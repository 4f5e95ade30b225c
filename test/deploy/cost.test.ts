import { expect, test } from 'vitest';
import { loadOf, monthlyBill } from '../../scripts/cost/bill.js';
import { estimate } from '../../scripts/cost/estimate.js';

const NONE = { reads: 0, writes: 0, lists: 0 };
const NO_UPKEEP = { coldRead: NONE, write: NONE, catchUp: NONE, reconcile: NONE };

test('an instance takes the polls that its quarter of a core has time for, at 917 µs each', () => {
  expect(loadOf(272 * 30, 30)).toEqual({ pollsPerSecond: 272, instances: 1 });
  expect(loadOf(273 * 30, 30)).toEqual({ pollsPerSecond: 273, instances: 2 });
});

test('a month of busy instances costs what the stated prices come to', () => {
  const load = { pollsPerSecond: 250, instances: 2 };
  const upkeep = { ...NO_UPKEEP, write: { ...NONE, writes: 3 }, reconcile: { ...NONE, lists: 2 } };
  const { executions, calls, dollars } = monthlyBill(load, { readsPerSecond: 1, billedShare: 1 }, upkeep);

  // A month has 2,592,000 s, 8,640 timer runs and 1,000 writes.
  expect(executions).toBe(648_009_640);
  expect(calls).toEqual({ reads: 5_184_000, writes: 3000, lists: 17_280 });
  expect(dollars.time).toBeCloseTo(65.03);
  expect(dollars.executions).toBeCloseTo(259.1);
  expect(dollars.storage).toBeCloseTo(2.39);
  expect(dollars.total).toBeCloseTo(326.53);
});

test('what is left of the free grant is not paid out', () => {
  const { dollars } = monthlyBill(loadOf(1, 300), { readsPerSecond: 0, billedShare: 1 / 300 }, NO_UPKEEP);
  expect(dollars).toEqual({ time: 0, executions: 0, storage: 0, total: 0 });
});

test('an estimate has at most two digits, and no cents', () => {
  expect([0, 0.21, 7.17, 66.14, 412.95, 3906.51].map(estimate)).toEqual(['$0', '<$1', '$7', '$66', '$410', '$3,900']);
});
