import type { EraseResult } from '../api/erase.js';
import type { DetailedResult, HistoryEntry, InheritedEntry, RevisionDetails } from '../api/history.js';
import type { FlagContext, FlagEvaluation, FlagFailure, KeyValue } from '../api/protocols.js';
import type {
  ApplyRequest,
  ApplyResult,
  AreaInput,
  Explanation,
  GraphNode,
  ReconcileResult,
  SearchResult,
  Whoami,
} from '../api/types.js';
import type { Area } from '../areas/area.js';
import type { FlagEdit } from '../areas/flags/edit-flag.js';
import type { JsonObject } from '../base/json.js';
import type { OutputFormat } from '../formats/render/render.js';
import type { Answer, CallOptions } from './transport.js';
import type { WatchOptions } from './watch.js';

/** Await it for the value, or await its `answer()` for the value with its ETag, revision and staleness. */
export interface Call<T> extends Promise<T> {
  answer(): Promise<Answer<T>>;
}

/** One area, or several to resolve as a nameless area that extends them. */
export type AreaNames = string | readonly string[];

export type TextFormat = OutputFormat;

export interface ReadOptions extends CallOptions {
  /** Read the store as it was then. */
  revision?: number | undefined;
  minRevision?: number | undefined;
}

export interface ListOptions extends ReadOptions {
  prefix?: string | undefined;
}

export interface Conditional {
  /** The ETag of an earlier answer. If it still holds, the value is `undefined`. */
  ifNoneMatch: string | undefined;
  /** Hold the request this long, or until the config changes. */
  waitSeconds?: number | undefined;
}

export interface HistoryOptions extends Omit<ReadOptions, 'revision'> {
  limit?: number | undefined;
  /** Only revisions below this one. */
  before?: number | undefined;
  /** Only revisions above this one. */
  after?: number | undefined;
  /** For one area: the revisions that changed its resolved config, each with `diff`. */
  inherited?: boolean | undefined;
}

export interface SearchOptions extends ListOptions {
  limit?: number | undefined;
}

export interface WriteOptions extends CallOptions {
  dryRun?: boolean | undefined;
  message?: string | undefined;
  /** The write fails with 412 unless the store is at this revision, such as that of a dry run. */
  expectRevision?: number | undefined;
}

export interface AreaWriteOptions extends WriteOptions {
  /** Makes the write fail with 412 if anyone has written the area after this ETag, from `get` or `definition`, was read. */
  ifMatch?: string | undefined;
}

export interface RenameOptions extends AreaWriteOptions {
  /** Keeps the old name, as an area that extends the new. */
  keepAlias?: boolean | undefined;
}

export interface EraseOptions extends WriteOptions {
  /** Called between the requests that a long journal takes, with how many of its revisions are done. */
  onProgress?: ((done: number, total: number) => void) | undefined;
}

export interface ReconcileOptions extends Omit<WriteOptions, 'expectRevision'> {
  /** Says that many blobs were deleted on purpose. Otherwise they are restored. */
  allowRemovals?: boolean | undefined;
}

export interface Client extends ProtocolCalls {
  list(options?: ListOptions): Call<string[]>;
  /** The resolved config: as text if a `format` is named, and otherwise as an object. */
  get(name: AreaNames, options: ReadOptions & Conditional & { format: TextFormat }): Call<string | undefined>;
  get(name: AreaNames, options: ReadOptions & { format: TextFormat }): Call<string>;
  get(name: AreaNames, options: ReadOptions & Conditional): Call<JsonObject | undefined>;
  get(name: AreaNames, options?: ReadOptions): Call<JsonObject>;
  definition(name: string, options?: ReadOptions): Call<Area>;
  /** Every readable area as stored, all at one revision. */
  definitions(options?: ListOptions): Call<Area[]>;
  explain(name: AreaNames, options?: ReadOptions): Call<Explanation>;
  graph(options?: ReadOptions): Call<GraphNode[]>;
  /** Newest first: of one area, or with no name of the whole store. */
  history(name: string, options: HistoryOptions & { inherited: true }): Call<InheritedEntry[]>;
  history(name?: string, options?: HistoryOptions): Call<HistoryEntry[]>;
  history(options: HistoryOptions): Call<HistoryEntry[]>;
  /** What one revision changed, and whom that reached. */
  revision(revision: number, options?: CallOptions): Call<RevisionDetails>;
  /** Areas' own keys and values that hold the text, in any letter case. */
  search(text: string, options?: SearchOptions): Call<SearchResult>;
  whoami(options?: CallOptions): Call<Whoami>;
  health(options?: CallOptions): Call<JsonObject>;
  /** Yields the resolved config now, and again whenever it changes. */
  watch(name: AreaNames, options: WatchOptions & { format: TextFormat }): AsyncGenerator<Answer<string>, void>;
  watch(name: AreaNames, options?: WatchOptions): AsyncGenerator<Answer<JsonObject>, void>;

  /** Creates or replaces. */
  set(area: AreaInput, options?: AreaWriteOptions): Call<ApplyResult>;
  /** Fails with `area_exists` where `set` would replace. */
  create(area: AreaInput, options?: WriteOptions): Call<ApplyResult>;
  /** A JSON Merge Patch of the area's own config: `null` removes a key. */
  patch(name: string, patch: JsonObject, options?: AreaWriteOptions): Call<ApplyResult>;
  /** Changes only the named parts of one flag, in the area's own `flags`. */
  setFlag(name: string, edit: FlagEdit, options?: AreaWriteOptions): Call<DetailedResult>;
  remove(name: string, options?: AreaWriteOptions): Call<ApplyResult>;
  apply(request: ApplyRequest, options?: WriteOptions): Call<ApplyResult>;
  /** Puts one area back as it was at `revision`. */
  rollback(name: string, revision: number, options?: AreaWriteOptions): Call<DetailedResult>;
  /** Returns every area to its state at `revision`. */
  rollback(revision: number, options?: WriteOptions): Call<DetailedResult>;
  /** Undoes that one revision, and keeps later work. */
  revert(revision: number, options?: WriteOptions): Call<DetailedResult>;
  rename(name: string, to: string, options?: RenameOptions): Call<DetailedResult>;
  /** Overwrites a text in all history with asterisks. If that fails part-way, call it again. */
  erase(text: string, options?: EraseOptions): Call<EraseResult>;
  reconcile(options?: ReconcileOptions): Call<ReconcileResult>;
}

type Now = CallOptions & { minRevision?: number | undefined };
type When = Now & { revision?: number | undefined };

export interface ProtocolCalls {
  /** An area as App Configuration's providers get it. `key` is a filter such as `db:*`. */
  keyValues(name: string, options?: When & { key?: string | undefined }): Call<{ items: KeyValue[]; etag: string }>;
  keyValue(name: string, key: string, options?: Now): Call<KeyValue>;
  /** App Configuration's description of the snapshot `<name>@<revision>`. It fails if there is none. */
  snapshot(name: string, revision: number, options?: CallOptions): Call<JsonObject>;
  evaluateFlag(name: string, id: string, context?: FlagContext, options?: When): Call<FlagEvaluation>;
  evaluateFlags(name: string, context?: FlagContext, options?: When): Call<{ flags: (FlagEvaluation | FlagFailure)[] }>;
}
