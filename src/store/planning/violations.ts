import type { Violation } from '../../api/types.js';
import { Problem } from '../../base/problem.js';
import { HIDDEN, labelFor, type Rights } from '../caller.js';
import type { Fault } from './context.js';

/** `found` are the violations of one area. `originOf` names the layer that supplies the value at a path. */
export function violationFault(
  found: readonly Violation[],
  rights: Rights,
  originOf: (path: string) => string | undefined,
): Fault[] {
  const [first] = found;
  if (!first) return [];
  const label = labelFor(rights);
  const shown = ({ allowed, ...violation }: Violation): Violation => {
    const from = originOf(violation.path);
    return {
      ...violation,
      owner: label(violation.owner),
      ...(from !== undefined && { from: label(from) }),
      ...(allowed && rights.canRead(violation.owner) && { allowed }),
    };
  };
  // A path holds an area's keys, so it goes only to those who may read that area.
  const violations = rights.canRead(first.area)
    ? found.map(shown)
    : [{ area: HIDDEN, path: '', owner: label(first.owner), message: 'would not be valid' }];
  const text = violations.map(
    ({ area, path, message, owner }) => `${area}: ${path || 'the config'} ${message} (schema of ${owner})`,
  );
  const { area, path, owner } = violations[0] ?? first;
  const fields = { area, path, owner, violations: violations.map((violation) => ({ ...violation })) };
  return [{ area: first.area, problem: new Problem('schema_violation', text.join('; '), fields) }];
}
