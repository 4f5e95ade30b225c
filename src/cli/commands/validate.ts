import type { Warning } from '../../api/types.js';
import { type ContextWith, command } from '../command.js';
import { stopIfWarned } from '../failure.js';
import * as flag from '../flags.js';
import { warningLines } from '../output/change-lines.js';
import { faultsAsJson, faultsOf } from '../output/faults.js';
import { plural } from '../output/terminal.js';
import { readAreas } from '../read-areas.js';

export const validate = command({
  usage: 'validate <path>',
  summary: 'Find the faults in area files, without calling a service.',
  flags: { encoding: flag.encoding, failOnWarning: flag.failOnWarning, failOn: flag.failOn, json: flag.json },
  examples: ['validate ./areas'],
  async run(context, path) {
    stopIfWarned(context, await check(context, path));
  },
});

async function check(context: ContextWith<'encoding'>, path: string): Promise<Warning[]> {
  const { terminal, io } = context;
  try {
    const mode = io.env.CONCENTRATE_MERGE || 'deep';
    if (mode !== 'deep' && mode !== 'classic') throw new Error('CONCENTRATE_MERGE must be deep or classic.');
    const { areas, warnings: ofFiles, locate } = await readAreas(context, path);
    if (areas.length === 0) throw new Error(`${path} holds no area. Area files end in .json, .yaml or .yml.`);
    const { checkAreas } = await import('../../store/planning/validate-areas.js');
    const checked = await checkAreas(areas, mode);
    const warnings = [...ofFiles, ...checked.warnings];
    if (checked.problems.length > 0) await locate(new AggregateError(checked.problems, ''));
    terminal.notes(warningLines({ warnings }));
    const result = { valid: true, areas: areas.map(({ area }) => area), ...(warnings.length > 0 && { warnings }) };
    terminal.result(result, [{ text: `${plural(areas.length, 'area')}, all valid.` }]);
    return warnings;
  } catch (error) {
    terminal.result({ valid: false, ...faultsAsJson(faultsOf(error)) }, []);
    throw error;
  }
}
