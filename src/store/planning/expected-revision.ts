import { Problem } from '../../base/problem.js';
import type { Snapshot } from '../journal/snapshot.js';

export function requireRevision(expected: number | undefined, { revision }: Snapshot): void {
  if (expected === undefined || expected === revision) return;
  const message = `The store is at revision ${revision}, not ${expected} as expected. Plan the change again.`;
  throw new Problem('precondition_failed', message, { revision });
}
