/** Takes into the journal what was done to the area blobs behind the service's back. */

import type { ReconcileResult } from '../../api/types.js';
import { isProblem, Problem, quote } from '../../base/problem.js';
import { unavailable } from '../../providers/provider.js';
import { allRights, type Log, type Rights } from '../caller.js';
import { outcomeUnknown } from '../failures.js';
import type { Snapshot } from '../journal/snapshot.js';
import type { Parts } from '../parts.js';
import { admit } from '../planning/admit.js';
import type { Fault } from '../planning/context.js';
import type { Edit } from '../planning/plan.js';
import { commitEntry, planContext, resultOf, settleEntry } from '../writing/commit.js';
import { survey } from './survey.js';

const STORAGE = allRights('storage');

export interface ReconcileOptions {
  log: Log;
  message?: string | undefined;
  dryRun?: boolean | undefined;
  report?: boolean | undefined;
  /** Every missing blob was deleted on purpose. */
  allowRemovals?: boolean | undefined;
  /** A reader is waiting, so blobs that have vanished are left for a later reconcile to write. */
  forReader?: boolean | undefined;
}

export class Reconciler {
  readonly #parts: Parts;
  #rejected = new Map<string, Problem>();
  /** Blobs that differ from the journal only in how they are written. */
  #alike = new Map<string, string>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** True if this instance's last reconcile left out a blob of this name. */
  isRejected(name: string): boolean {
    const problem = this.#rejected.get(name);
    return problem !== undefined && problem.code !== 'area_in_use';
  }

  /** For a blob that has been replaced or deleted. */
  forget(name: string): void {
    this.#rejected.delete(name);
  }

  /** The error for a request that meets a rejected blob. */
  broken(name: string, rights: Rights): Problem | undefined {
    const problem = this.#rejected.get(name);
    if (!problem || !this.isRejected(name)) return undefined;
    // The reason may name other areas.
    const trusted = rights.canRead('*');
    const reason = trusted ? problem.message : 'POST /reconcile says why.';
    const message = `What storage holds for ${name} is broken: mend it there, replace it with PUT, or DELETE it. ${reason}`;
    return new Problem(problem.status === 422 ? problem.code : 'broken_area', message, {
      ...(trusted && problem.fields),
      area: name,
    });
  }

  /** Must be called in a turn of the write queue. */
  async run(options: ReconcileOptions): Promise<ReconcileResult> {
    const { log, message = '', dryRun = false, report = false, allowRemovals = false, forReader = false } = options;
    const parts = this.#parts;
    const { provider, tracker, settler, marker, repairs, rivals, blobs } = parts;
    await rivals.waitOutGap();
    const surveyed = await this.#settledNewest();
    const [mark] = await Promise.all([surveyed.revision > 0 ? marker.read() : marker.seen, tracker.confirm()]);
    const found = await survey(provider.areas, surveyed, this.#alike);
    return rivals.compete(async () => {
      const differs = found.edits.length + found.faults.length + found.missing.length > 0;
      const snapshot = differs ? await tracker.sync() : surveyed;
      // A blob that a write has changed since the survey was no outside edit, or has been dealt with by that write.
      const untouched = (name: string): boolean => snapshot.slot(name)?.revision === surveyed.slot(name)?.revision;
      const missing = found.missing.filter(untouched);
      const isAccident =
        missing.length > 0 &&
        !allowRemovals &&
        (repairs.isAccident(missing.length, surveyed.rows().length) || (await repairs.overlaps(mark)));
      const [vanished, deleted] = isAccident ? [missing, []] : [[], missing];
      const edits = [...found.edits.filter(({ name }) => untouched(name)), ...deleted.map(removal)];
      const { plan, refused } = await admit(planContext(parts, snapshot, STORAGE, report), edits);
      const faults = [...found.faults.filter(({ area }) => untouched(area)), ...refused];
      const differing = new Set([...plan.drafts.map(({ change }) => change), ...faults].map(({ area }) => area));
      this.#alike = new Map([...found.pairs].filter(([name]) => untouched(name) && !differing.has(name)));
      const notRemoved = wasAccident(vanished.length);
      const allFaults = [...faults, ...vanished.map((area) => ({ area, problem: notRemoved }))];
      const rejected = allFaults.map(({ area, problem }) => ({ area, code: problem.code, detail: problem.message }));
      if (dryRun) return { ...resultOf(plan, snapshot), rejected };

      let outcome = snapshot;
      if (plan.drafts.length > 0) {
        await settler.ensure(snapshot);
        await Promise.all([tracker.confirm(), isAccident && repairs.begin()]);
        const committed = await commitEntry(parts, snapshot, plan, { rights: STORAGE, log }, message);
        await settleEntry(parts, committed, log);
        outcome = committed.snapshot;
      }
      if (isAccident) log('error', notRemoved.message);
      const putRight = async (): Promise<void> => {
        const inUse = faults
          .filter(({ problem }) => problem.code === 'area_in_use')
          .map(({ area }) => ({ name: area }));
        await blobs.mend(outcome, [...found.leftovers.filter(({ name }) => untouched(name)), ...inUse]);
        if (!isAccident) await repairs.end(mark);
        else if (!forReader) await repairs.run(vanished, () => this.#settledNewest());
      };
      await (plan.drafts.length > 0 ? putRight().catch(outcomeUnknown) : putRight());
      this.#remember(faults, log);
      return { ...resultOf(plan, outcome), rejected };
    });
  }

  /** A reconcile that a read or another write needs. Whatever it commits, that request has written nothing. */
  runAside(options: Pick<ReconcileOptions, 'log' | 'forReader'>): Promise<ReconcileResult> {
    return this.run(options).catch(notOurWrite);
  }

  async #settledNewest(): Promise<Snapshot> {
    const snapshot = await this.#parts.tracker.sync();
    await this.#parts.settler.ensure(snapshot);
    return snapshot;
  }

  /** Logs each rejection once, not at every reconcile. */
  #remember(faults: readonly Fault[], log: Log): void {
    for (const { area, problem } of faults) {
      if (this.#rejected.get(area)?.message === problem.message) continue;
      log(
        'warn',
        `The stored area ${quote(area)} was not taken in (${problem.code}). POST /reconcile?dryRun=true says why.`,
      );
    }
    this.#rejected = new Map(faults.map(({ area, problem }) => [area, problem]));
  }
}

function removal(name: string): Edit {
  return { name, area: undefined, found: true };
}

function wasAccident(count: number): Problem {
  const areas = count === 1 ? '1 area is' : `${count} areas are`;
  return new Problem(
    'area_in_use',
    `${areas} missing from storage. That is taken for an accident: they are still served, and a reconcile restores them. To remove them, apply their removal, or delete them and then call POST /reconcile?allowRemovals=true.`,
  );
}

function notOurWrite(error: unknown): never {
  if (!isProblem(error, 'storage_unavailable') || error.fields.written === undefined) throw error;
  throw unavailable('an edit that was found in it could not be taken in. Try again, or see the log.', error.cause);
}
