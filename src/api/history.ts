/** The shapes of history, and of the writes that undo or rename. */

import type { AffectedArea, ApplyResult, Area, Change, Difference } from './types.js';

export interface HistoryEntry {
  revision: number;
  time: string;
  author: string;
  message: string;
  changes: Change[];
  /** Set for a manager's apply. */
  manager?: string;
  /** The areas that such an apply newly found equal to their files. It may have no changes besides. */
  claimed?: string[];
  /** Set for a revision that erased a text from history. It has no changes. */
  erasure?: true;
  /** In an area's history, the name that it had at this revision, if that was another. */
  formerName?: string;
}

export interface HistoryChange extends Change {
  /** For an area that a rename created. */
  renamedFrom?: string;
  /** The manager that the area belonged to until then, whoever made the change. */
  managedBy?: string;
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
