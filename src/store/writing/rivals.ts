/**
 * How instances that write at the same time take turns, with no lease.
 *
 * A write that has lost takes three round trips to try again, and the winner's next write takes four, so the loser soon
 * overtakes. The instance that was overtaken then stands aside for a few revisions. A write that is too slow to overtake
 * knocks, and the winner leaves it a gap.
 */
import { Problem } from '../../base/problem.js';
import { type Clock, sleep } from '../clock.js';
import type { Tracker } from '../reading/tracker.js';
import type { Marker } from './marker.js';

/** How long a write keeps trying while others win. */
const CONTENTION_MS = 25_000;
const MAX_ATTEMPTS = 200;
/** A write knocks after this many attempts, or after three if they have taken this long. */
const [KNOCK_AFTER_ATTEMPTS, KNOCK_AFTER_MS] = [8, 1000];
/** Fewer would have more instances competing at once, and more would make a write wait longer. */
const ASIDE_REVISIONS = 16;
const MAX_ASIDE_MS = 2000;
const MAX_FIRST_GAP_MS = 500;
/** This and one call's timeout fit in the 10 s within which an outage is reported. */
const MAX_GAP_MS = 5000;

/** Thrown by an attempt whose snapshot has turned out not to be the newest. Nothing of it is stored. */
export class StartOver extends Error {}

export class Rivals {
  readonly #clock: Clock;
  readonly #marker: Marker;
  readonly #tracker: Tracker;
  #gapEndsAt = 0;
  /** The length of the last gap, until some other instance commits. */
  #unusedGapMs = 0;
  #lastCommit = 0;
  /** When this instance last settled a revision of its own, and how long that took from its commit. */
  #last = { settledAt: Number.NEGATIVE_INFINITY, commitMs: 0 };

  constructor(clock: Clock, marker: Marker, tracker: Tracker) {
    this.#clock = clock;
    this.#marker = marker;
    this.#tracker = tracker;
  }

  /** Repeats `attempt` for as long as it throws `StartOver`. `isBehind` says that it had better catch up first. */
  async compete<T>(attempt: (isBehind: boolean) => Promise<T>): Promise<T> {
    const clock = this.#clock;
    let since = clock.now();
    const deadline = since + CONTENTION_MS;
    const hadTheFloor = since - this.#last.settledAt < this.#last.commitMs / 2;
    for (let count = 0; count < MAX_ATTEMPTS && (count < 3 || clock.now() < deadline); count++) {
      const standsAside = count === 1 && hadTheFloor;
      if (standsAside) {
        await this.#standAside();
        since = clock.now();
      }
      const knocks = count >= KNOCK_AFTER_ATTEMPTS || (count >= 3 && clock.now() - since > KNOCK_AFTER_MS);
      if (knocks) {
        await this.#marker.knock();
        await sleep(clock, clock.random() * Math.min(5 * count, 50));
      }
      try {
        return await attempt(knocks || (count === 1 && !standsAside));
      } catch (error) {
        if (!(error instanceof StartOver)) throw error;
      }
    }
    throw new Problem('contention', 'Other instances kept writing first, and this write was not made. Try again.');
  }

  /** Watches the mark until the others have had their turn, or have stopped writing. */
  async #standAside(): Promise<void> {
    const clock = this.#clock;
    let [before, { revision }] = [-1, this.#tracker.snapshot];
    const [last, end] = [revision + ASIDE_REVISIONS, clock.now() + MAX_ASIDE_MS];
    while (before < revision && revision < last && clock.now() < end) {
      await sleep(clock, Math.min((2 + 2 * clock.random()) * this.#last.commitMs, MAX_FIRST_GAP_MS));
      [before, revision] = [revision, (await this.#marker.read()).revision];
    }
    await this.#tracker.sync(0);
  }

  /** `wasKnocked` says that another instance touched the mark meanwhile. */
  settled(commitMs: number, wasKnocked: boolean): void {
    this.#last = { settledAt: this.#clock.now(), commitMs };
    if (wasKnocked) this.#leaveGap(commitMs);
  }

  committed(revision: number): void {
    if (revision !== this.#lastCommit + 1) this.#unusedGapMs = 0;
    this.#lastCommit = revision;
  }

  /**
   * Leaves a gap for another instance, which needs about three times as many calls as one that is up to date. If it
   * knocks again without having used the last gap, its write is slow to plan, and the gap grows until it fits.
   */
  #leaveGap(commitMs: number): void {
    const now = this.#clock.now();
    const tooShort = now - this.#gapEndsAt < CONTENTION_MS ? this.#unusedGapMs : 0;
    this.#unusedGapMs = Math.min(Math.max(Math.min(4 * commitMs, MAX_FIRST_GAP_MS), 4 * tooShort), MAX_GAP_MS);
    this.#gapEndsAt = now + this.#unusedGapMs;
  }

  async waitOutGap(): Promise<void> {
    const left = this.#gapEndsAt - this.#clock.now();
    if (left > 0) await sleep(this.#clock, left);
  }
}
