import type { History } from './history.js';

/** Counts what histories held, to show that the checkers had something to judge. */
export class Tally {
  readonly counts: Record<string, number> = {};

  add({ exchanges, commits, outages, stopped, faults, bulkDeletions, aftermath }: History): void {
    this.#count('requests', exchanges.length);
    this.#count('revisions', commits.length);
    this.#count('revisions that fold the index', commits.filter(({ folded }) => folded).length);
    this.#count('revisions by storage', commits.filter(({ author }) => author === 'storage').length);
    this.#count('outages', outages.length);
    this.#count('bulk deletions', bulkDeletions.length);
    this.#count('revisions of more than 128 areas', commits.filter(({ changes }) => changes.length > 128).length);
    if (aftermath) this.#count(aftermath.kept === 0 ? 'journals deleted' : 'journals restored');
    if (aftermath?.returned) this.#count('journals put back');
    this.#count('instances stopped', stopped.length);
    for (const [fault, count] of Object.entries(faults)) this.#count(`fault ${fault}`, count);
    for (const { id, ask, answer } of exchanges) {
      const isNotable =
        ['revert', 'rename', 'flag', 'erase'].includes(ask.kind) && commits.some(({ message }) => message === id);
      if (isNotable) this.#count(`revisions by ${ask.kind}`);
      if (!answer) continue;
      this.#count(`answer ${answer.status >= 400 ? answer.body.code : answer.stale ? 'stale' : answer.status}`);
      if (answer.body?.written !== 'unknown') continue;
      this.#count(`unknown outcome, ${commits.some(({ message }) => message === id) ? 'made' : 'not made'}`);
    }
  }

  #count(what: string, count = 1): void {
    if (count > 0) this.counts[what] = (this.counts[what] ?? 0) + count;
  }
}
