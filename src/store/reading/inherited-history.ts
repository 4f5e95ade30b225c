import type { InheritedEntry } from '../../api/history.js';
import { resolveOrRefuse } from '../../areas/resolution.js';
import { LIMITS } from '../../base/limits.js';
import type { Rights } from '../caller.js';
import { entryOf, formerNameIn, lastRevisionOf, type Page } from '../journal/history.js';
import { displacedAt, movesOf, stepBack, type Trace, traceBack } from '../journal/renames.js';
import { FOR_REPORT, Room } from '../journal/room.js';
import type { Snapshot } from '../journal/snapshot.js';
import { pacer } from '../pace.js';
import { Report } from '../planning/report.js';
import type { Store } from '../store.js';

/** An ancestor may have many revisions that this area overrides. One request looks at no more than these. */
const MAX_EXAMINED = 250;

export interface InheritedHistory {
  entries: InheritedEntry[];
  /** Set if the page was cut short: the `before` from which to go on. */
  nextBefore?: number;
}

/** The revisions that changed an area's resolved config, newest first. It steps from one write of a layer to the next. */
export async function inheritedHistory(
  store: Store,
  newest: Snapshot,
  area: string,
  rights: Rights,
  page: Page,
): Promise<InheritedHistory> {
  const { journal, documents, mode } = store;
  const pause = pacer(store.clock);
  const stateAt = async (snapshot: Snapshot, trace: Trace) => {
    const rows = trace.ended ? [] : snapshot.layersOf(trace.place, snapshot.layering(mode));
    const layers = rows.map((row) => row.name);
    const resolution = await resolveOrRefuse(await documents.load(rows, true), mode, pause);
    const writes = [trace.place, ...layers].map((each) => displacedAt(each) ?? snapshot.slot(each)?.revision ?? 0);
    return { trace, layers, resolution, writtenAt: trace.ended ? 0 : Math.max(...writes) };
  };

  const first = await journal.at(lastRevisionOf(page, newest), newest);
  let after = await stateAt(first, await traceBack(journal, area, [first.revision, newest], rights));
  const entries: InheritedEntry[] = [];
  const room = new Room(FOR_REPORT);
  for (let [examined, bytes] = [0, 0]; after.writtenAt > page.after && entries.length < page.limit; examined++) {
    const revision = after.writtenAt;
    const isFull = examined === MAX_EXAMINED || bytes > LIMITS.reportBytes || room.isFull;
    if (isFull) return { entries, nextBefore: revision + 1 };
    const [header, previous] = await Promise.all([journal.header(revision), journal.at(revision - 1, newest)]);
    const moves = await movesOf(journal, header, newest);
    const before = await stateAt(previous, stepBack(after.trace, revision, moves, rights));

    const report = new Report(rights, { room });
    await report.add(area, before.resolution, after.resolution, pause);
    const [affected] = report.fields().affected;
    if (affected) {
      const layers = new Set([...before.layers, ...after.layers]);
      const changes = header.changes.filter((change) => layers.has(change.area) && rights.canRead(change.area));
      entries.push({ ...entryOf(header, changes, rights), ...formerNameIn(after.trace), diff: affected.diff });
      bytes += JSON.stringify(affected.diff).length;
    }
    after = before;
  }
  return { entries };
}
