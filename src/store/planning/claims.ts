/** What a write does to the record of which manager each area belongs to. */
import { hash } from 'node:crypto';
import type { Warning } from '../../api/types.js';
import { type Area, meaningOf } from '../../areas/area.js';
import { sortedJson } from '../../base/json.js';
import { quote } from '../../base/problem.js';
import type { Claim, Snapshot } from '../journal/snapshot.js';

/** In place of a fingerprint, for an area that somebody else has renamed. It is held, though no file has that name. */
const RENAMED = '-';

/** Tells a file from the one that was last applied. It is empty if there is no file. */
function fingerprintOf(area: Area | undefined): string {
  return area ? hash('sha256', sortedJson(meaningOf(area)), 'base64url').slice(0, 8) : '';
}

/** True if nobody has written or removed the area since this manager last had it as its files said. */
export function isAsApplied(snapshot: Snapshot, name: string, manager: string | undefined): boolean {
  const claim = snapshot.claim(name);
  return claim !== undefined && claim.manager === manager && (snapshot.slot(name)?.revision ?? 0) <= claim.revision;
}

/** The other manager whose area it is. A name that one has pruned is free. */
export function rivalOf(snapshot: Snapshot, name: string, manager: string | undefined): string | undefined {
  const claim = snapshot.claim(name);
  return claim?.file && claim.manager !== manager ? claim.manager : undefined;
}

/** True if `area`, or the lack of a file, is not what was last applied. */
export function hasFileChanged({ file }: Claim, area: Area | undefined): boolean {
  return (file === RENAMED ? '' : file) !== fingerprintOf(area);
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
  const moved = from === undefined || snapshot.claim(name)?.file ? undefined : snapshot.claim(from);
  return moved && { ...moved, name, file: moved.file && RENAMED };
}

export function managedWarning(area: string, manager: string): Warning {
  const advice = 'Bring this change into them with "concentrate export", or the area counts as drifted.';
  const message = `${area} would be written outside the files of its manager, ${quote(manager)}. ${advice}`;
  return { code: 'managed_area', area, path: '', message };
}
