/**
 * The stored form of a journal entry, which every later release must be able to open (docs/storage.md).
 *
 * An entry is JSON Lines: a prelude, the changed areas' documents, sometimes a full index, and a header. Each line
 * points only at earlier ones, except the prelude, which has a fixed length. So any part can be read by range.
 */
import type { Change } from '../../api/types.js';
import { type Area, blobOf, parentsOf } from '../../areas/area.js';
import { Problem } from '../../base/problem.js';
import { digestOf } from '../../providers/provider.js';
import { type Claim, type Row, type Slot, Snapshot, type Span, Table } from './snapshot.js';

/** Format 2 is format 1 with flags, references or an erasure, which a release that knows only format 1 would serve wrongly. */
const FORMATS = [1, 2];
const NEWEST_FORMAT = Math.max(...FORMATS);

export const PRELUDE_BYTES = 128;
/** In base64 this still fits in a blob's 8 KB of metadata. */
const RECENT_BYTES = 5000;
const INDEXED_DESCRIPTION_LENGTH = 200;

const [TEMPLATE, HAS_SCHEMA, ADOPTED, HAS_FLAGS, EXPANDS] = [1, 2, 4, 8, 16];

/**
 * A claim is stored as a removed area would be, under a name that no area can have. A release that knows nothing of
 * claims drops the fields that it does not know, but carries these along. So claims need no format of their own.
 */
const STORED_CLAIM = /^@([^/]+)\/([^/]*)\/(.+)$/;

type StoredSlot =
  | [name: string, revision: number]
  | [
      name: string,
      revision: number,
      offset: number,
      length: number,
      digest: string,
      parents: readonly string[],
      flags: number,
      description?: string | true,
    ];

export const DESCRIPTION_IN_ROW = 7;

interface Prelude {
  id?: string | undefined;
  erased?: 1 | undefined;
}

export interface Index {
  format: number;
  store: string;
  /** The ids of this entry and of the one before it. Entries of the first release have neither. */
  id?: string;
  follows?: string;
  /** The last revision that erased a text from the entries before it. */
  erasedAt?: number | undefined;
  /** No later revision, up to this one, moved an area to another name. Entries of earlier releases do not say. */
  renamedAt?: number | undefined;
  /** Where the last full index is. */
  base?: Span | undefined;
  /** The slots written since. */
  recent: StoredSlot[];
}

export interface StoredChange extends Change {
  /** The revision that last changed this area, or 0. */
  previous: number;
  /** The version of the blob that this change replaces; absent if there was none. */
  replaces?: string | undefined;
  /** For an area that this change moves here, its former name. */
  renamedFrom?: string | undefined;
  /** The same for one that had lost its name to another: `name@revision`, with the revision in which it did. */
  revives?: string | undefined;
  /** The manager that the area belonged to until then. */
  managedBy?: string | undefined;
  /** The change was found in storage, so there is no blob to write. */
  adopted?: true | undefined;
}

export interface Header {
  id: string;
  revision: number;
  time: string;
  author: string;
  message: string;
  changes: StoredChange[];
  manager?: string | undefined;
  /** The areas that are claimed for `manager`, and not changed. */
  claimed?: string[] | undefined;
  index: Index;
}

export interface Entry {
  bytes: Uint8Array;
  /** A copy of the header's index, which saves a cold start from reading the header. */
  hint: string;
  header: Header;
  snapshot: Snapshot;
}

/** A change that is about to be committed. `area` is absent for a removal. */
export interface Draft {
  change: StoredChange;
  area: Area | undefined;
  /** `area` as the entry will hold it. */
  line: string | undefined;
  slot: Slot;
}

/** What a revision holds. */
export interface Content extends Pick<Header, 'manager' | 'claimed'> {
  drafts: readonly Draft[];
  claims?: readonly Claim[];
  erases?: true;
}

/** An area's row. Its offset is set when the entry is laid out. `upload` is the digest of a blob that is adopted. */
export function draftRow(area: Area, line: string, revision: number, upload: string | undefined): Row {
  const { description } = area;
  return {
    name: area.area,
    revision,
    offset: 0,
    length: Buffer.byteLength(line),
    digest: upload ?? digestOf(blobOf(area)),
    parents: parentsOf(area),
    template: area.template === true,
    hasSchema: area.schema !== undefined,
    hasFlags: area.flags !== undefined,
    expands: area.expand === true,
    adopted: upload !== undefined,
    description: description && (description.length > INDEXED_DESCRIPTION_LENGTH || description),
  };
}

export function encodeEntry(
  previous: Snapshot,
  { drafts, claims = [], manager, claimed, erases }: Content,
  about: Pick<Header, 'id' | 'time' | 'author' | 'message'>,
): Entry {
  const revision = previous.revision + 1;
  const store = previous.store || about.id;
  // Until a write needs format 2, a deployment can go back to an earlier release.
  const format = erases || drafts.some(({ area }) => area?.flags || area?.expand) ? 2 : previous.format;
  const lines: string[] = [];
  let end = PRELUDE_BYTES;
  const append = (line: string): Span => {
    const span = { revision, offset: end, length: Buffer.byteLength(line) };
    lines.push(line);
    end += span.length + 1;
    return span;
  };
  const slots = drafts.map(({ line, slot }) => (line ? { ...slot, ...append(line) } : slot));
  let { base, recent } = previous.with([...slots, ...claims]);
  if (Buffer.byteLength(JSON.stringify(encodeTable(recent))) > RECENT_BYTES) {
    const table = new Table([...base.table.items(), ...recent.items()]);
    base = { span: append(JSON.stringify(encodeTable(table))), table };
    recent = new Table([]);
  }
  const { id } = about;
  const erasedAt = erases ? revision : previous.erasedAt;
  const renamedAt = drafts.some(({ change }) => change.renamedFrom ?? change.revives) ? revision : previous.renamedAt;
  const index: Index = {
    format,
    store,
    id,
    follows: previous.id,
    erasedAt,
    renamedAt,
    base: base.span,
    recent: encodeTable(recent),
  };
  const header: Header = { revision, ...about, changes: drafts.map(({ change }) => change), manager, claimed, index };
  const { offset, length } = append(JSON.stringify(header));
  const prelude = JSON.stringify({ format, header: [offset, length], id }).padEnd(PRELUDE_BYTES - 1);
  return {
    bytes: Buffer.from([prelude, ...lines, ''].join('\n')),
    hint: hintOf(index),
    header,
    snapshot: new Snapshot(store, id, revision, base, recent, format, erasedAt, renamedAt),
  };
}

export function hintOf(index: Index): string {
  return Buffer.from(JSON.stringify(index)).toString('base64');
}

/** Tells this entry from any other with its number. Descriptions are left out, since erasing can change them. */
export function idOf({ id, store, base, recent }: Index): string {
  return (
    id ?? digestOf(Buffer.from(JSON.stringify([store, base, recent.map((row) => row.slice(0, DESCRIPTION_IN_ROW))])))
  );
}

/** The prelude of an entry in which a text is being overwritten. Its padding has room for that. */
export function markedErased(prelude: string, revision: number): string {
  return JSON.stringify({ ...decodeLine<object>(prelude, revision), erased: 1 }).padEnd(prelude.length);
}

/** Finds the header from the first bytes of an entry. */
export function decodePrelude(bytes: Buffer, revision: number): Span & Prelude {
  const line = bytes.toString('utf8', 0, Math.max(0, bytes.indexOf('\n')));
  const { format, header, id, erased } = decodeLine<Prelude & { format?: unknown; header?: [number, number] }>(
    line,
    revision,
  );
  if (typeof format === 'number' && format > NEWEST_FORMAT) {
    throw new Problem(
      'unsupported_format',
      `Revision ${revision} of this store is in format ${format}, and this release reads formats up to ${NEWEST_FORMAT}. Upgrade Concentrate.`,
    );
  }
  if (!FORMATS.includes(format as number) || !Array.isArray(header)) throw damaged(revision);
  return { revision, offset: header[0], length: header[1], id, erased };
}

/** `undefined` for a hint that cannot be used; the entry itself then has the last word. */
export function decodeHint(hint: string | undefined): Index | undefined {
  try {
    const index: Index = JSON.parse(Buffer.from(hint ?? '', 'base64').toString());
    return FORMATS.includes(index.format) ? index : undefined;
  } catch {
    return undefined;
  }
}

export function decodeLine<T>(line: string, revision: number): T {
  try {
    return JSON.parse(line) ?? {};
  } catch {
    throw damaged(revision);
  }
}

export function damaged(revision: number): Problem {
  return new Problem(
    'journal_damaged',
    `The journal's entry for revision ${revision} is missing or damaged. Restore it, or start a new journal from the area blobs.`,
  );
}

function encodeTable(table: Table): StoredSlot[] {
  return table.items().map((slot): StoredSlot => {
    if ('manager' in slot) return [`@${slot.name}/${slot.file}/${slot.manager}`, slot.revision];
    if ('removed' in slot) return [slot.name, slot.revision];
    const flags =
      (slot.template ? TEMPLATE : 0) |
      (slot.hasSchema ? HAS_SCHEMA : 0) |
      (slot.adopted ? ADOPTED : 0) |
      (slot.hasFlags ? HAS_FLAGS : 0) |
      (slot.expands ? EXPANDS : 0);
    const fields = [slot.name, slot.revision, slot.offset, slot.length, slot.digest, slot.parents, flags] as const;
    return slot.description === undefined ? [...fields] : [...fields, slot.description];
  });
}

export function decodeTable(stored: Index['recent']): Table {
  return new Table(
    stored.map((slot): Slot | Claim => {
      if (slot.length === 2) {
        const [, name = slot[0], file = '', manager] = STORED_CLAIM.exec(slot[0]) ?? [];
        return manager ? { name, manager, revision: slot[1], file } : { name, revision: slot[1], removed: true };
      }
      const [name, revision, offset, length, digest, parents, flags, description] = slot;
      return {
        name,
        revision,
        offset,
        length,
        digest,
        parents,
        template: (flags & TEMPLATE) !== 0,
        hasSchema: (flags & HAS_SCHEMA) !== 0,
        hasFlags: (flags & HAS_FLAGS) !== 0,
        expands: (flags & EXPANDS) !== 0,
        adopted: (flags & ADOPTED) !== 0,
        description,
      };
    }),
  );
}
