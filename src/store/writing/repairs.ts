/**
 * Tells blobs that were deleted on purpose from blobs that vanished in an accident, and writes the latter again.
 *
 * Half-way through a repair, or once enough areas have been created, an accident looks like a few deletions. So the
 * mark records that a repair has begun, and no absence is a removal until somebody has seen every blob in place.
 */
import type { BlobInfo, Provider } from '../../providers/provider.js';
import { inRounds } from '../failures.js';
import type { Header } from '../journal/entry.js';
import type { Journal } from '../journal/journal.js';
import type { Snapshot } from '../journal/snapshot.js';
import type { AreaBlobs } from './area-blobs.js';
import type { MarkContent, Marker } from './marker.js';

/** The most areas that deleting their blobs removes without `allowRemovals`. */
const FEW_REMOVALS = 10;
/** A deletion may still be going on while its blobs are written again. */
/** Each lists every blob. */
const ROUNDS = 4;

interface Needs {
  provider: Provider;
  journal: Journal;
  blobs: AreaBlobs;
  marker: Marker;
}

export function missingFrom(blobs: ReadonlyMap<string, BlobInfo>, snapshot: Snapshot): string[] {
  return snapshot.rows().flatMap(({ name }) => (blobs.has(name) ? [] : [name]));
}

function isRepairing({ repairs = 0 }: MarkContent): boolean {
  return repairs % 2 === 1;
}

export class Repairs {
  readonly #parts: Needs;
  #sawBlankFile = false;

  constructor(parts: Needs) {
    this.#parts = parts;
  }

  /** Judges the listing that was just made, which lacks `missing` of `expected` blobs. */
  isAccident(missing: number, expected: number): boolean {
    if (missing === 0 || missing > FEW_REMOVALS) return missing > 0;
    const isBlank = this.#parts.provider.areas.wasBlank?.();
    this.#sawBlankFile ||= isBlank === true;
    // A file that parses is what somebody wrote, however little is left in it, unless they began from an emptied one.
    if (isBlank !== undefined && (isBlank || !this.#sawBlankFile)) return isBlank;
    return missing > 1 && missing > expected / 2;
  }

  /**
   * True if creating areas could make an accident look like none, for the blobs of the revisions up to `settled`.
   * In a larger store, most of the blobs are more than a few however it grows.
   */
  couldHide(snapshot: Snapshot, settled = snapshot.revision): boolean {
    let count = 0;
    for (const slot of snapshot.slots()) {
      if (!('removed' in slot) && slot.revision <= settled && ++count >= 2 * FEW_REMOVALS) break;
    }
    return count > 0 && (count < 2 * FEW_REMOVALS || this.#parts.provider.areas.wasBlank !== undefined);
  }

  /** True if a repair was under way at any time since the mark was as `before`. */
  async overlaps(before: MarkContent): Promise<boolean> {
    return isRepairing(before) || (await this.#parts.marker.read()).repairs !== before.repairs;
  }

  /** Looks for an accident before the blobs of `header`, once written, would hide it. */
  async beginIfNeeded(snapshot: Snapshot, header: Header): Promise<void> {
    const { blobs, journal } = this.#parts;
    const created = new Set(header.changes.filter(({ action }) => action === 'create').map(({ area }) => area));
    const missing = missingFrom(await blobs.list(), snapshot).filter((name) => !created.has(name));
    if (!this.isAccident(missing.length, snapshot.rows().length - created.size)) return;
    // A later revision may well have removed them.
    if (!(await journal.find(snapshot.revision + 1))) await this.begin();
  }

  /** The count moves even if a repair is under way, so that nobody ends it on the strength of an older listing. */
  async begin(): Promise<MarkContent> {
    const { marker } = this.#parts;
    await marker.update((mark) => ({ ...mark, repairs: (mark.repairs ?? 0) + (isRepairing(mark) ? 2 : 1) }));
    return marker.seen;
  }

  /** For one who has listed the blobs since the mark was as `before`, and has none left to restore. */
  async end(before: MarkContent): Promise<void> {
    const { repairs = 0 } = before;
    this.#sawBlankFile = false;
    if (!isRepairing(before)) return;
    await this.#parts.marker.update((mark) =>
      mark.repairs === repairs ? { ...mark, repairs: repairs + 1 } : undefined,
    );
  }

  /** Writes the missing blobs until a listing has them all. `newest` gives a settled snapshot. */
  async run(missing: readonly string[], newest: () => Promise<Snapshot>): Promise<void> {
    const { blobs } = this.#parts;
    let left = missing;
    await inRounds(async () => {
      const begun = await this.begin();
      const snapshot = await newest();
      await blobs.mend(
        snapshot,
        snapshot.rowsOf(left).map(({ name }) => ({ name })),
      );
      left = missingFrom(await blobs.list(), snapshot);
      return left.length === 0 && this.end(begun);
    }, ROUNDS);
  }
}
