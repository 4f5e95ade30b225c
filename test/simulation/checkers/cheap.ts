import { layersOf } from '../../model/resolve.js';
import type { Bill } from '../history.js';
import type { Evidence } from './evidence.js';

const CONFIRM_MS = 10_000;

/** No work takes more storage calls than is promised. */
export function* cheap({ bills, states, scenario, resolvable, edits }: Evidence): Iterable<string> {
  if (!resolvable) return;
  const allowed = ({ work, ms, name, revision }: Bill): number => {
    const { areas } = states[revision];
    if (work === 'warm write') return 5;
    if (work === 'watching') return Math.ceil(ms / scenario.maxStaleMs) + Math.ceil(ms / CONFIRM_MS);
    if (work !== 'cold read') return 0;
    // A blob that is somebody's rejected edit costs two more calls, to the journal. So does looking for such an area.
    if (!areas[name]) return Number.POSITIVE_INFINITY;
    const layers = layersOf(areas, name);
    return 2 + layers.length + 2 * layers.filter((layer) => edits.some(({ name }) => name === layer)).length;
  };
  for (const bill of bills) {
    if (bill.calls > allowed(bill)) yield `"${bill.work}" took ${bill.calls} storage calls, not ${allowed(bill)}.`;
  }
}
