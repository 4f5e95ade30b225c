import pMap from 'p-map';
import type { LastWrite } from '../../api/managers.js';
import { PARALLEL_CALLS } from '../../providers/provider.js';
import type { Rights } from '../caller.js';
import { shownMessage } from './history.js';
import type { Journal } from './journal.js';
import type { Slot } from './snapshot.js';

/** It takes a read for each revision among the slots. Those that are not among the `most` newest are left out. */
export async function lastWritesOf(
  journal: Journal,
  slots: readonly Slot[],
  rights: Rights,
  most = slots.length,
): Promise<LastWrite[]> {
  const revisions = [...new Set(slots.map(({ revision }) => revision))].sort((a, b) => b - a).slice(0, most);
  const read = async (revision: number): Promise<[number, Omit<LastWrite, 'area'>]> => {
    const header = await journal.header(revision);
    const [{ time, author, manager }, message] = [header, shownMessage(header, rights)];
    return [revision, { revision, time, author, message, ...(manager !== undefined && { manager }) }];
  };
  const writes = new Map(await pMap(revisions, read, { concurrency: PARALLEL_CALLS }));
  return slots.flatMap(({ name, revision }) => {
    const write = writes.get(revision);
    return write ? [{ area: name, ...write }] : [];
  });
}
