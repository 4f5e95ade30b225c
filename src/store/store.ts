import type { EraseResult } from '../api/erase.js';
import type { ReconcileResult } from '../api/types.js';
import type { MergeMode } from '../areas/merge.js';
import { isProblem, Problem } from '../base/problem.js';
import type { Caller, Log } from './caller.js';
import type { Clock } from './clock.js';
import { type ReconcileOptions, Reconciler } from './edits/reconcile.js';
import { Uploads } from './edits/uploads.js';
import type { EraseOptions } from './erasing/erase.js';
import type { Documents } from './journal/documents.js';
import type { Journal } from './journal/journal.js';
import type { Snapshot } from './journal/snapshot.js';
import { assemble, type Parts, type StoreOptions } from './parts.js';
import type { Intent } from './planning/plan.js';
import type { Resolver } from './reading/resolver.js';
import type { Tracker, View } from './reading/tracker.js';
import { Write, type WriteOptions, type Written } from './writing/commit-path.js';

export type { StoreOptions };

/** One instance's way to the areas: its warm cache and its commit path. */
export class Store {
  readonly mode: MergeMode;
  readonly clock: Clock;
  readonly documents: Documents;
  readonly journal: Journal;
  readonly resolver: Resolver;
  readonly tracker: Tracker;
  readonly uploads: Uploads;
  readonly #parts: Parts;
  readonly #reconciler: Reconciler;

  constructor(options: StoreOptions) {
    const parts = assemble(options, (log) => this.uploads.takeIn(log));
    this.mode = parts.mode;
    this.clock = parts.clock;
    this.documents = parts.documents;
    this.journal = parts.journal;
    this.resolver = parts.resolver;
    this.tracker = parts.tracker;
    this.#parts = parts;
    this.#reconciler = new Reconciler(parts);
    this.uploads = new Uploads(parts, this.#reconciler);
  }

  /** What is wrong, while the journal is not the one that this instance has been reading, or is in a newer format. */
  get journalProblem(): Problem | undefined {
    return this.tracker.problem;
  }

  /** The store now, or as it was at `revision`. */
  async view(
    log: Log,
    { revision, minRevision = 0 }: { revision?: number | undefined; minRevision?: number | undefined } = {},
  ): Promise<View> {
    if (revision === undefined) return this.tracker.view(log, minRevision);
    // The past changes too, when a text is erased, so this needs a check like any other read.
    const { staleSeconds } = await this.tracker.view(log, revision).catch((error: unknown): Partial<View> => {
      if (!isProblem(error, 'revision_ahead')) throw error;
      return {};
    });
    return { snapshot: await this.at(revision, this.tracker.snapshot), staleSeconds };
  }

  async at(revision: number, newest: Snapshot): Promise<Snapshot> {
    if (revision <= newest.revision) return this.#parts.journal.at(revision, newest);
    throw new Problem('revision_not_found', `There is no revision ${revision}: the newest is ${newest.revision}.`);
  }

  /** For work that goes through much of the store. Each holds a good deal in memory, so they take turns. */
  scan<T>(work: () => Promise<T>): Promise<T> {
    return this.#parts.scans.ifRoom(work);
  }

  /** Lets a write read a long way back before it takes its turn, where others would wait. Refusals are left to that. */
  async readAhead(log: Log, work: (newest: Snapshot) => Promise<unknown>): Promise<void> {
    await work((await this.tracker.view(log)).snapshot).catch((error: unknown) => {
      if (!(error instanceof Problem) || error.status >= 500) throw error;
    });
  }

  async write(intent: Intent, caller: Caller, options: WriteOptions = {}): Promise<Written> {
    if (!this.tracker.opened || this.#parts.provider.local) await this.tracker.view(caller.log);
    const run = (): Promise<Written> => new Write(this.#parts, this.#reconciler, intent, caller, options).run();
    return run().catch(async (error: unknown) => {
      // What the write misses may be a blob that somebody has uploaded.
      const name = missingName(error);
      if (name === undefined || !(await this.uploads.lookFor(name, caller.log, true))) throw error;
      return run().catch((error: unknown) => {
        throw (isProblem(error, 'area_not_found') && this.#reconciler.broken(name, caller.rights)) || error;
      });
    });
  }

  async erase(caller: Caller, options: EraseOptions): Promise<EraseResult> {
    const { Erasure } = await import('./erasing/erase.js');
    return this.#parts.erasures.ifRoom(() => new Erasure(this.#parts, this.#reconciler, caller, options).run());
  }

  reconcile(options: ReconcileOptions): Promise<ReconcileResult> {
    return this.#parts.writes.ifRoom(() => this.#reconciler.run(options));
  }

  /** Keeps whole-store reads cheap, however many revisions the present documents are spread over. */
  renewCheckpoint(): Promise<void> {
    return this.documents.renewCheckpoint(this.tracker.snapshot, () => this.tracker.sync());
  }

  /** True if storage holds a blob of this name that the last reconcile could not take in. */
  hasBrokenBlob(name: string): boolean {
    return this.#reconciler.isRejected(name);
  }
}

function missingName(error: unknown): string | undefined {
  if (!(error instanceof Problem)) return undefined;
  const name = error.code === 'area_not_found' ? error.fields.area : error.fields.parent;
  return typeof name === 'string' ? name : undefined;
}
