/** The last two steps of the commit path, which a reconcile takes too. */
import type { ApplyResult } from '../../api/types.js';
import { messageOf } from '../../base/problem.js';
import type { Caller, Log, Rights } from '../caller.js';
import { outcomeUnknown } from '../failures.js';
import { type Content, type Draft, type Entry, encodeEntry } from '../journal/entry.js';
import type { Snapshot } from '../journal/snapshot.js';
import { pacer } from '../pace.js';
import type { Parts } from '../parts.js';
import type { PlanContext } from '../planning/context.js';
import type { Plan } from '../planning/plan.js';
import { StartOver } from './rivals.js';

export interface Committed extends Pick<Entry, 'header' | 'snapshot'> {
  drafts: readonly Draft[];
  startedAt: number;
}

/** Creates the entry after `previous`, which must be settled. Throws `StartOver` if another instance has. */
export async function commitEntry(
  { provider, journal, settler, tracker, rivals, clock }: Parts,
  previous: Snapshot,
  content: Content,
  { rights, log }: Caller,
  message: string,
): Promise<Committed> {
  const { drafts, manager } = content;
  const startedAt = clock.now();
  const about = { id: clock.id(), time: clock.date().toISOString(), author: rights.name, message };
  const entry = encodeEntry(previous, content, about);
  const { header, snapshot } = entry;
  if (provider.volatile) await settler.writeAhead(header, snapshot, areasOf(drafts)).catch(outcomeUnknown);
  if (!(await journal.append(entry))) {
    // The winner's entry has just been read, to see whose it is.
    tracker.advance((await journal.next(previous)) ?? previous);
    throw new StartOver();
  }
  tracker.advance(snapshot);
  rivals.committed(snapshot.revision);
  const changes = drafts.slice(0, 10).map(({ change }) => `${change.action} ${change.area}`);
  if (drafts.length > changes.length) changes.push(`and ${drafts.length - changes.length} more`);
  const by = manager === undefined ? rights.name : `${rights.name} for the manager ${manager}`;
  log('info', `Revision ${snapshot.revision} by ${by}: ${changes.join(', ') || 'no area changed'}`);
  return { header, snapshot, drafts, startedAt };
}

/** Never fails: the revision stands, and the next write or reconcile settles it if this cannot. */
export async function settleEntry(parts: Parts, committed: Committed, log: Log): Promise<void> {
  const { provider, settler, rivals, writes, clock } = parts;
  const { header, snapshot, drafts, startedAt } = committed;
  if (provider.volatile) return;
  try {
    const undisturbed = await settler.settle(header, snapshot, areasOf(drafts));
    rivals.settled(clock.now() - startedAt, !undisturbed);
  } catch (error) {
    writes.noteFailure(error);
    const next = 'the next write or reconcile writes its blobs';
    log('warn', `Revision ${snapshot.revision} is committed; ${next}. ${messageOf(error)}`);
  }
}

function areasOf(drafts: readonly Draft[]): NonNullable<Draft['area']>[] {
  return drafts.flatMap(({ area }) => area ?? []);
}

export function planContext(
  { documents, clock, mode }: Parts,
  snapshot: Snapshot,
  rights: Rights,
  report: boolean,
): PlanContext {
  return { snapshot, mode, rights, report, documents, pause: pacer(clock) };
}

export function resultOf({ drafts, claimed, report }: Plan, { revision }: Snapshot): ApplyResult {
  const changes = drafts.map(({ change: { area, action } }) => ({ area, action }));
  return { revision, changes, ...report.fields(), ...(claimed && { claimed }) };
}
