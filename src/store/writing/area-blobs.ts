/**
 * Reads and writes the area blobs.
 *
 * Each write is conditional on the blob that it replaces, so a paused instance cannot overwrite a newer one. It can
 * still create a blob for an area that was since removed. Readers never see such a leftover, because they go by the
 * index. Its writer sweeps it away on finding that the mark has moved, and failing that, a reconcile does.
 */
import pMap from 'p-map';
import { type Area, areasByName, blobOf } from '../../areas/area.js';
import { mapPaced } from '../../base/pause.js';
import { isProblem } from '../../base/problem.js';
import { type BlobInfo, type BlobWrite, digestOf, PARALLEL_CALLS, type Provider } from '../../providers/provider.js';
import type { Clock } from '../clock.js';
import { inRounds, MAX_ROUNDS } from '../failures.js';
import type { Documents } from '../journal/documents.js';
import type { Snapshot } from '../journal/snapshot.js';
import { pacer } from '../pace.js';

/** Past this many blobs, a listing is cheaper than a read each. */
const FEW = 64;
/** A failure is a scattered one, and no outage, if another blob was written this shortly before it. */
const SIGN_OF_LIFE_MS = 1000;

/** A blob to write, or with no `area` to delete, over the version `replaces`. */
export interface Wanted {
  name: string;
  area: Area | undefined;
  replaces: string | undefined;
}

/** The revision at which this store wrote the blob, if it did and nobody has changed it. */
export function writtenAt(blob: BlobInfo, snapshot: Snapshot): number | undefined {
  const { stamp } = blob;
  return stamp?.store === snapshot.store && stamp.digest === blob.digest ? stamp.revision : undefined;
}

export function isLeftover(blob: BlobInfo, snapshot: Snapshot): boolean {
  const slot = snapshot.slot(blob.name);
  return slot !== undefined && 'removed' in slot && (writtenAt(blob, snapshot) ?? slot.revision) < slot.revision;
}

/** True if the blob, or the lack of one, is what a settled snapshot expects. */
export function agrees(name: string, blob: BlobInfo | undefined, snapshot: Snapshot): boolean {
  const row = snapshot.row(name);
  return row ? blob?.digest === row.digest : !blob || isLeftover(blob, snapshot);
}

export function byAreaName(blobs: readonly (BlobInfo | undefined)[]): Map<string, BlobInfo> {
  return new Map(blobs.flatMap((blob) => (blob && !blob.stray ? [[blob.name, blob]] : [])));
}

export class AreaBlobs {
  readonly #provider: Provider;
  readonly #documents: Documents;
  readonly #clock: Clock;
  /** How many blobs to write before progress is recorded. A local provider writes any number at once. */
  readonly batchSize: number;

  constructor(provider: Provider, documents: Documents, clock: Clock) {
    this.#provider = provider;
    this.#documents = documents;
    this.#clock = clock;
    this.batchSize = provider.local ? Number.MAX_SAFE_INTEGER : 2 * FEW;
  }

  async list(): Promise<Map<string, BlobInfo>> {
    return byAreaName(await this.#provider.areas.list());
  }

  async inspect(names: readonly string[]): Promise<Map<string, BlobInfo>> {
    if (names.length > FEW) return this.list();
    return byAreaName(await pMap(names, (name) => this.#provider.areas.read(name), { concurrency: PARALLEL_CALLS }));
  }

  /** Writes blobs of this snapshot's revision. `onMissing` is called before one is written that has vanished. */
  async write(wanted: readonly Wanted[], snapshot: Snapshot, onMissing?: () => Promise<void>): Promise<void> {
    const { revision } = snapshot;
    let left = wanted;
    if (left.length === 0) return;
    await inRounds(async () => {
      const conflicts = await this.#attempt(left, snapshot);
      const found = await this.inspect(conflicts.map(({ name }) => name));
      if (conflicts.some(({ name, area }) => area && !found.has(name))) await onMissing?.();
      // A blob of this revision or a later one is right as it is, and an outside edit is for a reconcile to judge.
      left = conflicts.flatMap(({ name, area }) => {
        const blob = found.get(name);
        const behind = blob ? (writtenAt(blob, snapshot) ?? revision) < revision : area !== undefined;
        return behind ? [{ name, area, replaces: blob?.version }] : [];
      });
      return left.length === 0;
    });
  }

  /** Puts back what the snapshot has for these blobs, without a revision. One with no version is a missing blob. */
  async mend(snapshot: Snapshot, blobs: readonly { name: string; version?: string }[]): Promise<void> {
    for (let at = 0; at < blobs.length; at += this.batchSize) {
      const batch = blobs.slice(at, at + this.batchSize);
      const areas = areasByName(await this.#documents.load(snapshot.rowsOf(batch.map(({ name }) => name)), true));
      const wanted = batch.map(({ name, version }) => ({ name, area: areas.get(name), replaces: version }));
      await this.#attempt(wanted, snapshot);
    }
  }

  /** Gives those whose condition failed. One that meets a scattered failure is tried again after the others. */
  async #attempt(wanted: readonly Wanted[], snapshot: Snapshot): Promise<Wanted[]> {
    const conflicts = new Set<string>();
    let groups = this.#provider.local ? [wanted] : wanted.map((one) => [one]);
    let aliveAt = Number.NEGATIVE_INFINITY;
    const pause = pacer(this.#clock);
    for (let round = 1; groups.length > 0; round++) {
      const failed: typeof groups = [];
      const write = async (group: readonly Wanted[]): Promise<void> => {
        try {
          const writes = await mapPaced(group, pause, (one) => blobWrite(one, snapshot));
          for (const name of await this.#provider.areas.write(writes, snapshot.revision)) conflicts.add(name);
          aliveAt = this.#clock.now();
        } catch (error) {
          const scattered = isProblem(error, 'storage_unavailable') && this.#clock.now() - aliveAt < SIGN_OF_LIFE_MS;
          if (!scattered || round === MAX_ROUNDS) throw error;
          failed.push(group);
        }
      };
      await pMap(groups, write, { concurrency: PARALLEL_CALLS });
      groups = failed;
    }
    return wanted.filter(({ name }) => conflicts.has(name));
  }
}

function blobWrite({ name, area, replaces }: Wanted, snapshot: Snapshot): BlobWrite {
  const bytes = area && blobOf(area);
  const revision = snapshot.slot(name)?.revision ?? snapshot.revision;
  return {
    name,
    replaces,
    content: bytes && { bytes, stamp: { store: snapshot.store, revision, digest: digestOf(bytes) } },
  };
}
