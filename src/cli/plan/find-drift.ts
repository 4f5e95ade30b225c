import type { Drifted } from '../../api/managers.js';
import type { Client } from '../../client/client.js';
import type { Context } from '../command.js';
import { problemOf } from '../failure.js';
import type * as flag from '../flags.js';
import { readAreas } from '../read-areas.js';

/** The service is the judge: these are the areas for which it would refuse to apply the folder, and prune. */
export async function findDrift(
  context: Context<Pick<typeof flag, 'encoding' | 'prefix'>>,
  client: Client,
  path: string,
  manager: string,
): Promise<Drifted[]> {
  const prefix = context.flags.prefix?.normalize('NFC') || undefined;
  const set = (await readAreas(context, path)).areas.filter(({ area }) => area.startsWith(prefix ?? ''));
  try {
    await context.terminal.progress(
      'Comparing...',
      client.apply({ set, manager, prune: true, prefix }, { dryRun: true }),
    );
    return [];
  } catch (error) {
    const { code, status, drifted = [] } = problemOf(error) ?? {};
    // Drift is looked for first. What else is wrong with the files is for a plan to say.
    if (code === 'drift' || code === 'area_in_use' || status === 422) return drifted;
    throw error;
  }
}
