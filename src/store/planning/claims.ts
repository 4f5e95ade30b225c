/** What a write does to the record of which manager each area belongs to. */
import { hash } from 'node:crypto';
import type { Warning } from '../../api/types.js';
import { type Area, meaningOf } from '../../areas/area.js';
import { sortedJson } from '../../base/json.js';
import { quote } from '../../base/problem.js';
import type { Claim, Snapshot } from '../journal/snapshot.js';

/** Tells a file from the one that was last applied. It is empty if there is no file. */
export function fingerprintOf(area: Area | undefined): string {
  return area ? hash('sha256', sortedJson(meaningOf(area)), 'base64url').slice(0, 8) : '';
}

/** True if nobody has written or removed the area since this manager last had it as its files said. */
export function isAsApplied(snapshot: Snapshot, name: string, manager: string | undefined): boolean {
  const claim = snapshot.claim(name);
  return claim !== undefined && claim.manager === manager && (snapshot.slot(name)?.revision ?? 0) <= claim.revision;
}

/** The claim that an edit adds, if any. `isChange` is false if it finds the area as it would leave it. */
export function claimFor(
  snapshot: Snapshot,
  { name, area, manager, from }: { name: string; area: Area | undefined; manager?: string; from?: string | undefined },
  isChange: boolean,
): Claim | undefined {
  if (manager !== undefined) {
    const isNews = isChange || !isAsApplied(snapshot, name, manager);
    return isNews ? { name, manager, revision: snapshot.revision + 1, file: fingerprintOf(area) } : undefined;
  }
  // A renamed area stays its manager's, though no file has the new name yet.
  const moved = from === undefined || snapshot.claim(name)?.file ? undefined : snapshot.claim(from);
  return moved && { ...moved, name, file: '' };
}

export function managedWarning(area: string, manager: string): Warning {
  const advice = 'Bring this change into them with "concentrate export", or the area counts as drifted.';
  const message = `${area} would be written outside the files of its manager, ${quote(manager)}. ${advice}`;
  return { code: 'managed_area', area, path: '', message };
}
