/**
 * Knows the newest revision that this instance has seen, and how long ago that was true.
 *
 * Requests drive every check, since a Function App promises no work between them. When a check fails or is slow,
 * reads go on from the last snapshot, marked stale, and at most one of them at a time waits briefly on a new attempt.
 * An entry in a newer release's format is treated alike, so that an instance can serve until it is replaced.
 */
import { isProblem, Problem } from '../../base/problem.js';
import { unavailable } from '../../providers/provider.js';
import type { Log } from '../caller.js';
import { type Clock, waitAtMost } from '../clock.js';
import type { Journal } from '../journal/journal.js';
import type { Lineage } from '../journal/lineage.js';
import { Snapshot } from '../journal/snapshot.js';
import { Waiters } from './waiters.js';

const PATIENCE_MS = 1500;
const OUTAGE_PATIENCE_MS = 250;
/** The least time between checks that no reader asked for, and between attempts in an outage. */
const MIN_INTERVAL_MS = 100;
/** Reading entries one by one keeps the cache warm. Past this many, one listing finds the newest. */
const MAX_STEPS = 16;
/** "No news" is also what a journal says that has been put back to an older state, so now and then that is ruled out. */
const CONFIRM_MS = 10_000;

export interface View {
  snapshot: Snapshot;
  /** In an outage, the age of the last successful check. */
  staleSeconds?: number;
}

interface Check {
  startedAt: number;
  done: Promise<void>;
  running: boolean;
}

export interface TrackerOptions {
  journal: Journal;
  lineage: Lineage;
  clock: Clock;
  maxStaleMs: number;
  /** The last step of a reader's check. It may write. */
  takeInEdits(log: Log): Promise<void>;
  /** Drops all that is cached. */
  forget(): void;
}

export class Tracker {
  readonly #options: TrackerOptions;
  readonly #waiters: Waiters;
  #view: View = { snapshot: Snapshot.empty };
  /** When the last successful check began. */
  #checkedAt = Number.NEGATIVE_INFINITY;
  #check: Check | undefined;
  /** When this instance first learnt what the store holds. */
  #openedAt: number | undefined;
  #confirmedAt = Number.NEGATIVE_INFINITY;
  #down: 'outage' | 'journal' | 'format' | undefined;
  #newerFormat: Problem | undefined;
  #cancelPoll: (() => void) | undefined;

  constructor(options: TrackerOptions) {
    this.#options = options;
    this.#waiters = new Waiters(options.clock, () => this.#stopPolling());
  }

  get snapshot(): Snapshot {
    return this.#view.snapshot;
  }

  get opened(): boolean {
    return this.#openedAt !== undefined;
  }

  /** Why this instance cannot follow the journal, if it cannot. */
  get problem(): Problem | undefined {
    return this.#options.lineage.problem ?? this.#newerFormat;
  }

  /** The view, if it needs no check. */
  fresh(): View | undefined {
    const { clock, maxStaleMs, lineage } = this.#options;
    return clock.now() - this.#checkedAt < maxStaleMs && lineage.intact ? this.#view : undefined;
  }

  async view(log: Log, minRevision = 0): Promise<View> {
    const { clock, maxStaleMs, lineage } = this.#options;
    const since = clock.now() - maxStaleMs;
    if (this.snapshot.revision < minRevision) await this.#reach(minRevision, log);
    if (!this.opened) {
      await this.#join(log).done.catch((error: unknown) => {
        if (!this.opened || !leavesStale(error)) throw error;
      });
    }
    if (this.#checkedAt > since && lineage.intact) return this.#view;

    const check = this.#down ? this.#retry(log) : this.#join(log, since);
    if (check) await this.#waitFor(check);
    if (check && this.#checkedAt >= check.startedAt && lineage.intact) return this.#view;
    this.#goDown(log, 'Storage is slow to answer.');
    const age = clock.now() - Math.max(this.#checkedAt, this.#openedAt ?? 0);
    return { snapshot: this.snapshot, staleSeconds: Math.max(1, Math.round(age / 1000)) };
  }

  /** Throws unless the journal still has the newest revision that this instance knows. */
  async confirm(): Promise<void> {
    const startedAt = this.#options.clock.now();
    await this.#options.lineage.confirm();
    this.#confirmedAt = startedAt;
  }

  /** Catches up with every write that was committed before this call. It reads up to `maxSteps` entries in turn. */
  async sync(maxSteps = MAX_STEPS): Promise<Snapshot> {
    const { journal, lineage } = this.#options;
    if (!lineage.intact) await this.confirm();
    const steps = this.opened || this.snapshot.revision > 0 ? maxSteps : 0;
    for (let step = 0; step < steps; step++) {
      const next = await journal.next(this.snapshot);
      if (!next) return this.snapshot;
      this.advance(next);
    }
    this.advance(await journal.newest(this.snapshot));
    return this.snapshot;
  }

  advance(snapshot: Snapshot): void {
    const before = this.snapshot;
    if (snapshot.revision <= before.revision) return;
    if (snapshot.erasedAt !== before.erasedAt) this.#options.forget();
    this.#view = { snapshot };
    this.#options.lineage.last = snapshot;
    this.#confirmedAt = this.#options.clock.now();
    this.#waiters.wakeFor(before, snapshot);
  }

  /** Resolves when one of these areas may differ from what it is in `seen`, or after `ms`. All share one check. */
  async waitForChange(
    seen: Snapshot,
    areas: readonly string[],
    ms: number,
    log: Log,
    signal?: AbortSignal,
  ): Promise<void> {
    if (this.snapshot.revision > seen.revision || signal?.aborted) return;
    if (!this.#cancelPoll) this.#poll(log);
    await this.#waiters.wait(areas, ms, signal);
  }

  /** Wakes all who wait. */
  release(): void {
    this.#waiters.wakeAll();
  }

  #poll(log: Log): void {
    const { clock, maxStaleMs } = this.#options;
    const due = (): number => (this.#check?.startedAt ?? 0) + Math.max(maxStaleMs, MIN_INTERVAL_MS) - clock.now();
    this.#cancelPoll = clock.after(Math.max(1, due()), () => {
      if (due() <= 0) this.#start(log);
      this.#poll(log);
    });
  }

  #stopPolling(): void {
    this.#cancelPoll?.();
    this.#cancelPoll = undefined;
  }

  async #reach(revision: number, log: Log): Promise<void> {
    try {
      // A check under way may bring the revision. Only one that starts now can show that it does not exist.
      if (this.#check?.running) await this.#check.done;
      if (this.snapshot.revision < revision) await (this.#newerFormat ? this.#retry(log) : this.#start(log))?.done;
    } catch (error) {
      if (!this.#newerFormat || !isProblem(error, 'unsupported_format')) throw error;
    }
    if (this.snapshot.revision >= revision) return;
    // The client had that revision from an upgraded instance, and its next try may reach one.
    if (this.#newerFormat) throw unavailable(`this instance cannot go on. ${this.#newerFormat.message}`);
    const message = `The store has no revision ${revision}: its newest is ${this.snapshot.revision}.`;
    throw new Problem('revision_ahead', message, { revision: this.snapshot.revision });
  }

  /** A check that has brought a revision is talking to storage, so it gets the full wait even after an outage. */
  async #waitFor(check: Check): Promise<void> {
    const { clock } = this.#options;
    const { revision } = this.snapshot;
    const waitUntil = (ms: number): Promise<void> => waitAtMost(clock, check.startedAt + ms - clock.now(), check.done);
    try {
      if (this.#down) {
        await waitUntil(OUTAGE_PATIENCE_MS);
        if (this.snapshot.revision === revision) return;
      }
      await waitUntil(PATIENCE_MS);
    } catch (error) {
      if (!leavesStale(error) && !isProblem(error, 'contention')) throw error;
    }
  }

  /** The check under way if it began after `since`, or else a new one. */
  #join(log: Log, since = Number.NEGATIVE_INFINITY): Check {
    return this.#check?.running && this.#check.startedAt > since ? this.#check : this.#start(log);
  }

  #retry(log: Log): Check | undefined {
    const { clock, maxStaleMs } = this.#options;
    const due = clock.now() - (this.#check?.startedAt ?? 0) >= Math.max(maxStaleMs, MIN_INTERVAL_MS);
    return due && !this.#check?.running ? this.#start(log) : undefined;
  }

  #start(log: Log): Check {
    const { clock, lineage, takeInEdits } = this.#options;
    const startedAt = clock.now();
    const inDoubt =
      lineage.intact && ((this.#down && this.#down !== 'format') || startedAt - this.#confirmedAt >= CONFIRM_MS);
    const run = async (): Promise<void> => {
      try {
        await Promise.all([this.sync(), inDoubt && this.confirm()]);
        // What the journal has can be served even if an edit cannot be taken in, as on a full disk.
        await takeInEdits(log).finally(() => {
          if (this.snapshot.revision > 0) this.#openedAt ??= startedAt;
        });
        this.#openedAt ??= startedAt;
        this.#checkedAt = Math.max(this.#checkedAt, startedAt);
        if (this.#down) log('info', 'Storage answers again.');
        this.#down = this.#newerFormat = undefined;
      } catch (error) {
        const superseded = this.#checkedAt > startedAt;
        if (this.opened && !superseded && leavesStale(error)) {
          if (error.code === 'unsupported_format') this.#newerFormat = error;
          this.#goDown(log, error.message);
        }
        throw error;
      } finally {
        check.running = false;
      }
    };
    const check: Check = { startedAt, running: true, done: run() };
    // Nobody may be waiting any more when it fails.
    check.done.catch(() => {});
    this.#check = check;
    return check;
  }

  #goDown(log: Log, reason: string): void {
    const { problem } = this;
    const down = !problem ? 'outage' : problem === this.#newerFormat ? 'format' : 'journal';
    const serving = `Reads are served from revision ${this.snapshot.revision}, marked stale.`;
    if (this.#down !== down) log(problem ? 'error' : 'warn', `${problem?.message ?? reason} ${serving}`);
    this.#down = down;
  }
}

function leavesStale(error: unknown): error is Problem {
  return isProblem(error, 'storage_unavailable') || isProblem(error, 'unsupported_format');
}

/** In an outage, what this instance does not know of may well exist. */
export function unknownWhileStale(what: string): Problem {
  return unavailable(`this instance cannot tell whether ${what} exists. Try again.`);
}
