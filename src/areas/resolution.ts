/** The pipeline in full, with what each stage gave: merge, expand references, add flags. */

import type { JsonObject } from '../base/json.js';
import type { Pause } from '../base/pause.js';
import { Problem } from '../base/problem.js';
import { type Area, parentsOf } from './area.js';
import { isErased } from './erased.js';
import { mergeFlags, withFlags } from './flags/inherit.js';
import { type MergeMode, resolvePaced } from './merge.js';
import { Expander } from './references/expander.js';
import { marked } from './references/pending.js';
import { Unexpandable } from './references/unexpandable.js';

export interface Resolution {
  /** The merged layers, with a mark for each string that has references. With none to expand, it is `expanded`. */
  written: JsonObject;
  /** The config before its flags are added. */
  expanded: JsonObject;
  /** The merged `flags` fields. */
  flags: JsonObject;
  config: JsonObject;
  /** Why it must not be served. Its strings are then as they were written. */
  fault?: Unexpandable | undefined;
}

/** With `lenient`, a string with a bad reference is left as written, and is no fault. */
export async function resolveInStages(
  layers: readonly Area[],
  mode: MergeMode,
  pause: Pause,
  lenient = false,
): Promise<Resolution> {
  const { written, expanded, fault } = await mergeAndExpand(layers, mode, pause, lenient);
  const flags = await mergeFlags(layers, pause);
  return { written, expanded, flags, config: await withFlags(expanded, flags, pause), fault };
}

/**
 * `resolveInStages` for a read, which has no use for a config with a fault. A reference that an erasure has broken is
 * none, since nobody can mend the past.
 */
export async function resolveOrRefuse(layers: readonly Area[], mode: MergeMode, pause: Pause): Promise<Resolution> {
  const resolution = await resolveInStages(layers, mode, pause, layers.some(isErased));
  if (resolution.fault) throw problemOf(resolution.fault, namesOf(layers));
  return resolution;
}

export function mergeMarked(layers: readonly Area[], mode: MergeMode, pause: Pause): Promise<JsonObject> {
  return resolvePaced(marked(layers), mode, pause);
}

async function mergeAndExpand(
  layers: readonly Area[],
  mode: MergeMode,
  pause: Pause,
  lenient: boolean,
): Promise<Pick<Resolution, 'written' | 'expanded' | 'fault'>> {
  try {
    const merged = await mergeMarked(layers, mode, pause);
    if (!layers.some(({ expand }) => expand)) return { written: merged, expanded: merged };
    const expander = new Expander(merged, undefined, lenient);
    const expanded = await expander.expand(merged, pause);
    return { written: merged, expanded, fault: areTemplates(layers) ? undefined : expander.dangling };
  } catch (fault) {
    if (!(fault instanceof Unexpandable)) throw fault;
    const written = await resolvePaced(layers, mode, pause);
    return { written, expanded: written, fault };
  }
}

/** The areas that these are the layers of: one, or those of a list. */
function subjectsOf(layers: readonly Area[]): Area[] {
  const parents = new Set(layers.flatMap(parentsOf));
  return layers.filter(({ area }) => !parents.has(area));
}

export function areTemplates(layers: readonly Area[]): boolean {
  return subjectsOf(layers).every(({ template }) => template);
}

export function namesOf(layers: readonly Area[]): string {
  return subjectsOf(layers)
    .map(({ area }) => area)
    .join(',');
}

/** `from` is the name to show for the layer that holds the string at fault. */
export function problemOf({ code, message, at, chain }: Unexpandable, area: string, from?: string): Problem {
  const inherited = from !== undefined && from !== area ? ` The string is from ${from}.` : '';
  return new Problem(code, `${area}: ${message}${inherited}`, {
    area,
    ...(at && { path: at.path }),
    ...(from !== undefined && { from }),
    ...(chain.length > 0 && { chain }),
  });
}
