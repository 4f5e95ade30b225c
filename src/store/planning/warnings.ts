import type { ApplyResult, Warning } from '../../api/types.js';

/** So that many of one kind cannot crowd out another. */
const MOST_OF_A_CODE = 100;

type Warned = Pick<ApplyResult, 'warnings' | 'moreWarnings'>;

/** The warnings of one report. Whoever adds one sees to it that it quotes no value and names no hidden area. */
export class Warnings {
  readonly #byCode = new Map<string, Warning[]>();
  readonly #causes = new Set<string>();
  #more = 0;

  /** Of those that have one `cause`, only the first is kept. */
  add(warning: Warning, cause = warning.message): void {
    if (this.#causes.has(cause)) return;
    this.#causes.add(cause);
    const kept = this.#byCode.get(warning.code) ?? [];
    if (kept.length < MOST_OF_A_CODE) this.#byCode.set(warning.code, [...kept, warning]);
    else this.#more++;
  }

  addedTo<T extends object>(result: T & Warned): T & Warned {
    const warnings = [...(result.warnings ?? []), ...[...this.#byCode.values()].flat()];
    const moreWarnings = (result.moreWarnings ?? 0) + this.#more;
    return { ...result, ...(warnings.length > 0 && { warnings }), ...(moreWarnings > 0 && { moreWarnings }) };
  }
}
