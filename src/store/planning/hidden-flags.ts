import type { Warning } from '../../api/types.js';
import type { Area } from '../../areas/area.js';
import { newlyHidden } from '../../areas/flags/hidden.js';
import { FLAGS_PATH, flagsOf } from '../../areas/flags/list.js';
import type { Resolution } from '../../areas/resolution.js';
import { HIDDEN, type Rights } from '../caller.js';
import type { Sides } from './sides.js';

const code = 'hidden_flag';

/** Each is told of the layer in which the two meet, so that it is the same for all that layer's descendants. */
export function* hiddenFlags(
  { name, before, after }: Sides<Area> & { name: string },
  was: Resolution,
  now: Resolution,
  rights: Rights,
): Generator<Warning> {
  const hidings = newlyHidden(was, now, before, after);
  const wasListed = new Set(hidings.length > 0 ? flagsOf(was.config).map(({ id }) => id) : []);
  for (const { path, id, holders, message } of hidings) {
    const isInList = path === FLAGS_PATH;
    if (!rights.canRead(name)) {
      const place = isInList ? 'a list in its "config"' : 'its FeatureManagement section';
      const vague = `${HIDDEN}: a flag hides an entry of ${place}. Ask someone who may read every area to plan this change.`;
      yield { code, area: HIDDEN, path: '', message: vague };
      continue;
    }
    // An entry of a list that is not served is known only to those who may read the layer that has it.
    const wasServed = wasListed.has(id) && !Object.hasOwn(was.flags, id);
    if (isInList && !wasServed && !rights.canRead(holders[1] ?? name)) continue;
    const meets = after.find((layer) => holders.includes(layer.area))?.area;
    const area = meets !== undefined && rights.canRead(meets) ? meets : name;
    yield { code, area, path, message: `${area}: ${message}` };
  }
}
