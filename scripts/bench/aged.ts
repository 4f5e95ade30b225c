/** What it costs to read a store that was written one area at a time. */
import assert from 'node:assert/strict';
import type { Area } from '../../src/areas/area.js';
import { timedReconcile } from '../../src/host/timed-reconcile.js';
import { memoryProvider } from '../../src/providers/memory.js';
import type { Provider } from '../../src/providers/provider.js';
import { allRights } from '../../src/store/caller.js';
import { apply } from '../../src/store/planning/intents.js';
import { distant, Instance } from './distant.js';
import { atMost, type Row, show, timeMs } from './measure.js';
import { areasOf, expectedLeaf, leafOf } from './stores.js';

const REVISIONS_AN_AREA = 5;
/** It has no factor in common with the number of areas, so steps of this size go through them all, in no useful order. */
const STRIDE = 7919;
/** With this, the index of the large store is 1.8 MB. */
const DESCRIPTION =
  'The settings of one of the many services, in one environment and in one region, just as they stood at edit';

/**
 * Each area is created by a revision of its own, and the rest each edit one. The timer runs before the last few, as
 * many as it lets pass without writing its checkpoint again, and after them.
 *
 * Under tsx each `import()` costs more than a write. So these skip HTTP, and the base gets its schema only near the end.
 */
async function agedStore(descendants: number, lastEdits: number): Promise<Provider> {
  const provider = memoryProvider();
  const { store } = new Instance(provider).core;
  const caller = { rights: allRights('benchmark'), log: () => {} };
  const areas = areasOf({ chains: descendants / 4 });
  const revisions = descendants * REVISIONS_AN_AREA;
  const timerAt = revisions - lastEdits;
  const timer = (): Promise<void> => timedReconcile(store, (_, message) => assert.fail(message));
  for (let edit = 0; edit < revisions; edit++) {
    if (edit === timerAt) await timer();
    const at = edit === timerAt - 1 ? 0 : edit <= descendants ? edit : 1 + ((edit * STRIDE) % descendants);
    const area: Area = { ...(areas[at] ?? assert.fail()), description: `${DESCRIPTION} ${edit}` };
    if (edit === 0) delete area.schema;
    await store.write(apply(store, [area], []), caller);
  }
  await timer();
  return provider;
}

export async function agedReads(): Promise<Row[]> {
  console.error('Writing the aged stores');
  const large = await agedStore(10_000, 40);
  return [
    ...(await wholeStore(large, 10_000, 100)),
    ...(await wholeStore(await agedStore(1000, 8), 1000, 50)),
    await history(large),
    await pastRead(large),
    await managedPlan(large),
  ];
}

async function wholeStore(store: Provider, descendants: number, bound: number): Promise<Row[]> {
  const reads: Record<string, (cold: Instance) => Promise<unknown[]>> = {
    '`/definitions`': async (cold) => JSON.parse(await cold.send('GET', '/definitions')),
    "a base's dry run": async (cold) =>
      JSON.parse(await cold.send('PATCH', '/areas/base?dryRun=true', { group0: { setting10: 'new' } })).affected,
    'a search': async (cold) => JSON.parse(await cold.send('GET', '/search?q=app-0001')).matches,
  };
  const rows: Row[] = [];
  for (const [what, read] of Object.entries(reads)) {
    const { provider, costOf } = distant(store);
    let ms = 0;
    const { calls } = await costOf(async () => {
      ms = await timeMs(async () => assert.ok((await read(new Instance(provider))).length > 0));
    });
    const row = atMost(`Storage calls for ${what}, cold, on an aged store of ${show(descendants)} areas`, calls, bound);
    rows.push({ ...row, measured: `${row.measured} (${show(ms)} ms)` });
  }
  return rows;
}

async function history(store: Provider): Promise<Row> {
  const { provider, costOf } = distant(store);
  const { roundTrips } = await costOf(async () =>
    assert.equal(JSON.parse(await new Instance(provider).send('GET', '/history?limit=50')).length, 50),
  );
  return atMost('Round trips in a row for 50 entries of `/history`, cold', roundTrips, 8);
}

async function pastRead(store: Provider): Promise<Row> {
  const { provider, costOf } = distant(store);
  const instance = new Instance(provider);
  const read = async (): Promise<void> =>
    assert.equal(await instance.send('GET', `/areas/${leafOf(1)}?revision=40000`), expectedLeaf(1));
  await read();
  const { store: warm } = instance.core;
  const megabytes = ((await warm.at(40_000, warm.tracker.snapshot)).base.span?.length ?? 0) / 1e6;
  const what = `Storage calls for a repeated \`?revision=\` read, with an index of ${megabytes.toFixed(1)} MB`;
  return atMost(what, (await costOf(read)).calls, 0);
}

/** The requests of `concentrate plan`, after hotfixes to 20 areas and an edit to the files of 20 others. */
async function managedPlan(store: Provider): Promise<Row> {
  const writer = new Instance(store);
  const stored: Area[] = JSON.parse(await writer.send('GET', '/definitions'));
  const manager = 'benchmark';
  // With the base, there would be one more than an apply may have.
  const files = stored.filter(({ area }) => area !== 'base');
  await writer.send('POST', '/apply', { set: files, manager });
  const [hotfixed, edited] = [files.slice(0, 20), files.slice(-20)];
  for (const { area } of hotfixed) await writer.send('PATCH', `/areas/${area}`, { group0: { setting10: 'hotfix' } });
  for (const area of edited) area.description = 'Edited';
  await timedReconcile(writer.core.store, (_, message) => assert.fail(message));

  const callsOf = async (request: object, changes: number): Promise<number> => {
    const { provider, costOf } = distant(store);
    const cold = new Instance(provider);
    const { calls } = await costOf(async () => {
      await cold.send('GET', '/definitions');
      assert.equal(JSON.parse(await cold.send('POST', '/apply?dryRun=true', request)).changes.length, changes);
    });
    return calls;
  };
  const without = await callsOf({ set: [...hotfixed, ...edited] }, 40);
  const managed = await callsOf({ set: files, manager, prune: true, onDrift: 'keep' }, 20);
  const row = atMost(
    'Storage calls for a cold plan of 10,000 aged areas with a manager, beside none',
    managed / without,
    2,
  );
  return { ...row, measured: `${row.measured} (${managed} and ${without})` };
}

export async function reformatted(): Promise<Row[]> {
  const store = memoryProvider();
  const { provider, costOf } = distant(store);
  const instance = new Instance(provider);
  const areas = areasOf({ chains: 250 });
  await instance.send('POST', '/apply', { set: areas });
  const reconcile = (): Promise<unknown> => instance.send('POST', '/reconcile');
  const usual = await costOf(reconcile);
  for (const { name, version, bytes } of await Promise.all(
    areas.map(async ({ area }) => (await store.areas.read(area)) ?? assert.fail()),
  )) {
    const content = {
      bytes: Buffer.from(`\n${Buffer.from(bytes ?? [])}`),
      stamp: { store: '', revision: 0, digest: '' },
    };
    await store.areas.write([{ name, replaces: version, content }], 0);
  }
  assert.ok((await costOf(reconcile)).calls > areas.length);
  const again = await costOf(reconcile);
  return [atMost('Downloads by the second reconcile after 1,001 blobs were reformatted', again.calls - usual.calls, 0)];
}
