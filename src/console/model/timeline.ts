import type { HistoryEntry } from '../../api/history.js';
import type { Difference } from '../../api/types.js';
import type { Client, HistoryOptions } from '../../client/client.js';

export interface TimelineEntry extends HistoryEntry {
  /** What it did to the area's resolved values, if that was asked for and it did anything. */
  diff?: Difference[];
}

/**
 * The revisions that wrote the area or changed what it inherits. The service's inherited history alone would lack
 * those that changed only its schema or its description.
 */
export async function wholeHistory(client: Client, area: string, page: HistoryOptions): Promise<TimelineEntry[]> {
  const lists = await Promise.all([client.history(area, page), client.history(area, { ...page, inherited: true })]);
  const byRevision = new Map(lists.flat().map((entry) => [entry.revision, entry]));
  return [...byRevision.values()].sort((a, b) => b.revision - a.revision).slice(0, page.limit);
}
