/** A past definition names its parents as they were called then. */
import { Problem } from '../../base/problem.js';
import type { Rights } from '../caller.js';
import { displacedAt, nameOf } from '../journal/renames.js';
import type { Row, Snapshot } from '../journal/snapshot.js';

/** A parent's name in the past, and the place where that area is now. */
export interface PastParent {
  was: string;
  place: string;
}

/** Where the parent is. If it is gone, and `child` has been given another area of that name, that one stands in. */
export function placeOfParent({ was, place }: PastParent, child: Row | undefined, now: Snapshot): string {
  if (now.row(place)) return place;
  return [was, nameOf(place)].find((name) => child?.parents.includes(name)) ?? place;
}

/** The name to extend. It refuses one that would be another area's, or that the caller may not learn. */
export function nameOfParent(
  { was, place }: PastParent,
  child: Pick<Row, 'name' | 'parents'>,
  now: Snapshot,
  rights: Rights,
): string {
  const [name, lost] = [nameOf(place), displacedAt(place)];
  if (name !== was && !rights.canRead(name) && !child.parents.includes(name)) {
    throw new Problem(
      'forbidden',
      `${child.name} extended ${was}, which has been renamed to an area that ${rights.name} may not read. Ask for a wider grant.`,
    );
  }
  if (lost === undefined || !now.row(name)) return name;
  throw new Problem(
    'missing_parent',
    `${child.name} extended ${was}, which is gone: another area took the name ${name} in revision ${lost}. Write ${child.name} with the parents that it should have.`,
    { area: child.name, parent: was },
  );
}
