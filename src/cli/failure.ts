import type { ProblemBody, Warning } from '../api/types.js';
import type { ContextWith } from './command.js';

/** The service's answer, if the error is the client's. Told by shape, so that `serve` need not load the client. */
export function problemOf(error: unknown): ProblemBody | undefined {
  return error instanceof Error && 'problem' in error ? (error.problem as ProblemBody) : undefined;
}

/** Call it once the warnings have been shown. */
export function stopIfWarned(
  { flags, terminal }: ContextWith<'failOnWarning'>,
  warnings: Warning[] = [],
  outcome = 'Failed',
): void {
  if (flags.failOnWarning && (warnings.length > 0 || terminal.hasWarned)) {
    throw new Error(`${outcome}: there is a warning, and --fail-on-warning is set.`);
  }
}
