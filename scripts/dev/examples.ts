import { isProblem } from '../../src/base/problem.js';
import { readAreasAt } from '../../src/formats/area-files/read-areas.js';
import { allRights } from '../../src/store/caller.js';
import { apply, ifRevision } from '../../src/store/planning/intents.js';
import type { Store } from '../../src/store/store.js';

/** Applies a folder of area files if the store was never written to, and says whether it did. */
export async function loadExamples(store: Store, folder: string): Promise<boolean> {
  const caller = { rights: allRights('examples'), log: () => {} };
  if ((await store.view(caller.log)).snapshot.revision > 0) return false;
  const areas = await readAreasAt({ path: folder, label: folder }, (message) => console.warn(message));
  try {
    await store.write(ifRevision(0, apply(store, areas, [])), caller, { message: 'Load the examples' });
    return true;
  } catch (error) {
    if (isProblem(error, 'precondition_failed')) return false;
    throw error;
  }
}
