import type { AffectedArea, ApplyResult, Difference, Warning } from '../../api/types.js';
import { differences } from '../../areas/diff.js';
import type { Resolution } from '../../areas/resolution.js';
import { LIMITS } from '../../base/limits.js';
import type { Pause } from '../../base/pause.js';
import type { Rights } from '../caller.js';
import { FOR_REPORT, Room } from '../journal/room.js';
import type { PlanDigest } from './digest.js';
import { Warnings } from './warnings.js';

/** How a write changes resolved configs. That grows as keys times descendants, so the detail has a budget. */
export class Report {
  /** Only a write's report has one. */
  readonly digest: PlanDigest | undefined;
  readonly #rights: Rights;
  readonly #room: Room;
  readonly #affected: AffectedArea[] = [];
  readonly #warnings = new Warnings();
  #hidden = 0;
  #truncated = 0;
  #bytes = 0;

  constructor(
    rights: Rights,
    { room = new Room(FOR_REPORT), digest }: { room?: Room; digest?: PlanDigest | undefined } = {},
  ) {
    this.digest = digest;
    this.#rights = rights;
    this.#room = room;
  }

  async add(area: string, before: Resolution, after: Resolution, pause: Pause): Promise<void> {
    const hasFlags = Boolean(before.config.feature_management || after.config.feature_management);
    const compare = hasFlags ? (await import('../../areas/flags/by-id.js')).resolvedDifferences : differences;
    const taken = await this.digest?.add(area, 'config', compare(before.config, after.config), pause);
    const found = taken?.values() ?? compare(before.config, after.config);
    let next = found.next();
    if (next.done) return;
    if (!this.#rights.canRead(area)) return void this.#hidden++;
    const diff: Difference[] = [];
    // Not imported above, since every write loads this file and most make no report.
    const { SecretMarks, withMarks } = await import('../../areas/secrets/marks.js');
    const [was, is] = [new SecretMarks(before), new SecretMarks(after)];
    // The area in which the budget runs out is still given whole, if that is possible.
    const limit = this.#bytes < LIMITS.reportBytes && !this.#room.isFull ? LIMITS.spelledOutBytes : 0;
    for (; !next.done && this.#bytes < limit; next = found.next()) {
      const { path, before: old, after: made } = next.value;
      const row = withMarks(next.value, was.in(path, old), is.in(path, made));
      const text = JSON.stringify(row);
      this.#bytes += text.length + 1;
      // A list is one difference, and parsed it can take twenty times its text.
      if (typeof old === 'object' || typeof made === 'object') this.#room.count(text);
      if (diff.push(row) % 1000 === 0) await pause();
    }
    this.#affected.push({ area, diff: next.done ? diff : [] });
    if (!next.done) this.#truncated++;
  }

  warn(warning: Warning, cause?: string): void {
    this.#warnings.add(warning, cause);
  }

  fields(): Omit<ApplyResult, 'revision' | 'changes'> {
    const [hidden, truncated] = [this.#hidden, this.#truncated];
    return this.#warnings.addedTo({
      affected: this.#affected,
      ...(this.digest && { digest: this.digest.value }),
      ...(hidden > 0 && { hidden }),
      ...(truncated > 0 && { truncated }),
    });
  }
}
