/** The example workflow's own scripts, in a repository that holds only config, against a real service. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { workspace } from '../cli/workspace.js';
import { root } from '../support/processes.js';
import { github } from './github.js';

const workflow = parse(readFileSync(join(root, 'examples/github-actions/concentrate.yml'), 'utf8'));
const GRANTS = [
  { name: 'github-plan', key: 'plan-key', plan: ['*'] },
  { name: 'github', key: 'apply-key', write: ['*'] },
  { name: 'ana', key: 'ana-key', write: ['*'] },
];
const [ORDERS, BILLING] = ['config/orders/orders-prod.yaml', 'config/billing.yaml'];
const FILES = {
  'config/base.yaml': 'template: true\nconfig: {pool: 5, retries: 1}\n',
  [ORDERS]: '# Ask the orders team.\nextend: base\nconfig:\n  pool: 10  # measured\n  timeout: 30\n',
  [BILLING]: '- {area: billing-prod, extend: base, config: {retries: 2}}\n- {area: billing-dev, extend: base}\n',
};

async function team() {
  const space = await workspace({}, { CONCENTRATE_KEYS: JSON.stringify(GRANTS) });
  const vars = { CONCENTRATE_URL: space.url, AZURE_PLAN_CLIENT_ID: 'plan-key', AZURE_APPLY_CLIENT_ID: 'apply-key' };
  const hub = github(workflow, vars, { 'README.md': 'Our config' });
  const service = space.service.as('ana-key');
  const passes = async (running) => {
    const outcome = await running;
    expect(outcome.passed, outcome.log).toBe(true);
    return outcome;
  };
  const ship = async (edits) => passes(hub.merge(await passes(hub.propose(edits))));
  await ship(FILES);
  return {
    hub,
    service,
    passes,
    ship,
    byHand: (line) => space.ok(line, { env: { CONCENTRATE_KEY: 'ana-key' } }),
    orders: () => service.read('/areas/orders-prod'),
    driftPulls: () =>
      hub.pulls().filter(({ head, state }) => head.startsWith('concentrate-drift/') && state === 'open'),
  };
}

describe.skipIf(process.platform === 'win32' || !existsSync('/bin/bash'))('in bash', { timeout: 240_000 }, () => {
  it('loses nothing through a hotfix, its export, an edit back, a revert, a removal and a rename', async () => {
    const { hub, service, passes, ship, byHand, orders, driftPulls } = await team();
    await service.set({ area: 'scratch' });

    await byHand('patch orders-prod pool=40 -m Incident');
    const unrelated = await ship({ [BILLING]: ['retries: 2', 'retries: 3'] });
    expect([(await orders()).pool, (await service.read('/areas/billing-prod')).retries]).toEqual([40, 3]);
    expect(unrelated.summary).toMatch(/Keeps 1 drifted area.*\n +orders-prod was written by ana at .*: Incident/);
    expect(unrelated.log).toContain('::warning::');
    expect(driftPulls()).toMatchObject([{ body: expect.stringContaining('orders-prod was written by ana') }]);

    await passes(hub.merge(driftPulls()[0]));
    expect(hub.read(ORDERS)).toBe(FILES[ORDERS].replace('pool: 10', 'pool: 40'));
    expect((await service.read('/history'))[0]).toMatchObject({
      manager: 'us/config',
      changes: [],
      claimed: ['orders-prod'],
    });

    await ship({ [ORDERS]: ['pool: 40', 'pool: 10'] });
    expect([(await orders()).pool, driftPulls()]).toEqual([10, []]);

    await byHand(`revert ${(await service.read('/history'))[0].revision} --yes`);
    await passes(hub.run('schedule'));
    expect([(await orders()).pool, driftPulls().length]).toEqual([40, 1]);

    await byHand('remove billing-dev');
    await byHand('rename orders-prod checkout-prod --yes');
    await ship({ 'config/base.yaml': ['retries: 1', 'retries: 4'] });
    expect(await service.read('/areas')).toEqual(['base', 'billing-prod', 'checkout-prod', 'scratch']);
    expect(driftPulls()).toHaveLength(1);
    const { summary } = await passes(hub.merge(driftPulls()[0]));
    expect([summary.includes('No changes.'), summary.includes('rift'), driftPulls()]).toEqual([true, false, []]);
    expect([hub.read(ORDERS), hub.read('config/orders/checkout-prod.yaml'), hub.read(BILLING)]).toEqual([
      undefined,
      FILES[ORDERS].replace('pool: 10', 'pool: 40'),
      '- {area: billing-prod, extend: base, config: {retries: 3}}\n',
    ]);
    expect(await service.read('/areas/checkout-prod')).toEqual({ pool: 40, retries: 4, timeout: 30 });

    await ship({ [BILLING]: null });
    expect(await service.read('/areas')).toEqual(['base', 'checkout-prod', 'scratch']);
  });

  it('fails when a hotfix holds back all of a merged edit', async () => {
    const { hub, passes, byHand, orders } = await team();
    const reviewed = await passes(hub.propose({ [ORDERS]: ['timeout: 30', 'timeout: 60'] }));
    await byHand('patch orders-prod pool=40');
    expect(await hub.merge(reviewed)).toMatchObject({
      passed: false,
      log: expect.stringContaining('::error::A merged edit is not applied'),
    });
    expect(await orders()).toMatchObject({ pool: 40, timeout: 30 });
  });

  it('applies nothing but what was reviewed, and overwrites a hotfix only when asked by hand', async () => {
    const { hub, service, passes, byHand, orders, driftPulls } = await team();
    const reviewed = await passes(hub.propose({ [ORDERS]: ['timeout: 30', 'timeout: 60'], [BILLING]: ['2', '3'] }));
    expect(reviewed.comment).toContain('**Reaches 2 served areas: 2 `prod`.**');
    await byHand('patch orders-prod pool=40');
    expect(await hub.merge(reviewed)).toMatchObject({ passed: false, log: expect.stringContaining('Review it again') });
    expect(await orders()).toEqual({ pool: 40, retries: 1, timeout: 30 });
    expect((await service.read('/areas/billing-prod')).retries).toBe(2);
    expect(driftPulls()).toMatchObject([{ body: expect.stringContaining('an export replaces that edit') }]);

    const asked = await hub.run('workflow_dispatch', { inputs: { 'on-drift': 'overwrite' } });
    expect([asked.passed, (await orders()).pool, hub.pulls().length]).toEqual([false, 40, 3]);
    const [, digest] = /Overwrites 1 drifted area.*^Digest: `(\w+)`$/ms.exec(asked.summary);
    await passes(hub.run('workflow_dispatch', { inputs: { 'on-drift': 'overwrite', digest } }));
    expect([await orders(), driftPulls()]).toEqual([{ pool: 10, retries: 1, timeout: 60 }, []]);

    expect((await hub.push({ [ORDERS]: ['pool: 10', 'pool: 1'] })).passed).toBe(false);
    expect((await orders()).pool).toBe(10);
    expect(await hub.propose({ [BILLING]: ['extend: base', 'extend: bass'] })).toMatchObject({
      passed: false,
      comment: expect.stringContaining('The plan failed'),
    });
    expect((await hub.run('pull_request', { from: 'fork/config' })).jobs).toEqual([]);
  });
});
