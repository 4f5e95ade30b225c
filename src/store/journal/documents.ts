import pMap from 'p-map';
import { type Area, blobOf } from '../../areas/area.js';
import { asErased, BLOT } from '../../areas/erased.js';
import { eachPaced, mapPaced } from '../../base/pause.js';
import { digestOf, PARALLEL_CALLS, type Provider } from '../../providers/provider.js';
import { BATCH_BYTES, batches } from '../batches.js';
import { Cache } from '../cache.js';
import type { Clock } from '../clock.js';
import { pacer } from '../pace.js';
import type { Checkpoint } from './checkpoint.js';
import { decodeLine, type Header } from './entry.js';
import type { Lineage } from './lineage.js';
import { Room } from './room.js';
import { bytesOf, type Row, type Snapshot, type Span } from './snapshot.js';
import { cut, isDocumentOf, type Stretch, stretches } from './stretches.js';

/** Past this many, it takes fewer calls to read stretches of the journal than a blob each. */
const FEW = 32;
/** Past this many stretches, it takes fewer still to read the checkpoint. */
const SCATTERED = 2;
const PROMPT_REFUSAL_MS = 1000;
const NEWLINE = 0x0a;

/** Rows whose documents may be held parsed at the same time. */
export interface Batch {
  rows: readonly Row[];
}

type Texts = ReadonlyMap<Row, string | undefined>;

const keyOf = ({ revision, offset }: Omit<Span, 'length'>): string => `${revision}:${offset}`;

/**
 * Loads the documents that rows point at. They are cached by their place in the journal, so a slow load can never
 * put an old document in a new one's place, and as text, so that the cache's size is known.
 */
export class Documents {
  readonly #provider: Provider;
  readonly #lineage: Lineage;
  readonly #clock: Clock;
  readonly #texts: Cache<string>;
  #checkpoint: Promise<Checkpoint> | undefined;

  constructor(provider: Provider, lineage: Lineage, clock: Clock, cacheBytes: number) {
    this.#lineage = lineage;
    this.#clock = clock;
    this.#provider = provider;
    this.#texts = new Cache(cacheBytes);
  }

  /** `past` says that the rows may be old ones, for which the area blobs are not worth asking. */
  async load(rows: readonly Row[], past = false): Promise<Area[]> {
    return this.#decode(rows, await this.#textsOf(rows, past), past);
  }

  /** `load`, for as many documents as a caller chooses. It refuses those that would not fit in memory together. */
  async loadIfRoom(rows: readonly Row[], past = false): Promise<Area[]> {
    if (bytesOf(rows) <= BATCH_BYTES) return this.load(rows, past);
    const room = new Room();
    const areas: Area[] = [];
    for await (const [{ rows: some }, texts] of this.#textsOfEach(batchesOf(rows), past)) {
      await eachPaced(some, pacer(this.#clock), (row) =>
        areas.push(areaOf(row, room.take(texts.get(row) ?? ''), past)),
      );
    }
    return areas;
  }

  /** Gives one batch after another, each with the documents of its rows. */
  async *loadEach<T extends Batch>(all: readonly T[], past = false): AsyncGenerator<[T, Map<Row, Area>]> {
    for await (const [batch, texts] of this.#textsOfEach(all, past)) {
      const areas = await this.#decode(batch.rows, texts, past);
      yield [batch, new Map(batch.rows.map((row, at) => [row, areas[at] as Area]))];
    }
  }

  async *inBatches(rows: readonly Row[]): AsyncGenerator<Area[]> {
    for await (const [batch, texts] of this.#textsOfEach(batchesOf(rows), false)) {
      yield await this.#decode(batch.rows, texts, false);
    }
  }

  #decode(rows: readonly Row[], texts: Texts, past: boolean): Promise<Area[]> {
    return mapPaced(rows, pacer(this.#clock), (row) => areaOf(row, texts.get(row) ?? '', past));
  }

  /**
   * A batch of large documents, or of areas that share a large layer, has few rows. So how to read is decided for all
   * the batches together, and several are read at a time if their documents are no more than one may hold.
   */
  async *#textsOfEach<T extends Batch>(all: readonly T[], past: boolean): AsyncGenerator<[T, Texts]> {
    const groups: { members: T[]; rows: Set<Row>; bytes: number }[] = [];
    const missing = new Set<Row>();
    await eachPaced(all, pacer(this.#clock), (batch) => {
      let group = groups.at(-1);
      if (!group || group.bytes >= BATCH_BYTES) {
        group = { members: [], rows: new Set(), bytes: 0 };
        groups.push(group);
      }
      group.members.push(batch);
      for (const row of batch.rows) {
        if (!group.rows.has(row)) group.bytes += row.length;
        group.rows.add(row);
        if (missing.size <= FEW && this.#texts.get(keyOf(row)) === undefined) missing.add(row);
      }
    });
    for (const { members, rows } of groups) {
      const texts = await this.#textsOf([...rows], past, missing.size > FEW);
      for (const batch of members) yield [batch, texts];
    }
  }

  async #textsOf(rows: readonly Row[], past: boolean, areAmongMany = false): Promise<Texts> {
    const texts = new Map(rows.map((row) => [row, this.#texts.get(keyOf(row))]));
    const missing = [...texts].filter(([, text]) => text === undefined).map(([row]) => row);
    if (areAmongMany || missing.length > FEW) {
      await this.#readMany(missing, (row, text) => texts.set(row, text));
    } else if (missing.length > 0) {
      const read = (row: Row): Promise<string> => this.#texts.share(keyOf(row), () => this.#fetch(row, past));
      await Promise.all(missing.map(async (row) => texts.set(row, await read(row))));
    }
    return texts;
  }

  async #readMany(rows: readonly Row[], found: (row: Row, text: string) => void): Promise<void> {
    const set = this.#texts.setLater();
    const left = new Set(rows);
    const checkpoint = stretches(rows).length > SCATTERED ? await this.checkpoint() : undefined;
    const copied = (row: Row, bytes: Uint8Array): unknown => left.delete(row) && found(row, remember(set, row, bytes));
    if (checkpoint) await this.#unlessRefused(checkpoint.read(rows, copied));
    const read = async (stretch: Stretch<Row>): Promise<void> => {
      for (const [row, text] of await this.#fromJournal(stretch)) found(row, text);
    };
    await pMap(stretches([...left]), read, { concurrency: PARALLEL_CALLS });
  }

  /** Absent if the provider keeps none. */
  async checkpoint(): Promise<Checkpoint | undefined> {
    const storage = this.#provider.journal.checkpoint;
    if (storage)
      this.#checkpoint ??= import('./checkpoint.js').then(({ Checkpoint }) => new Checkpoint(storage, this.#clock));
    return this.#checkpoint;
  }

  /** `newest` catches up with the journal. */
  async renewCheckpoint(known: Snapshot, newest: () => Promise<Snapshot>): Promise<void> {
    const checkpoint = known.rows().length > FEW ? await this.checkpoint() : undefined;
    await checkpoint?.renew(newest, async (rows, found) => {
      for await (const [batch, texts] of this.#textsOfEach(batchesOf(rows), true)) {
        await eachPaced(batch.rows, pacer(this.#clock), (row) => found(row, texts.get(row) ?? ''));
      }
      // A document from a journal that has replaced this one would stay in the checkpoint as this one's.
      await this.#lineage.confirm();
    });
  }

  forget(): void {
    this.#texts.clear();
  }

  /** For an entry that is about to be read or written: caches those of its documents that `bytes` hold whole. */
  keepLater(): (header: Header, bytes: Uint8Array) => void {
    const set = this.#texts.setLater();
    return ({ revision, changes }, bytes) => {
      let offset = bytes.indexOf(NEWLINE) + 1;
      for (let left = changes.filter(({ action }) => action !== 'remove').length; left > 0; left--) {
        const end = bytes.indexOf(NEWLINE, offset);
        if (end < 0) return;
        remember(set, { revision, offset }, bytes.subarray(offset, end));
        offset = end + 1;
      }
    };
  }

  /** A blob counts only if it is, byte for byte, the one the row names. Behind, ahead or edited, the journal has it. */
  async #fetch(row: Row, past: boolean): Promise<string> {
    const set = this.#texts.setLater();
    const skipsBlob = past || row.adopted || this.#provider.local;
    const blob = skipsBlob ? undefined : await this.#unlessRefused(this.#provider.areas.read(row.name));
    if (blob?.bytes && blob.digest === row.digest) return remember(set, row, blob.bytes);
    // A blob that is not the row's may be that of a journal which has replaced this one, with this area in this place.
    const texts = await this.#fromJournal({ ...row, parts: [row] }, blob && this.#lineage.confirm());
    return texts.get(row) ?? '';
  }

  /** A refusal that comes at once, as for a deleted container or an archived blob, leaves time to ask the journal. */
  async #unlessRefused<T>(reading: Promise<T>): Promise<T | undefined> {
    const startedAt = this.#clock.now();
    return reading.catch((error: unknown) => {
      if (this.#clock.now() - startedAt > PROMPT_REFUSAL_MS) throw error;
      return undefined;
    });
  }

  /** Nothing is cached unless `confirmed` succeeds. */
  async #fromJournal(stretch: Stretch<Row>, confirmed?: Promise<void>): Promise<Map<Row, string>> {
    const { revision, offset, length, parts } = stretch;
    const set = this.#texts.setLater();
    const [bytes] = await Promise.all([this.#lineage.read(revision, offset, length), confirmed]);
    if (!parts.every((row) => isDocumentOf(row, cut(bytes, stretch, row)))) throw await this.#lineage.damaged(revision);
    return new Map(parts.map((row) => [row, remember(set, row, cut(bytes, stretch, row))]));
  }
}

export function batchesOf(rows: readonly Row[]): Batch[] {
  return batches(rows, ({ length }) => length, BATCH_BYTES).map((rows) => ({ rows }));
}

/** The digest tells erased text from a person's asterisks, except that an upload's is of its blob and not of `text`. */
function areaOf(row: Row, text: string, past: boolean): Area {
  const area = decodeLine<Area>(text, row.revision);
  const wasErased = text.includes(BLOT) && (row.adopted ? past : digestOf(blobOf(area)) !== row.digest);
  return wasErased ? asErased(area) : area;
}

function remember(set: Cache<string>['set'], place: Omit<Span, 'length'>, bytes: Uint8Array): string {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  // One character past Latin-1 makes the whole string two bytes a character.
  return set(keyOf(place), text, text.length === bytes.length ? text.length : 2 * text.length);
}
