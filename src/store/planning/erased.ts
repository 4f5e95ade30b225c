import { type Area, blobOf } from '../../areas/area.js';
import { BLOT } from '../../areas/erased.js';
import { getOwn, isObject, type Json } from '../../base/json.js';
import { Problem } from '../../base/problem.js';
import { digestOf } from '../../providers/provider.js';
import type { Documents } from '../journal/documents.js';
import type { Journal } from '../journal/journal.js';
import type { Row, Snapshot } from '../journal/snapshot.js';

/** Refuses to write `wanted`, which is made from the past document `source`, if that brings back what was erased. */
export async function requireNotErased(
  { journal, documents }: { journal: Journal; documents: Documents },
  { row, area: source }: { row: Row | undefined; area: Area | undefined },
  wanted: Area,
  now: Snapshot,
  /** Where the area is now, if the write also moves it. */
  place = wanted.area,
): Promise<void> {
  if (!row || !source || !hasNewBlot(wanted, undefined)) return;
  const [present] = await documents.load(now.rowsOf([place]));
  if (!hasNewBlot(wanted, present)) return;
  // People write asterisks too. The digest tells, except that an upload's is of its blob and not of the document.
  const wasErased = row.adopted ? await journal.wasOverwritten(row.revision) : digestOf(blobOf(source)) !== row.digest;
  if (!wasErased) return;
  throw new Problem(
    'erased',
    `This would bring back a value of ${wanted.area} that was erased from revision ${row.revision}. Write that area with the value that it should have.`,
    { area: wanted.area },
  );
}

/** True if `wanted` has a string with asterisks that `present` does not have in the same place. */
function hasNewBlot(wanted: Area | Json, present: Area | Json | undefined): boolean {
  if (typeof wanted === 'string') return wanted !== present && wanted.includes(BLOT);
  if (Array.isArray(wanted))
    return wanted.some((item, at) => hasNewBlot(item, Array.isArray(present) ? present[at] : undefined));
  if (!isObject(wanted)) return false;
  return Object.entries(wanted).some(([key, value]) =>
    hasNewBlot(value, isObject(present) ? getOwn(present, key) : undefined),
  );
}
