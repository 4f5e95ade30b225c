/** Finds a text that is stored nowhere, and is served all the same, because references put it together. */
import type { Area } from '../../areas/area.js';
import { resolveInStages } from '../../areas/resolution.js';
import { mapPaced } from '../../base/pause.js';
import { bytesOf, type Snapshot } from '../journal/snapshot.js';
import { pacer } from '../pace.js';
import type { Parts } from '../parts.js';
import { loadSides } from '../planning/sides.js';
import type { Blot } from './blot.js';

/** Looks at the `written` areas and their descendants, as they will be served once what is stored has been blotted. */
export async function* assembledIn(
  { documents, mode, clock }: Parts,
  blot: Blot,
  snapshot: Snapshot,
  written: readonly string[],
  past: boolean,
): AsyncGenerator<{ area: string; path: string }> {
  const pause = pacer(clock);
  const layering = snapshot.layering(mode);
  const reached = await mapPaced(snapshot.withDescendants(written), pause, (area) => ({
    area,
    before: [],
    after: snapshot.layersOf(area, layering),
  }));
  const subjects = reached.filter(({ after }) => after.some(({ expands }) => expands));
  for await (const batch of loadSides(subjects, { documents, pause, past, weightOf: ({ after }) => bytesOf(after) })) {
    const layers = new Set(batch.flatMap(({ after }) => after));
    const blotted = new Map(await mapPaced(layers, pause, (layer): [Area, Area] => [layer, blot.area(layer)]));
    for (const { area, after } of batch) {
      const own = after.map((layer) => blotted.get(layer) ?? layer);
      const { expanded } = await resolveInStages(own, mode, pause, true);
      for (const path of blot.pathsIn({ config: expanded })) yield { area, path };
    }
  }
}
