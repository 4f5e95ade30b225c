/** Takes values and flags from one area to another, for the command line and the console. */
import type { Warning } from '../api/types.js';
import type { Area } from '../areas/area.js';
import { promotionWarnings, withPromoted } from '../areas/edit.js';
import { FLAGS_KEYS, isInFlag } from '../areas/flags/list.js';
import { type Explained, flagPromotion } from '../areas/flags/promote.js';
import { getOwn, type JsonObject, setOwn } from '../base/json.js';
import { toPointer } from '../base/pointer.js';
import type { Client } from './client-types.js';
import type { Edit } from './edit-area.js';

/**
 * `source` is the resolved config that `from` explains, and `paths` name a flag by its id. `warnings` are those of the
 * last run of `edit`.
 */
export function promotion(
  client: Client,
  from: Explained,
  source: JsonObject,
  paths: string[][],
): { edit: Edit; warnings: Warning[] } {
  const inFlags = paths.filter((path) => isInFlag(toPointer(path))).map((path) => path.slice(FLAGS_KEYS.length));
  const inConfig = paths.filter((path) => !isInFlag(toPointer(path)));
  const warnings: Warning[] = [];
  const edit: Edit = async (stored, resolved, revision) => {
    const { area } = stored;
    const found = promotionWarnings(from.values, paths, from.area, area);
    const next = withPromoted(stored, resolved, source, inConfig);
    const flags = { ...next.flags };
    const to = inFlags.length > 0 ? await client.explain(area, { revision }) : { area, values: [] };
    for (const id of new Set(inFlags.map(([id = '']) => id))) {
      const parts = inFlags.filter(([other]) => other === id).map((path) => path.slice(1));
      const promoted = flagPromotion(id, parts, from, to);
      found.push(...promoted.warnings);
      // The service says what the entry should be, and it is then stored with the rest in one write.
      const [change] = (await client.setFlag(area, promoted.edit, { dryRun: true })).changes;
      const entry = getOwn((change?.after ?? stored).flags ?? {}, id);
      if (entry === undefined) delete flags[id];
      else setOwn(flags, id, entry);
    }
    warnings.splice(0, warnings.length, ...found);
    return inFlags.length > 0 ? ({ ...next, flags } satisfies Area) : next;
  };
  return { edit, warnings };
}
