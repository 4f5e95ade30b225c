/**
 * One caller's write, from its intent to its blobs. docs/architecture.md gives the four steps and defines the words.
 *
 * A step that finds the store to have moved on throws `StartOver`. The write then catches up and is planned again, so
 * no entry ever follows a revision that its plan did not see.
 */
import type { ApplyResult } from '../../api/types.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { type BlobInfo, unavailable } from '../../providers/provider.js';
import type { Caller, Log, Rights } from '../caller.js';
import { outcomeUnknown } from '../failures.js';
import type { Draft } from '../journal/entry.js';
import { lastWritesOf } from '../journal/last-writes.js';
import type { Snapshot } from '../journal/snapshot.js';
import type { Parts } from '../parts.js';
import { requirePlan } from '../planning/expected.js';
import { type Edit, type Intent, makesRevision, type Planned, plan, refusal } from '../planning/plan.js';
import { agrees } from './area-blobs.js';
import { commitEntry, planContext, resultOf, settleEntry } from './commit.js';
import { missingFrom } from './repairs.js';
import { StartOver } from './rivals.js';

export interface WriteOptions {
  message?: string | undefined;
  dryRun?: boolean | undefined;
  /** Whether the result should list the affected areas. A dry run's always does. */
  report?: boolean | undefined;
  /** The digest that the report must have. */
  expectPlan?: string | undefined;
}

export interface Written {
  result: ApplyResult;
  snapshot: Snapshot;
  planned: Planned;
}

/** What a write needs of the reconciler, when it meets a blob that somebody has edited. */
interface Reconciler {
  runAside(options: { log: Log }): Promise<unknown>;
  isRejected(name: string): boolean;
  broken(name: string, rights: Rights): Error | undefined;
  forget(name: string): void;
}

interface Found {
  blobs: Map<string, BlobInfo>;
  /** Many blobs are missing, which new areas could hide. */
  vanished: boolean;
  /** The edits whose blobs are not as the snapshot has them. */
  edited: Edit[];
}

interface Checked {
  /** Each with the version of the blob that it replaces. */
  drafts: Draft[];
  /** Outside edits that no reconcile could take in, and that this write replaces. */
  broken: BlobInfo[];
}

export class Write {
  readonly #parts: Parts;
  readonly #reconciler: Reconciler;
  readonly #intent: Intent;
  readonly #caller: Caller;
  readonly #options: WriteOptions;
  #reconciled = false;

  constructor(parts: Parts, reconciler: Reconciler, intent: Intent, caller: Caller, options: WriteOptions) {
    this.#parts = parts;
    this.#reconciler = reconciler;
    this.#intent = intent;
    this.#caller = caller;
    this.#options = options;
  }

  async run(): Promise<Written> {
    const { journal, tracker, rivals, writes, dryRuns } = this.#parts;
    if (this.#options.dryRun) {
      await tracker.sync();
      const planned = await dryRuns.ifRoom(() => this.#plan(tracker.snapshot));
      const { snapshot, drafts } = planned;
      const slots = drafts.flatMap(({ change }) => snapshot.slot(change.area) ?? []);
      const lastWritten = await lastWritesOf(journal, slots, this.#caller.rights, LIMITS.revisionsInPlan);
      return {
        result: { ...resultOf(planned, snapshot), ...(slots.length > 0 && { lastWritten }) },
        snapshot,
        planned,
      };
    }
    return writes.ifRoom(async () => {
      await rivals.waitOutGap();
      return rivals.compete((isBehind) => this.#attempt(isBehind));
    });
  }

  async #attempt(isBehind: boolean): Promise<Written> {
    const [parts, caller] = [this.#parts, this.#caller];
    // 1. Plan.
    const planned = isBehind ? await this.#plan(await parts.tracker.sync()) : await this.#planWithoutCatchingUp();
    // 2. Check storage.
    const { drafts, broken } = await this.#check(planned);
    let { snapshot } = planned;
    if (makesRevision(planned)) {
      // 3. Commit.
      const committed = await commitEntry(parts, snapshot, { ...planned, drafts }, caller, this.#options.message ?? '');
      // 4. Settle.
      await settleEntry(parts, committed, caller.log);
      snapshot = committed.snapshot;
    }
    await this.#replaceBroken(broken, planned.snapshot, snapshot);
    return { result: resultOf(planned, snapshot), snapshot, planned };
  }

  async #plan(snapshot: Snapshot): Promise<Planned> {
    const { dryRun, report, expectPlan } = this.#options;
    const edits = await this.#intent(snapshot);
    const planned = await plan(
      planContext(this.#parts, snapshot, this.#caller.rights, Boolean(dryRun || report)),
      edits,
    );
    const problem = refusal(planned.faults);
    if (problem) throw problem;
    requirePlan(expectPlan, planned.report);
    return { ...planned, snapshot, edits };
  }

  /**
   * Saves a call: if the snapshot is behind, the commit fails. But a refusal, or "nothing to do", meets no such test,
   * so it stands only once the snapshot is known to be as new as the request.
   */
  async #planWithoutCatchingUp(): Promise<Planned> {
    const { snapshot } = this.#parts.tracker;
    const planned = await this.#plan(snapshot).catch(async (error: unknown) => {
      if (error instanceof Problem && error.status < 500) await this.#requireNewest(snapshot);
      throw error;
    });
    if (planned.drafts.length === 0) await this.#requireNewest(snapshot);
    return planned;
  }

  /** The last revision is settled, the journal is still this instance's, and no outside edit would be lost. */
  async #check(planned: Planned): Promise<Checked> {
    const { settler, marker } = this.#parts;
    const { snapshot, drafts } = planned;
    // Both at once saves a round trip. But a blob that is amiss may then be only one that was still to be written.
    const wasSettled = settler.knowsSettled(snapshot);
    let [isSettled, found] = await Promise.all([settler.isSettled(snapshot), this.#look(planned)]);
    if (!wasSettled && marker.seen.revision > snapshot.revision) await this.#requireNewest(snapshot);
    if (!isSettled || (!wasSettled && (found.vanished || found.edited.length > 0))) {
      await settler.ensure(snapshot);
      found = await this.#look(planned);
    }
    const { blobs, vanished, edited } = found;
    if (!this.#reconciled && (vanished || edited.length > 0)) {
      await this.#requireNewest(snapshot);
      // An outside edit goes into the history first, so that it is neither lost nor later taken for the newer one.
      await this.#reconciler.runAside({ log: this.#caller.log });
      this.#reconciled = true;
      throw new StartOver();
    }
    const broken = edited.filter(({ name }) => this.#reconciler.isRejected(name));
    const spared = broken.find(({ cautious }) => cautious);
    if (spared) throw this.#reconciler.broken(spared.name, this.#caller.rights);
    return {
      drafts: drafts.map((draft) => overBlob(draft, blobs.get(draft.change.area))),
      broken: broken.flatMap(({ name }) => blobs.get(name) ?? []),
    };
  }

  async #look({ snapshot, edits, drafts }: Planned): Promise<Found> {
    const { tracker, blobs: areaBlobs, repairs } = this.#parts;
    const listsAll = drafts.some(({ change }) => change.action === 'create') && repairs.couldHide(snapshot);
    const looking = listsAll ? areaBlobs.list() : areaBlobs.inspect(edits.map(({ name }) => name));
    const [blobs] = await Promise.all([looking, tracker.confirm()]);
    const vanished = listsAll && repairs.isAccident(missingFrom(blobs, snapshot).length, snapshot.rows().length);
    return { blobs, vanished, edited: edits.filter(({ name }) => !agrees(name, blobs.get(name), snapshot)) };
  }

  /** Restating what the journal already has makes no revision, but it does replace a broken blob. */
  async #replaceBroken(broken: readonly BlobInfo[], before: Snapshot, after: Snapshot): Promise<void> {
    const restated = broken.filter(({ name }) => after.slot(name)?.revision === before.slot(name)?.revision);
    await this.#parts.blobs.mend(after, restated).catch(outcomeUnknown);
    for (const { name } of broken) this.#reconciler.forget(name);
  }

  async #requireNewest(snapshot: Snapshot): Promise<void> {
    if ((await this.#parts.tracker.sync()).revision > snapshot.revision) throw new StartOver();
  }
}

function overBlob(draft: Draft, blob: BlobInfo | undefined): Draft {
  // Committed, this entry could not be settled, and it would hold up every later write.
  if (blob?.leased) throw unavailable(`the blob of ${blob.name} is leased. Release or break the lease.`);
  return { ...draft, change: { ...draft.change, replaces: blob?.version } };
}
