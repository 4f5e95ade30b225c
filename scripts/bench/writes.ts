import assert from 'node:assert/strict';
import type { ApplyResult } from '../../src/api/types.js';
import { compare, inTurns, type Row, timeMs } from './measure.js';
import { startServe } from './processes.js';
import { type BenchStore, call, expectedLeaf, leafOf, namesOf, seed } from './stores.js';

/** Enough different areas that each round includes a write which stores a full index. */
const WRITES_A_ROUND = 80;

/** Azurite searches a container blob by blob, so the same is measured without it, to show the service's own share. */
export async function writesOnLargeStore(usual: BenchStore, large: BenchStore): Promise<Row[]> {
  return [
    await oneAreaWrites('A one-area write on the large store, beside the usual one', usual, large, 'blob'),
    await oneAreaWrites('The same on the `memory` provider', usual, large, 'memory'),
  ];
}

async function oneAreaWrites(what: string, usual: BenchStore, large: BenchStore, provider: string): Promise<Row> {
  const start = async (store: BenchStore): Promise<{ write(): Promise<number>; stop(): Promise<unknown> }> => {
    const { url, stop } = await startServe({ ...store.env, CONCENTRATE_PROVIDER: provider });
    if (provider === 'memory') await seed(url, store);
    let written = 0;
    const write = async (): Promise<number> => {
      const chain = written++ % WRITES_A_ROUND;
      const path = `${url}/areas/${leafOf(chain)}`;
      const area = { ...JSON.parse(await call(`${path}/definition`, 'GET')), description: `edit ${written}` };
      await call(path, 'GET');
      return timeMs(async () => assert.equal(await call(path, 'PUT', area), expectedLeaf(chain)));
    };
    return { write, stop };
  };
  const [small, big] = [await start(usual), await start(large)];
  const { ours, theirs } = await inTurns(WRITES_A_ROUND, { ours: big.write, theirs: small.write });
  await Promise.all([small.stop(), big.stop()]);
  return compare(what, [ours, theirs], 'ms', { atMost: 1.3 });
}

/** With the full report of what is affected. Each round makes an edit and takes it back. */
export async function baseEdit(usual: BenchStore, large: BenchStore): Promise<Row[]> {
  const [small, big] = await Promise.all([startServe(usual.env), startServe(large.env)]);
  const edit = (url: string, store: BenchStore): (() => Promise<number>) => {
    let edits = 0;
    return async () => {
      const setting10 = edits++ % 2 === 0 ? 'changed' : 'all-apps';
      const started = performance.now();
      const answer = await call(`${url}/areas/base?report=true`, 'PATCH', { group0: { setting10 } });
      const took = performance.now() - started;
      const { affected }: ApplyResult = JSON.parse(answer);
      assert.equal(affected.filter(({ diff }) => diff[0]?.after === setting10).length, namesOf(store).length + 1);
      return took;
    };
  };
  const { ours, theirs } = await inTurns(2, { ours: edit(big.url, large), theirs: edit(small.url, usual) });
  await Promise.all([small.stop(), big.stop()]);
  return [
    compare('An edit to a base with 10,000 descendants under a schema, beside 1,000', [ours, theirs], 'ms', {
      atMost: 12,
    }),
  ];
}
