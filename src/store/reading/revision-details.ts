import type { DetailedChange, RevisionDetails } from '../../api/history.js';
import type { Area } from '../../areas/area.js';
import { resolveOrRefuse } from '../../areas/resolution.js';
import { mapPaced } from '../../base/pause.js';
import { Problem } from '../../base/problem.js';
import { BATCH_BYTES, batches } from '../batches.js';
import type { Rights } from '../caller.js';
import type { Draft } from '../journal/entry.js';
import { entryOf } from '../journal/history.js';
import { bytesOf, type Row, type Snapshot } from '../journal/snapshot.js';
import { pacer } from '../pace.js';
import { Report } from '../planning/report.js';
import { loadSides } from '../planning/sides.js';
import type { Store } from '../store.js';

/** What one revision changed and whom that reached, of the areas that the caller may read. */
export async function revisionDetails(
  store: Store,
  newest: Snapshot,
  revision: number,
  rights: Rights,
): Promise<RevisionDetails> {
  const nothing = new Problem(
    'revision_not_found',
    `Revision ${revision} changed no area that ${rights.name} may read.`,
  );
  if (revision === 0) throw nothing;
  const after = await store.at(revision, newest);
  const [before, header] = await Promise.all([store.at(revision - 1, newest), store.journal.header(revision)]);
  const reached = after.withDescendants(header.changes.map(({ area }) => area));

  const entry = entryOf(
    header,
    header.changes.filter(({ area }) => rights.canRead(area)),
    rights,
  );
  const { affected, truncated = 0 } = await reportOn(store, [before, after], reached.filter(rights.canRead), rights);
  if (entry.erasure ? !rights.canRead('*') : entry.changes.length + affected.length === 0 && !entry.claimed)
    throw nothing;

  const { changes, bare } = await withDefinitions(store, entry.changes, before, after);
  return { ...entry, changes, affected, ...(truncated + bare > 0 && { truncated: truncated + bare }) };
}

/** Adds the definitions to as many changes as fit in a batch. `drafts` has those of `after` that are not stored. */
export async function withDefinitions(
  store: Store,
  changes: readonly DetailedChange[],
  before: Snapshot,
  after: Snapshot,
  drafts: readonly Draft[] = [],
): Promise<{ changes: DetailedChange[]; bare: number }> {
  const rowsOf = ({ area }: DetailedChange): Row[] => [...before.rowsOf([area]), ...after.rowsOf([area])];
  const [whole = []] = batches(changes, (change) => bytesOf(rowsOf(change)), BATCH_BYTES);
  const drafted = new Map<unknown, Area | undefined>(drafts.map(({ slot, area }) => [slot, area]));
  const stored = await load(
    store,
    whole.flatMap(rowsOf).filter((row) => !drafted.has(row)),
  );
  const detailed = whole.map((change) => {
    const [old, made] = [before, after].map((snapshot) => snapshot.row(change.area));
    return { ...change, before: stored.get(old), after: stored.get(made) ?? drafted.get(made) };
  });
  return { changes: [...detailed, ...changes.slice(whole.length)], bare: changes.length - whole.length };
}

async function reportOn(
  { documents, mode, clock }: Store,
  [earlier, later]: [Snapshot, Snapshot],
  names: string[],
  rights: Rights,
): Promise<ReturnType<Report['fields']>> {
  const pause = pacer(clock);
  const [former, layering] = [earlier.layering(mode), later.layering(mode)];
  const subjects = await mapPaced(names, pause, (name) => ({
    name,
    before: earlier.layersOf(name, former),
    after: later.layersOf(name, layering),
  }));
  const report = new Report(rights);
  const weightOf = ({ before, after }: (typeof subjects)[number]): number => bytesOf(before) + bytesOf(after);
  for await (const batch of loadSides(subjects, { documents, pause, weightOf, past: true })) {
    for (const { name, before, after } of batch) {
      await report.add(
        name,
        await resolveOrRefuse(before, mode, pause),
        await resolveOrRefuse(after, mode, pause),
        pause,
      );
    }
  }
  return report.fields();
}

async function load(store: Store, rows: Row[]): Promise<Map<Row | undefined, Area>> {
  return new Map((await store.documents.load(rows, true)).map((area, at) => [rows[at], area]));
}
