import { LIMITS, MIB } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';

/** `json` is the resolved config, as compact JSON. */
export function sizeProblem(name: string, json: string): Problem | undefined {
  return Buffer.byteLength(json) > LIMITS.resolvedBytes ? resolvesTooLarge(name) : undefined;
}

export function resolvesTooLarge(name: string): Problem {
  const limit = `${LIMITS.resolvedBytes / MIB} MiB`;
  return new Problem(
    'too_large',
    `${name} resolves to more than the limit of ${limit}. Give it fewer or smaller parents.`,
  );
}
