import pMap from 'p-map';
import type { HistoryEntry } from '../../api/history.js';
import type { Client } from '../../client/client.js';
import { problemOf } from '../failure.js';
import type { Plan } from './make-plan.js';

/** Who last wrote an area, or removed it. */
export interface LastWrite extends Omit<HistoryEntry, 'changes'> {
  area: string;
}

/** However large the plan, this many areas are asked about one by one, after one page of the store's history. */
const ASKED_ALONE = 25;
const RECENT_REVISIONS = 200;
const AT_ONCE = 5;

/** For the areas that a plan would change. In a large plan, some that were written long ago may be missing. */
export async function lastWrites(client: Client, { result: { changes, revision } }: Plan): Promise<LastWrite[]> {
  if (revision === 0) return [];
  const before = revision + 1;
  const isLarge = changes.length > ASKED_ALONE;
  const found = new Map<string, LastWrite>();
  const recent = isLarge ? await client.history({ limit: RECENT_REVISIONS, before }) : [];
  for (const { changes, ...entry } of recent.toReversed()) {
    for (const { area } of changes) found.set(area, { area, ...entry });
  }
  const missing = changes.filter(({ area, action }) => !found.has(area) && !(isLarge && action === 'create'));
  const ask = async ({ area }: { area: string }): Promise<void> => {
    const [last] = await client.history(area, { limit: 1, before }).catch((error: unknown) => {
      // An area that is to be created may have been removed, but more often has no history, or only a broken blob.
      if (['area_not_found', 'broken_area'].includes(problemOf(error)?.code ?? '')) return [];
      throw error;
    });
    if (last)
      found.set(area, { area, revision: last.revision, time: last.time, author: last.author, message: last.message });
  };
  await pMap(missing.slice(0, ASKED_ALONE), ask, { concurrency: AT_ONCE });
  return changes.flatMap(({ area }) => found.get(area) ?? []);
}
