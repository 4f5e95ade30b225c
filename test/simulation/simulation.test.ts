import { beforeAll, expect, it } from 'vitest';
import { failureReport, judge } from './checkers/index.js';
import { FAULTS } from './scenario.js';
import { loadService } from './service.js';
import { simulate } from './simulate.js';
import { Tally } from './tally.js';

const SEEDS = 200;

let service;
beforeAll(async () => {
  service = await loadService();
});

it(`keeps every guarantee in ${SEEDS} seeds, which between them meet every fault and refusal`, async () => {
  const tally = new Tally();
  for (let seed = 1; seed <= SEEDS; seed++) {
    const history = await simulate(service, seed);
    const violations = judge(history);
    if (violations.length > 0) expect.fail(failureReport(seed, violations));
    tally.add(history);
  }
  const answers = [
    '304',
    'stale',
    'cycle',
    'missing_parent',
    'schema_violation',
    'area_in_use',
    'precondition_failed',
    'conflict',
    'bad_reference',
    'still_in_use',
    'erased',
  ];
  expect(Object.keys(tally.counts)).toEqual(
    expect.arrayContaining([
      ...FAULTS.map((fault) => `fault ${fault}`),
      ...answers.map((answer) => `answer ${answer}`),
      'fault busy',
      'outages',
      'revisions by revert',
      'revisions by rename',
      'revisions by flag',
      'revisions by erase',
      'bulk deletions',
      'journals deleted',
      'journals restored',
      'journals put back',
      'revisions of more than 128 areas',
      'revisions by storage',
      'revisions that fold the index',
      'unknown outcome, made',
      'unknown outcome, not made',
    ]),
  );
}, 180_000);

it('gives the same history for the same seed, whatever ran before it, and another for another', async () => {
  const unused = await loadService();
  for (const seed of [1, 2, 3]) expect(await simulate(unused, seed)).toEqual(await simulate(service, seed));
  expect((await simulate(service, 1)).exchanges).not.toEqual((await simulate(service, 2)).exchanges);
});

it('says how to replay a seed that fails', () => {
  expect(failureReport(17, ['Durable: lost.'])).toMatch(/npm run simulate -- --seed 17\n {2}Durable: lost\./);
});
