import type { JsonObject } from '../base/json.js';
import { NO_PAUSE, type Pause } from '../base/pause.js';
import type { Area } from './area.js';
import { type MergeMode, resolvePaced } from './merge.js';

/** The resolved config of layers that are listed winner first. Every read, plan and check of an area goes this way. */
export async function resolveArea(
  layers: readonly Area[],
  mode: MergeMode,
  pause: Pause = NO_PAUSE,
): Promise<JsonObject> {
  // The later stages would change nothing here, and a cold read should not wait for their code.
  if (!layers.some(({ flags, expand }) => flags || expand)) return resolvePaced(layers, mode, pause);
  const { resolveOrRefuse } = await import('./resolution.js');
  return (await resolveOrRefuse(layers, mode, pause)).config;
}
