/**
 * Settles revisions: it writes their area blobs, and then the mark.
 *
 * Nobody commits revision N+1 before N is settled, so the blobs lag by one revision at most, and whoever comes next can
 * finish the job. From then on, a blob that differs is an outside edit. A revision of many blobs records its progress
 * in the mark, which tells other instances to wait and, if it stops moving, where to go on.
 */
import { type Area, areasByName } from '../../areas/area.js';
import type { Provider } from '../../providers/provider.js';
import { type Clock, sleep } from '../clock.js';
import type { Documents } from '../journal/documents.js';
import type { Header, StoredChange } from '../journal/entry.js';
import type { Journal } from '../journal/journal.js';
import type { Snapshot } from '../journal/snapshot.js';
import type { Tracker } from '../reading/tracker.js';
import { type AreaBlobs, isLeftover, type Wanted } from './area-blobs.js';
import type { MarkContent, Marker } from './marker.js';
import type { Repairs } from './repairs.js';

/** Progress that has stood still for between this and twice this is taken over, by one instance before the others. */
const STALLED_MS = 2000;
const POLL_MS = 200;
/** Whoever committed needs two round trips to settle. Help before then only gets in their way. */
const LOOKS = 2;

interface Needs {
  provider: Provider;
  journal: Journal;
  documents: Documents;
  tracker: Tracker;
  blobs: AreaBlobs;
  marker: Marker;
  repairs: Repairs;
  clock: Clock;
}

export class Settler {
  readonly #parts: Needs;
  #settled = 0;
  /** The id of the last entry whose blobs this instance began to write. */
  #begun: string | undefined;

  constructor(parts: Needs) {
    this.#parts = parts;
  }

  /** True if no call is needed to tell that this snapshot's revision is settled. */
  knowsSettled({ revision }: Snapshot): boolean {
    return revision <= this.#settled || this.#parts.provider.volatile === true;
  }

  async isSettled(snapshot: Snapshot): Promise<boolean> {
    return this.knowsSettled(snapshot) || this.#isMarked(snapshot.revision);
  }

  /** Makes sure that this snapshot's revision is settled, by whoever committed it or by us. */
  async ensure(snapshot: Snapshot): Promise<void> {
    const { journal, tracker, blobs, repairs } = this.#parts;
    for (let look = 0; look < LOOKS; look++) if (await this.isSettled(snapshot)) return;
    const [header] = await Promise.all([journal.header(snapshot.revision), tracker.confirm()]);
    const isWide = toWrite(header).length > blobs.batchSize;
    if (isWide && header.id !== this.#begun && (await this.#othersFinish(header))) return;
    if (
      header.changes.some(({ action }) => action === 'create') &&
      repairs.couldHide(snapshot, snapshot.revision - 1)
    ) {
      await repairs.beginIfNeeded(snapshot, header);
    }
    await this.settle(header, snapshot);
  }

  /** False if another instance touched the mark meanwhile. Without `areas`, the documents are read from the journal. */
  async settle(header: Header, snapshot: Snapshot, areas?: readonly Area[]): Promise<boolean> {
    const { blobs, marker, repairs } = this.#parts;
    const { id, revision } = header;
    const changes = toWrite(header);
    const inHand = areas && areasByName(areas);
    const advance = async (mark: MarkContent, done: number): Promise<MarkContent | undefined> => {
      if (await this.#covers(mark, revision)) return undefined;
      if (done >= changes.length) return { revision, repairs: mark.repairs };
      return { ...mark, revision: revision - 1, progress: [id, Math.max(done, progressOf(mark, header))] };
    };
    this.#begun = id;
    let undisturbed = true;
    while (this.#settled < revision) {
      const from = progressOf(marker.seen, header);
      const batch = await this.#wanted(changes.slice(from, from + blobs.batchSize), snapshot, inHand);
      await blobs.write(batch, snapshot, () => repairs.beginIfNeeded(snapshot, header));
      const outcome = await marker.update((mark) => advance(mark, from + batch.length));
      undisturbed &&= outcome === 'written';
      if (outcome === 'left' || from + batch.length >= changes.length) this.#settled = revision;
      if (outcome === 'left') await this.#sweep(changes, snapshot);
    }
    return undisturbed;
  }

  /** For a provider whose journal dies with the process: there the blobs come first, and no mark is kept. */
  async writeAhead(header: Header, snapshot: Snapshot, areas: readonly Area[]): Promise<void> {
    await this.#parts.blobs.write(await this.#wanted(toWrite(header), snapshot, areasByName(areas)), snapshot);
  }

  async #wanted(changes: StoredChange[], snapshot: Snapshot, inHand: Map<string, Area> | undefined): Promise<Wanted[]> {
    const rows = snapshot.rowsOf(changes.map(({ area }) => area));
    const areas = inHand ?? areasByName(await this.#parts.documents.load(rows, true));
    return changes.map(({ area: name, replaces }) => ({ name, area: areas.get(name), replaces }));
  }

  /** Waits for as long as another instance is getting on with these blobs. */
  async #othersFinish(header: Header): Promise<boolean> {
    const { clock, marker } = this.#parts;
    const patience = STALLED_MS * (1 + clock.random());
    for (let movedAt = clock.now(); clock.now() - movedAt < patience; ) {
      const before = progressOf(marker.seen, header);
      await sleep(clock, POLL_MS);
      if (await this.#isMarked(header.revision)) return true;
      if (progressOf(marker.seen, header) > before) movedAt = clock.now();
    }
    return false;
  }

  async #isMarked(revision: number): Promise<boolean> {
    const settled = await this.#covers(await this.#parts.marker.read(), revision);
    if (settled) this.#settled = revision;
    return settled;
  }

  /** A mark that is ahead of the whole journal comes from a restored backup, and proves nothing. */
  async #covers({ revision: marked }: MarkContent, revision: number): Promise<boolean> {
    return marked === revision || (marked > revision && (await this.#parts.journal.find(revision + 1)) !== undefined);
  }

  async #sweep(changes: readonly StoredChange[], snapshot: Snapshot): Promise<void> {
    const { journal, blobs } = this.#parts;
    if (!(await journal.find(snapshot.revision + 1))) return;
    const newest = await journal.newest(snapshot);
    const gone = changes.map(({ area }) => area).filter((name) => snapshot.row(name) && !newest.row(name));
    const leftovers = [...(await blobs.inspect(gone)).values()].filter((blob) => isLeftover(blob, newest));
    await blobs.mend(newest, leftovers);
  }
}

function toWrite({ changes }: Header): StoredChange[] {
  return changes.filter(({ adopted }) => !adopted);
}

function progressOf({ progress }: MarkContent, { id }: Header): number {
  return progress?.[0] === id ? progress[1] : 0;
}
