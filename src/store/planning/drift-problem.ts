import { driftAdvice, driftText } from '../../api/drift-advice.js';
import type { Drifted } from '../../api/managers.js';
import { Problem, quote } from '../../base/problem.js';

const NAMED = 10;

export function driftProblem(manager: string, drifted: readonly Drifted[]): Problem {
  const named = drifted.slice(0, NAMED).map((each) => driftText(each, each.message && quote(each.message)));
  if (drifted.length > NAMED) named.push(`and ${drifted.length - NAMED} more, which "drifted" lists`);
  const lead = `The files of ${quote(manager)} would undo the work of others`;
  return new Problem('drift', `${lead}: ${named.join('; ')}. ${driftAdvice(drifted).join(' ')}`, {
    drifted: drifted.map((each) => ({ ...each })),
  });
}
