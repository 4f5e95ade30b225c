/** The shapes of search, revert, rename, inherited history and one revision's differences. */

import type { Area } from '../areas/area.js';
import type { Json } from '../base/json.js';
import type { AffectedArea, ApplyResult, Change, Difference, HistoryEntry } from './types.js';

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

export interface HistoryChange extends Change {
  /** For an area that a rename created. */
  renamedFrom?: string;
}

export interface InheritedEntry extends HistoryEntry {
  /** Of the area's resolved config. */
  diff: Difference[];
}

/** `before` is absent for an area that was created, and `after` for one that was removed. */
export interface DetailedChange extends HistoryChange {
  before?: Area;
  after?: Area;
}

/** The last changes of a very large one lack their definitions. */
export interface DetailedResult extends ApplyResult {
  changes: DetailedChange[];
}

export interface RevisionDetails extends HistoryEntry {
  changes: DetailedChange[];
  affected: AffectedArea[];
  /** How many of `changes` and `affected` lack their details because the answer grew too large. Absent if none. */
  truncated?: number;
}

/** What a revert cannot undo. `path` is inside the area's `field`; with no field, the area itself came or went. */
export interface Conflict {
  area: string;
  field?: string;
  path?: string;
}

/** A caller's name, and the patterns of its grants. */
export interface Whoami {
  name: string;
  read: string[];
  plan: string[];
  write: string[];
}
