import type { HistoryChange, HistoryEntry } from '../../api/history.js';
import { HIDDEN, labelFor, type Rights } from '../caller.js';
import type { Header, StoredChange } from './entry.js';
import type { Journal } from './journal.js';
import { displacedAt, movesOf, nameOf, readableFormer, stepBack, type Trace, traceBack } from './renames.js';
import type { Snapshot } from './snapshot.js';

/** The headers that are fetched at once. A wave takes two round trips if it has a large entry, and a usual page two waves. */
const WAVE = 25;

export interface Page {
  limit: number;
  /** Only revisions below this one. */
  before: number | undefined;
  /** Only revisions above this one. */
  after: number;
}

export function lastRevisionOf({ before }: Page, newest: Snapshot): number {
  return Math.max(0, Math.min(newest.revision, (before ?? Number.POSITIVE_INFINITY) - 1));
}

/** The newest entries that changed an area which the caller may read. */
export async function readHistory(
  journal: Journal,
  newest: Snapshot,
  rights: Rights,
  page: Page,
): Promise<HistoryEntry[]> {
  const { limit } = page;
  const last = lastRevisionOf(page, newest);
  const newestFirst = (revisions: number[], count: number): number[] =>
    [...new Set(revisions)]
      .filter((revision) => revision > page.after)
      .sort((a, b) => b - a)
      .slice(0, count);
  const changesIn = ({ changes }: Header): StoredChange[] => changes.filter(({ area }) => rights.canRead(area));
  const before = (header: Header): number[] => changesIn(header).map(({ previous }) => previous);

  let starts = Array.from({ length: Math.min(limit, last) }, (_, back) => last - back);
  if (!rights.canRead('*')) {
    // The index says where each area was last changed, and each change where the one before it was.
    const slots = [...(await journal.at(last, newest)).slots()];
    starts = slots.filter(({ name }) => rights.canRead(name)).map(({ revision }) => revision);
  }

  const entries: HistoryEntry[] = [];
  const ahead = new Map<number, Header>();
  let pending = newestFirst(starts, limit);
  for (let [next] = pending; next !== undefined; [next] = pending) {
    const header = ahead.get(next);
    if (!header) {
      const likely = newestFirst([...pending, ...[...ahead.values()].flatMap(before)], limit - entries.length);
      for (const revision of ahead.keys()) if (!likely.includes(revision)) ahead.delete(revision);
      const wave = likely.filter((revision) => !ahead.has(revision)).slice(0, WAVE);
      await Promise.all(wave.map(async (revision) => ahead.set(revision, await journal.header(revision))));
      continue;
    }
    ahead.delete(next);
    entries.push(entryOf(header, changesIn(header), rights));
    pending = newestFirst([...pending.slice(1), ...before(header)], limit - entries.length);
  }
  return entries;
}

/** The newest entries that wrote one area, under whatever name it had. */
export async function readAreaHistory(
  journal: Journal,
  newest: Snapshot,
  name: string,
  rights: Rights,
  page: Page,
): Promise<HistoryEntry[]> {
  const lastWrite = async ({ place, ended }: Trace, upTo: number): Promise<number> => {
    if (ended) return 0;
    const lost = displacedAt(place);
    return lost ?? (await journal.at(upTo, newest)).slot(place)?.revision ?? 0;
  };
  const last = lastRevisionOf(page, newest);
  let trace = await traceBack(journal, name, [last, newest], rights);
  const entries: HistoryEntry[] = [];
  for (let at = await lastWrite(trace, last); at > page.after && entries.length < page.limit; ) {
    const header = await journal.header(at);
    const earlier = stepBack(trace, at, await movesOf(journal, header, newest), rights);
    const own = header.changes.find(({ area }) => area === trace.place);
    // What a rename leaves of a name is no part of an area that is made there later.
    if (own && !(earlier.ended === 'new' && own.action === 'remove')) {
      const changes = header.changes.filter((change) => change === own || change.area === earlier.place);
      entries.push({ ...entryOf(header, changes, rights), ...formerNameIn(trace) });
    }
    at = own && earlier.place === trace.place && !earlier.ended ? own.previous : await lastWrite(earlier, at - 1);
    trace = earlier;
  }
  return entries;
}

export function formerNameIn({ name, place }: Trace): Pick<HistoryEntry, 'formerName'> {
  return nameOf(place) === name ? {} : { formerName: nameOf(place) };
}

/** Who wrote a revision, and why, is for those who may read an area that it changed. */
export function entryOf(header: Header, changes: readonly StoredChange[], rights: Rights): HistoryEntry {
  const { revision, time, manager } = header;
  const erasure = header.index.erasedAt === revision;
  const claimed = header.claimed?.filter((area) => rights.canRead(area)) ?? [];
  const isOpen =
    erasure || changes.length + claimed.length > 0 || header.changes.some(({ area }) => rights.canRead(area));
  const shown = (change: StoredChange): HistoryChange => shownChange(change, rights);
  const [author, message] = isOpen ? [header.author, shownMessage(header, rights)] : [HIDDEN, ''];
  return {
    revision,
    time,
    author,
    message,
    changes: changes.map(shown),
    ...(isOpen && manager !== undefined && { manager }),
    ...(claimed.length > 0 && { claimed }),
    ...(erasure && { erasure }),
  };
}

export function renameMessage(from: string, to: string): string {
  return `Rename ${from} to ${to}`;
}

/** A writer's own words are shown as they are. The service's must not name an area that the caller may not read. */
export function shownMessage({ message, changes }: Header, rights: Rights): string {
  const { area, renamedFrom } = changes.find(({ renamedFrom }) => renamedFrom !== undefined) ?? {};
  if (area === undefined || renamedFrom === undefined || message !== renameMessage(renamedFrom, area)) return message;
  return renameMessage(labelFor(rights)(renamedFrom), labelFor(rights)(area));
}

export function shownChange(change: StoredChange, rights: Rights): HistoryChange {
  const renamedFrom = readableFormer(change, rights);
  const { area, action, managedBy } = change;
  return {
    area,
    action,
    ...(renamedFrom !== undefined && { renamedFrom }),
    ...(managedBy !== undefined && { managedBy }),
  };
}
