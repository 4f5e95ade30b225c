import type { ProblemBody, Warning } from '../api/types.js';
import type { ContextWith } from './command.js';

/** The service's answer, if the error is the client's. Told by shape, so that `serve` need not load the client. */
export function problemOf(error: unknown): ProblemBody | undefined {
  return error instanceof Error && 'problem' in error ? (error.problem as ProblemBody) : undefined;
}

/** Call it once the warnings have been shown. */
export function stopIfWarned(
  { flags, terminal }: ContextWith<'failOnWarning' | 'failOn'>,
  warnings: Warning[] = [],
  outcome = 'Failed',
): void {
  const named = warnings.find(({ code }) => flags.failOn?.includes(code));
  if (named) throw new Error(`${outcome}: there is a warning of ${named.code}, which --fail-on names.`);
  // A guess at a typo must not stop a pipeline that has not asked for it by name.
  if (flags.failOnWarning && (warnings.some(({ code }) => code !== 'possible_typo') || terminal.hasWarned)) {
    throw new Error(`${outcome}: there is a warning, and --fail-on-warning is set.`);
  }
}
