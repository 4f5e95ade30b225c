import type { MergeMode } from '../../areas/merge.js';
import type { Pause } from '../../base/pause.js';
import type { Problem } from '../../base/problem.js';
import type { Rights } from '../caller.js';
import type { Documents } from '../journal/documents.js';
import type { Snapshot } from '../journal/snapshot.js';

export interface Fault {
  area: string;
  problem: Problem;
}

export interface PlanContext {
  snapshot: Snapshot;
  mode: MergeMode;
  rights: Rights;
  /** Whether to work out `affected` and `warnings`. Without it, only areas with a schema, a flag or a reference are resolved. */
  report: boolean;
  documents: Pick<Documents, 'loadEach'>;
  /** Lets other requests run during a long plan. */
  pause: Pause;
}
