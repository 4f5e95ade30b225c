/** Which areas a revert concerns, where each is now, and what it is to be called. The indexes tell all of that. */
import type { Conflict } from '../../api/history.js';
import type { Header } from '../journal/entry.js';
import { type Move, nameOf, type Renames } from '../journal/renames.js';
import type { Row, Snapshot } from '../journal/snapshot.js';

export interface Subject {
  /** Its rows just before and just after the revision. It has neither if it only follows a parent to another name. */
  before?: Row | undefined;
  after?: Row | undefined;
  place: string;
  /** Its name after the revert. Absent if it is not to exist. */
  target: string | undefined;
  conflict?: Conflict | undefined;
}

export interface Times {
  before: Snapshot;
  after: Snapshot;
  now: Snapshot;
}

/** `renames` are those since the revision before this one. */
export async function subjectsOf(
  header: Header,
  moves: readonly Move[],
  { before, after, now }: Times,
  renames: Renames,
): Promise<Subject[]> {
  const sources = new Map(moves.map(({ from, to }) => [to, from]));
  const left = new Set(sources.values());
  // A child that was not written has another parent all the same, if another area took its parent's name.
  const names = new Set([...header.changes.map(({ area }) => area), ...moves.flatMap(({ to }) => after.children(to))]);
  const parents = [before, after].flatMap((snapshot) => snapshot.rowsOf(names).flatMap((row) => row.parents));
  await renames.follow([...names, ...parents], now);

  const subjects: Subject[] = [];
  const add = (old: Row | undefined, made: Row | undefined, placeAfter: string): void => {
    if (old || made) subjects.push(subjectOf(old, made, renames.placeOf(placeAfter, header.revision), now));
  };
  for (const name of names) {
    const source = sources.get(name) ?? (left.has(name) ? undefined : name);
    add(source === undefined ? undefined : before.row(source), after.row(name), name);
    if (sources.has(name) && !left.has(name)) add(before.row(name), undefined, `${name}@${header.revision}`);
  }
  const places = new Set(subjects.map(({ place }) => place));
  const moved = subjects.filter(({ place, target }) => target !== undefined && target !== place);
  const children = new Set(moved.flatMap(({ place }) => now.children(place)).filter((child) => !places.has(child)));
  return [...subjects, ...[...children].map((place) => ({ place, target: place }))];
}

function subjectOf(before: Row | undefined, after: Row | undefined, place: string, now: Snapshot): Subject {
  const subject = { before, after, place };
  const [area, exists] = [nameOf(place), now.row(place) !== undefined];
  if (!before) return { ...subject, target: undefined };
  if (!after) return { ...subject, target: area };
  if (before.name === after.name) return { ...subject, target: exists ? area : undefined };
  if (!exists) return { ...subject, target: undefined, conflict: { area } };
  if (area === after.name || area === before.name) return { ...subject, target: before.name };
  return { ...subject, target: area, conflict: { area, field: 'area', path: '' } };
}
