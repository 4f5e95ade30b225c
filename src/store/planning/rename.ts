import { type Area, withParents } from '../../areas/area.js';
import { areaNotFound } from '../../areas/layers.js';
import { parseArea } from '../../areas/parse-area.js';
import { mapPaced } from '../../base/pause.js';
import { Problem } from '../../base/problem.js';
import { pacer } from '../pace.js';
import type { Store } from '../store.js';
import type { Edit, Intent } from './plan.js';

/** Gives an area another name, in its children too. An alias is the old name, extending the new. */
export function rename(store: Store, from: string, to: string, keepAlias: boolean): Intent {
  const swap = (parent: string): string => (parent === from ? to : parent);
  const following = (child: Area): Edit => ({
    name: child.area,
    area: parseArea(withParents(child, swap)),
    cautious: true,
  });
  return async (snapshot) => {
    const rows = snapshot.row(from) ? snapshot.rowsOf([from, ...snapshot.children(from)]) : [];
    const [area, ...children] = await store.documents.loadIfRoom(rows);
    if (!area) throw areaNotFound(from);
    if (snapshot.row(to)) {
      throw new Problem('area_exists', `${to} already exists. Choose another name, or remove it first.`, { area: to });
    }
    const alias = parseArea({ area: from, extend: to, ...(area.template && { template: true }) });
    return [
      { name: to, area: parseArea({ ...area, area: to }), from, cautious: true },
      { name: from, area: keepAlias ? alias : undefined, cautious: true },
      ...(await mapPaced(children, pacer(store.clock), following)),
    ];
  };
}
