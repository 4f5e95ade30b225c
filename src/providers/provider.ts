/**
 * What the store needs from storage: a journal of entries that are created once, and a blob for each area.
 * A call that cannot reach storage rejects with `storage_unavailable`; it never reports "missing" instead.
 */
import { hash } from 'node:crypto';
import { Problem } from '../base/problem.js';

export interface Provider {
  readonly journal: JournalStorage;
  readonly areas: AreaStorage;
  /** The journal dies with the process, so a write counts only once `areas` holds it. */
  readonly volatile?: boolean;
  /**
   * Set if the journal is on this machine. The store then reads documents from the journal, writes any number of areas
   * in one call, and takes outside edits in without waiting for a reconcile.
   */
  readonly local?: {
    /** Differs whenever the areas may have been edited. */
    editToken(): Promise<string>;
  };
}

export interface JournalStorage {
  /** The highest revision, with the hint that was given to `create` if storage kept it. */
  newest(): Promise<{ revision: number; hint?: string | undefined } | undefined>;
  /** Up to `length` bytes of an entry, or `undefined` if there is no such entry. */
  read(revision: number, offset: number, length: number): Promise<Uint8Array | undefined>;
  /**
   * False if the entry exists, which may be this same call's doing if it was resent. `adopted` says that it holds only
   * what the areas already do.
   */
  create(revision: number, bytes: Uint8Array, hint: string, adopted?: boolean): Promise<boolean>;
  /** These two are only for erasing a text, which is the one way in which an entry changes. */
  readWhole(revision: number): Promise<{ bytes: Uint8Array; version: string } | undefined>;
  /** False if the entry's version is not `replaces`. */
  overwrite(revision: number, bytes: Uint8Array, hint: string, replaces: string): Promise<boolean>;
  readMark(): Promise<Mark | undefined>;
  /** `undefined` if the mark's version is not `replaces`. */
  writeMark(revision: number, replaces: string | undefined, notes?: MarkNotes): Promise<Mark | undefined>;
  /** Only where calls are slow enough for one to be worth keeping. */
  readonly checkpoint?: CheckpointStorage | undefined;
}

/** One blob beside the entries, with copies of the present documents. */
export interface CheckpointStorage {
  /** Up to `length` bytes, or `undefined` if there is no checkpoint. */
  read(offset: number, length: number): Promise<{ bytes: Uint8Array; version: string } | undefined>;
  /** False if the checkpoint's version is not `replaces`. */
  write(bytes: Uint8Array, replaces: string | undefined): Promise<boolean>;
}

/** The last revision whose area blobs are known to be written. */
export interface Mark extends MarkNotes {
  revision: number;
  version: string;
}

/** Work on the blobs that has begun, for whoever has to finish it. */
export interface MarkNotes {
  /** The id of the next revision, and how many of its blobs are written. */
  progress?: [id: string, blobs: number] | undefined;
  /** Raised when a repair of vanished blobs begins and when it ends. It is odd in between. */
  repairs?: number | undefined;
}

export interface AreaStorage {
  list(): Promise<BlobInfo[]>;
  read(name: string): Promise<AreaBlob | undefined>;
  /** Makes the writes that belong to `revision`, and gives the names of those whose condition failed. */
  write(writes: readonly BlobWrite[], revision: number): Promise<string[]>;
  /** What storage holds beside the areas, and no reconcile reads: stray blobs, or a file's comments. */
  others?(): AsyncIterable<Pick<AreaBlob, 'name' | 'bytes'>>;
  /** Only where all areas are in one file: true if it was missing or blank when it was last read. */
  wasBlank?(): boolean;
}

export interface BlobInfo {
  name: string;
  /** Changes with every write, as an ETag does. */
  version: string;
  /** `digestOf` the content, where storage knows it. */
  digest?: string | undefined;
  stamp?: Stamp | undefined;
  /** Somebody holds a lease on it, so it cannot be written. */
  leased?: boolean;
  /** Set for a blob that is not named as an area's would be; `name` is then its whole name. */
  stray?: boolean;
}

export interface AreaBlob extends BlobInfo {
  /** Absent if the blob is too large to be an area. */
  bytes: Uint8Array | undefined;
}

/** Who wrote a blob. An edit or a copy may carry it along, so it counts only while `digest` fits the content. */
export interface Stamp {
  store: string;
  revision: number;
  digest: string;
}

export interface BlobWrite {
  name: string;
  /** The version that must be there, or `undefined` if there must be no blob. */
  replaces: string | undefined;
  /** Absent to delete the blob. */
  content?: { bytes: Uint8Array; stamp: Stamp } | undefined;
}

/** How long one call may take. Two in a row must fit in the 10 s within which an outage is reported. */
export const CALL_TIMEOUT_MS = 4000;

export const PARALLEL_CALLS = 16;

/** MD5, because a Blob Storage listing gives it without a download. It spots edits; it guards no secret. */
export function digestOf(bytes: Uint8Array): string {
  return hash('md5', bytes, 'base64url');
}

export function unavailable(reason: string, cause?: unknown): Problem {
  return new Problem('storage_unavailable', `Storage is unavailable: ${reason}`, {}, { cause });
}
