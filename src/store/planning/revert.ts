import type { Conflict } from '../../api/history.js';
import { type Area, withParents } from '../../areas/area.js';
import { parseArea } from '../../areas/parse-area.js';
import { type Undone, undoArea } from '../../areas/undo.js';
import { Problem } from '../../base/problem.js';
import { BATCH_BYTES, batches } from '../batches.js';
import { type Caller, labelFor, type Rights } from '../caller.js';
import { movesOf, nameOf, Renames } from '../journal/renames.js';
import { Room } from '../journal/room.js';
import { bytesOf, type Row, type Snapshot } from '../journal/snapshot.js';
import { pacer } from '../pace.js';
import type { Store } from '../store.js';
import { requireNotErased } from './erased.js';
import { nameOfParent, placeOfParent } from './past-parents.js';
import type { Edit, Intent } from './plan.js';
import { type Subject, subjectsOf } from './revert-subjects.js';

const BATCH_AREAS = 50;
const CONFLICTS_LISTED = 100;
const CONFLICTS_NAMED = 5;

interface Reverting {
  revision: number;
  now: Snapshot;
  renames: Renames;
  rights: Rights;
  /** By place, the name that each subject is to have. */
  targets: ReadonlyMap<string, string | undefined>;
}

/** Undoes one revision and keeps all later work, or refuses if some of that has changed the same keys or names. */
export async function revert(store: Store, revision: number, { rights, log }: Caller): Promise<Intent> {
  if (revision === 0) throw new Problem('revision_not_found', 'Revision 0 is the empty store. The first is 1.');
  const renames = new Renames(store.journal, revision - 1);
  const requireWrite = (name: string): void => {
    if (rights.canWrite(name)) return;
    const area = labelFor(rights)(name);
    throw new Problem(
      'forbidden',
      `Reverting revision ${revision} takes in ${area}, which ${rights.name} may not write.`,
    );
  };
  const survey = async (now: Snapshot): Promise<Subject[]> => {
    const after = await store.at(revision, now);
    const [before, header] = await Promise.all([store.at(revision - 1, now), store.journal.header(revision)]);
    for (const { area } of header.changes) requireWrite(area);
    const moves = await movesOf(store.journal, header, now);
    const subjects = await subjectsOf(header, moves, { before, after, now }, renames);
    for (const { place } of subjects) requireWrite(nameOf(place));
    return subjects;
  };
  await store.readAhead(log, survey);
  return async (now) => {
    const subjects = await survey(now);
    const targets = new Map(subjects.map(({ place, target }) => [place, target]));
    return editsFor(store, subjects, { revision, now, renames, rights, targets });
  };
}

async function editsFor(store: Store, subjects: readonly Subject[], reverting: Reverting): Promise<Edit[]> {
  const { revision, now, targets } = reverting;
  const pastRows = ({ before, after }: Subject): Row[] => [before ?? [], after ?? []].flat();
  const weightOf = (subject: Subject): number =>
    Math.max(bytesOf([...pastRows(subject), ...now.rowsOf([subject.place])]), BATCH_BYTES / BATCH_AREAS);
  const load = async (rows: Row[], past: boolean): Promise<[Row | undefined, Area][]> =>
    (await store.documents.load(rows, past)).map((area, at) => [rows[at], area]);
  const pause = pacer(store.clock);
  const room = new Room();
  const seen = new Set<string>();
  const edits: Edit[] = [];
  const conflicts: Conflict[] = [];
  for (const batch of batches(subjects, weightOf, BATCH_BYTES)) {
    const loading = [load(batch.flatMap(pastRows), true), load(now.rowsOf(batch.map(({ place }) => place)), false)];
    const areas = new Map((await Promise.all(loading)).flat());
    for (const subject of batch) {
      await pause();
      const { before, place, target: name } = subject;
      const { undone, conflicts: found, checked } = undo(subject, areas, reverting);
      if (subject.conflict && found.length === 0) found.push(subject.conflict);
      if (name !== undefined) {
        // The name may be that of another area by now: one of this revision, or one that is no concern of it.
        if (seen.has(name) || (now.row(name) && !targets.has(name))) found.push({ area: name });
        seen.add(name);
      }
      for (const conflict of found) conflicts.push(conflict);
      if (conflicts.length > 0 || name === undefined || !undone) continue;
      const area = parseArea({ ...checked(undone), area: name });
      room.take(JSON.stringify(area));
      await requireNotErased(store, { row: before, area: areas.get(before) }, area, now, place);
      edits.push({ name, area, cautious: true, from: name === place ? undefined : place });
    }
  }
  if (conflicts.length > 0) throw conflictProblem(revision, conflicts);
  const gone = subjects.filter(({ place }) => now.row(place) && !seen.has(place));
  return [...edits, ...gone.map(({ place }): Edit => ({ name: place, area: undefined, cautious: true }))];
}

/**
 * All three versions name their parents as those will be called, so that a parent's rename is no change to its child.
 * `checked` then refuses a parent that cannot be extended.
 */
function undo(
  { before, after, place }: Subject,
  areas: ReadonlyMap<Row | undefined, Area>,
  { revision, now, renames, rights, targets }: Reverting,
): Undone & { checked(area: Area): Area } {
  const row = now.row(place);
  const formerNames = new Map<string, string>();
  const version = (of: Row | undefined, at: number): Area | undefined => {
    const area = areas.get(of);
    const present = (was: string): string => {
      const parent = renames.placeOf(was, at);
      const kept = targets.get(parent) ? parent : placeOfParent({ was, place: parent }, row, now);
      const name = targets.get(kept) ?? kept;
      formerNames.set(name, was);
      return name;
    };
    return area && withParents(area, present);
  };
  const versions = [version(before, revision - 1), version(after, revision), version(row, now.revision)] as const;
  const child = row ?? { name: nameOf(place), parents: [] };
  const allowed = (place: string): string =>
    nameOfParent({ was: formerNames.get(place) ?? place, place }, child, now, rights);
  return { ...undoArea(nameOf(place), [...versions]), checked: (area) => withParents(area, allowed) };
}

function conflictProblem(revision: number, conflicts: readonly Conflict[]): Problem {
  const named = conflicts.slice(0, CONFLICTS_NAMED).map(({ area, field, path }) => {
    if (field === undefined) return `${area} as a whole`;
    if (field === 'area') return `the name of ${area}`;
    return `${field === 'config' ? path || field : field + path} of ${area}`;
  });
  if (conflicts.length > named.length) named.push(`and ${conflicts.length - named.length} more`);
  return new Problem(
    'conflict',
    `Revision ${revision} cannot be reverted, because later work has changed ${named.join(', ')}. Revert that work first, or make the change by hand.`,
    { conflicts: conflicts.slice(0, CONFLICTS_LISTED).map((conflict) => ({ ...conflict })) },
  );
}
