import { Problem } from '../../base/problem.js';
import type { Snapshot } from '../journal/snapshot.js';
import type { Report } from './report.js';

export function requireRevision(expected: number | undefined, { revision }: Snapshot): void {
  if (expected === undefined || expected === revision) return;
  const message = `The store is at revision ${revision}, not ${expected} as expected. Plan the change again.`;
  throw new Problem('precondition_failed', message, { revision });
}

export function requirePlan(expected: string | undefined, report: Report): void {
  const digest = expected === undefined ? undefined : report.digest?.value;
  if (digest === expected) return;
  const message = `The plan is now ${digest}, not ${expected} as expected. Review it again.`;
  throw new Problem('precondition_failed', message, { digest: digest ?? '' });
}
