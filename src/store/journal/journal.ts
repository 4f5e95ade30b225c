import type { JournalStorage } from '../../providers/provider.js';
import { Cache } from '../cache.js';
import { outcomeUnknown } from '../failures.js';
import type { Documents } from './documents.js';
import {
  damaged,
  decodeHint,
  decodeLine,
  decodePrelude,
  decodeTable,
  type Entry,
  type Header,
  type Index,
  idOf,
  PRELUDE_BYTES,
} from './entry.js';
import type { Lineage } from './lineage.js';
import { type Base, Snapshot, type Span } from './snapshot.js';

/** Most entries are smaller, so one call brings the header and the documents too. */
export const FIRST_READ_BYTES = 256 * 1024;
/** Roughly what a byte of JSON weighs once it is parsed. */
const PARSED_WEIGHT = 5;

/** Reads and appends entries. Only erasing changes an entry, and all that is cached is then forgotten. */
export class Journal {
  readonly #storage: JournalStorage;
  readonly #lineage: Lineage;
  readonly #documents: Documents;
  readonly #headers: Cache<Header>;
  /** Of past revisions. The header of a wide one can be too large to keep. */
  readonly #indexes: Cache<Index>;
  readonly #bases: Cache<Base>;
  readonly #heaviestBase: number;

  constructor(storage: JournalStorage, lineage: Lineage, documents: Documents, cacheBytes: number) {
    this.#lineage = lineage;
    this.#storage = storage;
    this.#documents = documents;
    this.#headers = new Cache(cacheBytes * 0.4);
    this.#indexes = new Cache(cacheBytes * 0.1);
    this.#bases = new Cache(cacheBytes * 0.5);
    // However large full indexes get, there is room for two: a comparison of revisions needs both.
    this.#heaviestBase = Math.floor(cacheBytes * 0.24);
  }

  /** The newest snapshot, in at most two calls however long the journal is. `known` may spare the second. */
  async newest(known: Snapshot): Promise<Snapshot> {
    const [newest] = await Promise.all([this.#storage.newest(), this.#lineage.confirm()]);
    if (!newest || newest.revision <= known.revision) return known;
    const index = decodeHint(newest.hint) ?? (await this.header(newest.revision)).index;
    return this.#snapshot(newest.revision, index, known);
  }

  /** The snapshot after `known`, if there is one yet. */
  async next(known: Snapshot): Promise<Snapshot | undefined> {
    const header = await this.find(known.revision + 1);
    if (!header) return undefined;
    if (header.index.follows !== known.id) await this.#lineage.confirm();
    return this.#snapshot(header.revision, header.index, known);
  }

  /** The snapshot of a revision up to `known`'s. */
  async at(revision: number, known: Snapshot): Promise<Snapshot> {
    if (revision === known.revision) return known;
    if (revision === 0) return Snapshot.empty;
    // A full index that was loaded before an erasure can hold the text, in rows that only past snapshots use.
    const isClean = (known.erasedAt ?? 0) < (known.base.span?.revision ?? 0);
    return this.#snapshot(revision, await this.#index(revision), isClean ? known : Snapshot.empty);
  }

  async #index(revision: number): Promise<Index> {
    const cached = this.#indexes.get(String(revision));
    if (cached) return cached;
    const keep = this.#indexes.setLater();
    const { index } = await this.header(revision);
    return keep(String(revision), index, JSON.stringify(index).length * PARSED_WEIGHT);
  }

  /** The header of a revision that must exist. */
  async header(revision: number): Promise<Header> {
    return this.#headers.share(String(revision), async () => {
      const header = await this.find(revision);
      if (!header) throw await this.#lineage.damaged(revision);
      return header;
    });
  }

  /** Never shares a call: "not there" has to be as new as the question. */
  async find(revision: number): Promise<Header | undefined> {
    return this.#headers.get(String(revision)) ?? this.#read(revision);
  }

  async #read(revision: number): Promise<Header | undefined> {
    const [keepHeader, keepDocuments] = [this.#headers.setLater(), this.#documents.keepLater()];
    const first = await this.#lineage.read(revision, 0, FIRST_READ_BYTES);
    if (!first) return undefined;
    const bytes = Buffer.from(first.buffer, first.byteOffset, first.length);
    const span = decodePrelude(bytes, revision);
    const end = span.offset + span.length;
    const line = end <= bytes.length ? bytes.toString('utf8', span.offset, end) : await this.#line(span);
    const header = decodeLine<Header>(line, revision);
    if (header.revision !== revision) throw damaged(revision);
    keepDocuments(header, bytes);
    return keepHeader(String(revision), header, span.length * PARSED_WEIGHT);
  }

  /** The commit. False if another write took the revision; an error says that the outcome is unknown. */
  async append({ header, bytes, hint }: Entry): Promise<boolean> {
    const keepDocuments = this.#documents.keepLater();
    const created = await this.#create(header, bytes, hint).catch((error: unknown) =>
      outcomeUnknown(error, withAdvice),
    );
    if (created) keepDocuments(header, bytes);
    return created;
  }

  forget(): void {
    for (const cache of [this.#headers, this.#indexes, this.#bases]) cache.clear();
  }

  async wasOverwritten(revision: number): Promise<boolean> {
    const first = await this.#lineage.read(revision, 0, PRELUDE_BYTES);
    return first !== undefined && decodePrelude(Buffer.from(first), revision).erased !== undefined;
  }

  async #create({ revision, id, changes, manager }: Header, bytes: Uint8Array, hint: string): Promise<boolean> {
    const adopted = manager === undefined && changes.every((change) => change.adopted);
    // Neither "exists" nor a failure rules out our own success, since a reply can be lost. The id decides.
    const created = await this.#storage.create(revision, bytes, hint, adopted).catch((error: unknown) => ({ error }));
    if (created === true) return true;
    // After a failure, only storage's own answer shows that it is worth going on, with a timeout already spent.
    const found = await (created === false ? this.find(revision) : this.#read(revision));
    if (found) return found.id === id;
    throw created === false ? damaged(revision) : created.error;
  }

  async #snapshot(revision: number, index: Index, known: Snapshot): Promise<Snapshot> {
    const base = index.base?.revision === known.base.span?.revision ? known.base : await this.#base(index.base);
    return new Snapshot(
      index.store,
      idOf(index),
      revision,
      base,
      decodeTable(index.recent),
      index.format,
      index.erasedAt,
      index.renamedAt,
    );
  }

  async #base(span: Span | undefined): Promise<Base> {
    if (!span) return Snapshot.empty.base;
    const key = String(span.revision);
    const load = async (): Promise<Base> => {
      const keep = this.#bases.setLater();
      const table = decodeTable(decodeLine(await this.#line(span), span.revision));
      return keep(key, { span, table }, Math.min(span.length * PARSED_WEIGHT, this.#heaviestBase));
    };
    return this.#bases.get(key) ?? this.#bases.share(key, load);
  }

  async #line({ revision, offset, length }: Span): Promise<string> {
    const bytes = await this.#lineage.read(revision, offset, length);
    if (bytes?.length !== length) throw await this.#lineage.damaged(revision);
    return new TextDecoder().decode(bytes);
  }
}

function withAdvice(outage: string): string {
  return `${outage} The write may or may not have been made: look at the history before you repeat it.`;
}
