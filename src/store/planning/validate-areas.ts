import type { Warning } from '../../api/types.js';
import type { Area } from '../../areas/area.js';
import type { MergeMode } from '../../areas/merge.js';
import { NO_PAUSE } from '../../base/pause.js';
import type { Problem } from '../../base/problem.js';
import { allRights } from '../caller.js';
import { Snapshot } from '../journal/snapshot.js';
import { admit } from './admit.js';
import type { PlanContext } from './context.js';

const NO_DOCUMENTS: PlanContext['documents'] = {
  async *loadEach(batches) {
    for (const batch of batches) yield [batch, new Map()];
  },
};

/**
 * Checks areas as if they were applied to an empty store. Gives each distinct problem, and the warnings about the areas
 * that have none.
 */
export async function checkAreas(
  areas: readonly Area[],
  mode: MergeMode = 'deep',
): Promise<{ problems: Problem[]; warnings: Warning[] }> {
  const context = {
    snapshot: Snapshot.empty,
    mode,
    rights: allRights('validate'),
    report: true,
    documents: NO_DOCUMENTS,
    pause: NO_PAUSE,
  };
  const { refused, plan } = await admit(
    context,
    areas.map((area) => ({ name: area.area, area })),
  );
  // An area that falls only because its parent did has nothing of its own to mend.
  const own = refused.filter(({ problem }) => !refused.some(({ area }) => area === problem.fields.parent));
  const problems = [...new Map(own.map(({ problem }) => [problem.message, problem])).values()];
  return { problems, warnings: plan.report.fields().warnings ?? [] };
}
