/** The shapes of managers and drift. A manager is the name of a folder of area files that a pipeline applies. */

export const ON_DRIFT = ['refuse', 'keep', 'overwrite'] as const;

export type OnDrift = (typeof ON_DRIFT)[number];

/** Who last wrote an area, or removed it. */
export interface LastWrite {
  area: string;
  revision: number;
  time: string;
  author: string;
  message: string;
  /** Set if it was a manager's apply. */
  manager?: string;
}

/** An area that differs from a manager's file, and whose last write was not that manager's. */
export interface Drifted extends LastWrite {
  removed?: true;
  /** The file has changed too since the manager last applied it. */
  fileChanged?: true;
  /** The other manager whose area it is. Such an area is listed even if it equals the file. */
  belongsTo?: string;
  /** Set for an area that is listed only because it would be pruned, while this drifted one extends it. */
  neededBy?: string;
}

export interface ManagedRequest {
  manager?: string;
  /** By default, `refuse`. */
  onDrift?: OnDrift;
  /** Also removes the manager's areas that are not in `set`. */
  prune?: boolean;
  /** Confines `prune` to the names that begin with it. */
  prefix?: string;
}

/** Each is absent when it would be empty. */
export interface ManagedResult {
  /** With `onDrift: 'keep'`, the areas that are left as they are. */
  drifted?: Drifted[];
  /** With `onDrift: 'overwrite'`, those that are not. */
  overwritten?: Drifted[];
  /** The areas that are newly found equal to their files. Recording that makes a revision, even with no changes. */
  claimed?: string[];
}
