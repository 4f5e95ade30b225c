import type { Warning } from '../../api/types.js';
import { checkAreas } from '../../store/planning/validate-areas.js';
import type { Context } from '../context.js';
import { stopIfWarned } from '../failure.js';
import { warningLines } from '../output/change-lines.js';
import { faultsAsJson, faultsOf } from '../output/faults.js';
import { plural } from '../output/terminal.js';
import { readAreas } from '../read-areas.js';

export async function validate(context: Context, path: string): Promise<void> {
  stopIfWarned(context, await check(context, path));
}

async function check(context: Context, path: string): Promise<Warning[]> {
  const { terminal, io } = context;
  try {
    const mode = io.env.CONCENTRATE_MERGE || 'deep';
    if (mode !== 'deep' && mode !== 'classic') throw new Error('CONCENTRATE_MERGE must be deep or classic.');
    const { areas, warnings: ofFiles, locate } = await readAreas(context, path);
    if (areas.length === 0) throw new Error(`${path} holds no area. Area files end in .json, .yaml or .yml.`);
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
