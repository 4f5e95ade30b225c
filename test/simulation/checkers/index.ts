import type { History } from '../history.js';
import { atomic } from './atomic.js';
import { available } from './available.js';
import { cheap } from './cheap.js';
import { durable } from './durable.js';
import { erased } from './erased.js';
import { type Checker, evidenceOf } from './evidence.js';
import { fresh } from './fresh.js';
import { kept } from './kept.js';
import { plain } from './plain.js';
import { serial } from './serial.js';

/** One for each guarantee of docs/evaluating.md. */
export const CHECKERS: Record<string, Checker> = {
  Durable: durable,
  Kept: kept,
  Serial: serial,
  Atomic: atomic,
  Fresh: fresh,
  Cheap: cheap,
  Available: available,
  Plain: plain,
  Erased: erased,
};

/** Each violation, led by the name of its guarantee. */
export function judge(history: History): string[] {
  const evidence = evidenceOf(history);
  return Object.entries(CHECKERS).flatMap(([name, check]) => [...check(evidence)].map((text) => `${name}: ${text}`));
}

export function failureReport(seed: number, violations: string[]): string {
  const lines = violations.slice(0, 5).map((violation) => `  ${violation.slice(0, 300)}`);
  return [`Seed ${seed} fails. Replay it with: npm run simulate -- --seed ${seed}`, ...lines].join('\n');
}
