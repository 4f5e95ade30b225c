/** The shapes that travel over HTTP, shared by the service and its client. */
import type { Json, JsonObject } from '../base/json.js';
import type { Drifted, LastWrite, ManagedRequest, ManagedResult } from './managers.js';

/** An area as it is stored. */
export interface Area {
  area: string;
  extend?: string | string[];
  config: JsonObject;
  /** By id. `true` and `false` stand for `{enabled: …}`, and `null` drops an inherited flag. */
  flags?: Record<string, JsonObject | boolean | null>;
  /** Whether references in this area's own `config` are expanded. */
  expand?: boolean;
  unset?: string[];
  schema?: JsonObject | boolean;
  template?: boolean;
  description?: string;
}

export type AreaInput = Omit<Area, 'config'> & { config?: JsonObject };

export type Action = 'create' | 'update' | 'remove';

export interface Change {
  area: string;
  action: Action;
}

/** `before` is absent for a key that is added, and `after` for one that is removed. */
export interface Difference {
  path: string;
  before?: Json;
  after?: Json;
  /** Pointers, at or below `path`, to secrets that do not look like one alone: by a reference, or by a name beside them. */
  secrets?: string[];
}

export interface AffectedArea {
  area: string;
  diff: Difference[];
}

export interface ApplyRequest extends ManagedRequest {
  set?: AreaInput[];
  remove?: string[];
  message?: string;
  expectRevision?: number;
  /** The write fails with 412 unless its report has this `digest`. */
  expectPlan?: string;
}

/** Something to look at before a write. It never stops one, and quotes no value. */
export interface Warning {
  /** Such as `possible_secret`. docs/http-api.md lists them, and more may be added. */
  code: string;
  area: string;
  /** A JSON Pointer, which is empty for the area as a whole. */
  path: string;
  message: string;
  /** For `possible_typo`, a pointer to the key that was probably meant. */
  suggestion?: string;
}

export interface ApplyResult extends ManagedResult {
  /** The new revision. After a dry run or a write that changed nothing, the revision it was checked against. */
  revision: number;
  changes: Change[];
  affected: AffectedArea[];
  /** Of the changes and their effects, for `expectPlan`. A service of an earlier release gives none. */
  digest?: string;
  /** In a dry run, for the areas of `changes` that have been written before. A very large one lacks the oldest. */
  lastWritten?: LastWrite[];
  /** How many more areas are affected that the caller may not read. Absent when there are none. */
  hidden?: number;
  /** How many of the last `affected` have an empty `diff` because the report grew too large. Absent when none has. */
  truncated?: number;
  /** Absent when there are none. */
  warnings?: Warning[];
  /** How many warnings were left out, to keep the report small. Absent when none was. */
  moreWarnings?: number;
}

export interface RejectedBlob {
  area: string;
  code: string;
  detail: string;
}

export interface ReconcileResult extends ApplyResult {
  rejected: RejectedBlob[];
}

export interface ExplainedValue {
  path: string;
  value: Json;
  from: string;
  /** For a value with references: the string as written, or the list that holds such strings. */
  expandedFrom?: Json;
  /** Nearest layer first. */
  overrides: { area: string; value: Json }[];
  /** As in a `Difference`. */
  secrets?: string[];
}

export interface Explanation {
  area: string;
  layers: string[];
  values: ExplainedValue[];
}

export interface GraphNode {
  area: string;
  parents: string[];
  template: boolean;
  description?: string;
}

export interface Match {
  area: string;
  path: string;
  value: Json;
  /** As in a `Difference`. */
  secrets?: string[];
}

export interface SearchResult {
  matches: Match[];
  /** Set if there may be more. */
  truncated?: true;
}

/** A caller's name, and the patterns of its grants. */
export interface Whoami {
  name: string;
  read: string[];
  plan: string[];
  write: string[];
}

export interface Violation {
  area: string;
  path: string;
  /** The area that holds the schema. */
  owner: string;
  message: string;
  /** The layer that supplies the value. Absent for a key that is missing. */
  from?: string;
  /** What an `enum` or a `const` allows, unless that is long or the caller may not read `owner`. */
  allowed?: Json[];
}

/** An RFC 9457 problem. Some codes add fields of their own. */
export interface ProblemBody {
  type: string;
  title: string;
  status: number;
  code: string;
  detail: string;
  message: string;
  /** On a write's 503: `none` if nothing was written, so that it is safe to send again. */
  written?: 'none' | 'unknown';
  violations?: Violation[];
  drifted?: Drifted[];
  [field: string]: unknown;
}
