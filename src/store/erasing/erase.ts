/**
 * Erases a text from history: it overwrites the entries that hold it, and then commits a revision that makes every
 * instance drop its cache.
 *
 * An entry is overwritten only once some later revision is known in which no area holds the text. A row never comes to
 * point at an older document, so no present value can be harmed, whatever is written meanwhile. Nothing records the
 * text, so after a failure it is all simply done again.
 */
import pMap from 'p-map';
import type { EraseResult } from '../../api/erase.js';
import { withAdvice } from '../../api/erase-advice.js';
import type { JsonObject } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import { eachPaced } from '../../base/pause.js';
import { Problem } from '../../base/problem.js';
import { type AreaBlob, PARALLEL_CALLS } from '../../providers/provider.js';
import type { Caller } from '../caller.js';
import type { Reconciler } from '../edits/reconcile.js';
import { inRounds } from '../failures.js';
import { FIRST_READ_BYTES } from '../journal/journal.js';
import type { Snapshot } from '../journal/snapshot.js';
import { pacer } from '../pace.js';
import type { Parts } from '../parts.js';
import { requireRevision } from '../planning/expected.js';
import { commitEntry, settleEntry } from '../writing/commit.js';
import { assembledIn } from './assembled.js';
import { Blot } from './blot.js';

/** Well within what a host allows a request. The caller goes on with `from`. */
const CALL_MS = 20_000;
const BATCH_ENTRIES = 64;

export interface EraseOptions {
  text: string;
  /** The first revision that an earlier call has not been through. */
  from: number;
  message: string;
  dryRun: boolean;
  expectRevision: number | undefined;
}

export class Erasure {
  readonly #parts: Parts;
  readonly #reconciler: Reconciler;
  readonly #caller: Caller;
  readonly #options: EraseOptions;
  readonly #blot: Blot;
  readonly #result: EraseResult = { revision: 0, count: 0, places: [] };
  #overwrote = false;
  /** No area held the text at this revision. */
  #unusedAt = 0;
  #next: number;

  constructor(parts: Parts, reconciler: Reconciler, caller: Caller, options: EraseOptions) {
    this.#parts = parts;
    this.#reconciler = reconciler;
    this.#caller = caller;
    this.#options = options;
    this.#blot = new Blot(options.text);
    this.#next = options.from;
  }

  async run(): Promise<EraseResult> {
    const { tracker, writes, clock } = this.#parts;
    const { dryRun, expectRevision } = this.#options;
    const { log, rights } = this.#caller;
    requireRevision(expectRevision, await tracker.sync());
    // That settles the last revision, and clears the areas container of leftovers.
    if (!dryRun) await writes.ifRoom(() => this.#reconciler.runAside({ log }));
    const { snapshot } = tracker;
    if (this.#next > snapshot.revision + 1) {
      throw new Problem('invalid_request', `"from" is past the newest revision, ${snapshot.revision}. Leave it out.`);
    }
    await this.#requireUnused(snapshot);
    await this.#requireUnusedInUploads(snapshot);
    if (!dryRun) log('info', `${rights.name} is erasing a text from history, from revision ${this.#next}.`);

    const deadline = clock.now() + CALL_MS;
    do await this.#goThrough(snapshot, Math.min(snapshot.revision, this.#next + BATCH_ENTRIES - 1), deadline);
    while (this.#next <= snapshot.revision && clock.now() < deadline);
    const isDone = this.#next > snapshot.revision;
    // Even with nothing found: an earlier call may have been cut short just before its revision.
    const commits = !dryRun && snapshot.revision > 0 && (isDone || this.#overwrote);
    const { revision } = commits ? await writes.inTurn(() => this.#commit(isDone)) : snapshot;
    return withAdvice({ ...this.#result, revision, ...(!isDone && { next: this.#next }) }, this.#options.from);
  }

  async #commit(isDone: boolean): Promise<Snapshot> {
    const parts = this.#parts;
    await parts.rivals.waitOutGap();
    return parts.rivals.compete(async () => {
      const snapshot = await parts.tracker.sync();
      await parts.settler.ensure(snapshot);
      if (isDone) {
        await this.#requireUnused(snapshot);
        await this.#goThrough(snapshot, snapshot.revision);
      }
      // It may hold past documents. One that is written from now on has those of `snapshot` or a later revision.
      await (await parts.documents.checkpoint())?.clear();
      await parts.tracker.confirm();
      const committed = await commitEntry(
        parts,
        snapshot,
        { drafts: [], erases: true },
        this.#caller,
        this.#options.message,
      );
      await settleEntry(parts, committed, this.#caller.log);
      return committed.snapshot;
    });
  }

  async #requireUnused(snapshot: Snapshot): Promise<void> {
    const { documents, clock } = this.#parts;
    const places: Place[] = [];
    const written = snapshot.rows().filter(({ revision }) => revision > this.#unusedAt);
    for await (const areas of documents.inBatches(written)) {
      await eachPaced(areas, pacer(clock), (area) => {
        for (const path of this.#blot.pathsIn(area as unknown as JsonObject)) places.push({ area: area.area, path });
      });
    }
    const names = written.map(({ name }) => name);
    for await (const place of assembledIn(this.#parts, this.#blot, snapshot, names, false)) {
      if (places.push({ ...place, assembled: true }) > LIMITS.areasInRefusal) break;
    }
    if (places.length > 0) throw stillInUse(places);
    this.#unusedAt = snapshot.revision;
  }

  /** A blob that somebody wrote can hold the text in a comment, or be one that no reconcile can take in. */
  async #requireUnusedInUploads(snapshot: Snapshot): Promise<void> {
    const { provider, blobs } = this.#parts;
    const mayHold = ({ bytes }: Pick<AreaBlob, 'bytes'>): boolean => !bytes || this.#blot.mayBeIn(bytes);
    const holds = async (name: string): Promise<Place[]> => {
      const blob = await provider.areas.read(name);
      if (!blob || !mayHold(blob)) return [];
      // In a key of an area that was taken in, it is no more in use than it is in a blob of ours.
      const [area] =
        blob.digest === snapshot.row(name)?.digest ? await this.#parts.documents.load(snapshot.rowsOf([name])) : [];
      return area && this.#blot.mayBeIn(Buffer.from(JSON.stringify(area))) ? [] : [{ area: name }];
    };
    const uploads = [...(await blobs.list()).values()].filter(
      ({ digest, stamp }) => !digest || digest !== stamp?.digest,
    );
    const isInJournal = (name: string, digest: string | undefined): boolean =>
      Boolean(provider.local) && digest === snapshot.row(name)?.digest;
    const names = uploads.filter(({ name, digest }) => !isInJournal(name, digest)).map(({ name }) => name);
    const places = (await pMap(names, holds, { concurrency: PARALLEL_CALLS })).flat();
    for await (const other of provider.areas.others?.() ?? []) if (mayHold(other)) places.push({ area: other.name });
    if (places.length > 0) throw stillInUse(places);
  }

  /** Small entries are looked at side by side. Those that need more are taken one at a time, since they can be huge. */
  async #goThrough(newest: Snapshot, last: number, deadline = Number.POSITIVE_INFINITY): Promise<void> {
    const { lineage, journal, clock } = this.#parts;
    // References came with format 2.
    const mayAssemble = newest.format > 1;
    const revisions = Array.from({ length: Math.max(0, last - this.#next + 1) }, (_, at) => this.#next + at);
    const needsMore = async (revision: number): Promise<boolean> => {
      const first = await lineage.read(revision, 0, FIRST_READ_BYTES);
      // Now, so that these calls are side by side too.
      if (mayAssemble && first && first.length < FIRST_READ_BYTES) await journal.header(revision);
      return first !== undefined && (first.length === FIRST_READ_BYTES || this.#blot.mayBeIn(first));
    };
    const needed = await pMap(revisions, needsMore, { concurrency: PARALLEL_CALLS });
    for (const [at, revision] of revisions.entries()) {
      if (needed[at]) await this.#overwrite(revision);
      const expanded = mayAssemble && (await this.#findAssembled(revision, newest));
      this.#next = revision + 1;
      // One small entry can reach thousands of areas.
      if (expanded && clock.now() >= deadline) return;
    }
  }

  /** False if there was nothing to expand. */
  async #findAssembled(revision: number, newest: Snapshot): Promise<boolean> {
    const { journal } = this.#parts;
    const found = this.#result.assembled ?? [];
    if (found.length === LIMITS.areasInRefusal) return false;
    const snapshot = await journal.at(revision, newest);
    if (![...snapshot.slots()].some((slot) => 'expands' in slot && slot.expands)) return false;
    const written = (await journal.header(revision)).changes.map(({ area }) => area);
    for await (const place of assembledIn(this.#parts, this.#blot, snapshot, written, true)) {
      if (found.some(({ area, path }) => area === place.area && path === place.path)) continue;
      this.#result.assembled = found;
      if (found.push({ revision, ...place }) === LIMITS.areasInRefusal) break;
    }
    return true;
  }

  async #overwrite(revision: number): Promise<void> {
    const { provider, clock } = this.#parts;
    const result = this.#result;
    await inRounds(async (round) => {
      const stored = await provider.journal.readWhole(revision);
      if (!stored || !this.#blot.mayBeIn(stored.bytes)) return;
      const { entry, places, remains } = await this.#blot.entry(revision, stored.bytes, pacer(clock));
      if (round === 0) {
        result.count += places.length;
        result.places.push(...places.slice(0, LIMITS.areasInRefusal - result.places.length));
        if (remains) result.remaining = [...(result.remaining ?? []), revision].slice(0, LIMITS.areasInRefusal);
      }
      if (!entry || this.#options.dryRun) return;
      this.#overwrote = true;
      return provider.journal.overwrite(revision, entry.bytes, entry.hint, stored.version);
    });
  }
}

/** With no `path`, it is somewhere in a blob or file as somebody wrote it. */
type Place = { area: string; path?: string; assembled?: boolean };

function stillInUse(places: readonly Place[]): Problem {
  const named = places.slice(0, 5).map(({ area, path, assembled }) => {
    if (!path) return `${area} as it was put into storage (or that is too large to tell)`;
    return `${area} at ${path}${assembled ? ' (where references put it together)' : ''}`;
  });
  if (places.length > named.length) named.push(`and ${places.length - named.length} more`);
  return new Problem(
    'still_in_use',
    `The text is still in ${named.join(', ')}. Take it out there first, and then erase it.`,
    {
      places: places.slice(0, LIMITS.areasInRefusal),
    },
  );
}
