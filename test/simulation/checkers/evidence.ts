import { flawsOf } from '../../model/resolve.js';
import type { State } from '../../model/state.js';
import type { Commit, Exchange, History, Moment } from '../history.js';
import { isRead } from '../requests.js';
import { statesOf } from '../states.js';

/** A history, sorted for the checkers. */
export interface Evidence extends History {
  /** By revision. */
  states: State[];
  /** The reads that were answered. */
  reads: Required<Exchange>[];
  /** The writes that were answered, reconciles apart. */
  writes: Required<Exchange>[];
  /** False if some revision has a cycle or a missing parent, so that its areas cannot be resolved. */
  resolvable: boolean;
}

/** Gives a sentence for each violation. */
export type Checker = (evidence: Evidence) => Iterable<string>;

export function evidenceOf(history: History): Evidence {
  const answered = history.exchanges.filter(({ answer }) => answer);
  const states = statesOf(history);
  return {
    ...history,
    states,
    reads: answered.filter(({ ask }) => isRead(ask)),
    writes: answered.filter(({ ask }) => !isRead(ask) && ask.kind !== 'reconcile'),
    resolvable: states.every(({ areas }) =>
      flawsOf(areas).every((flaw) => flaw !== 'cycle' && flaw !== 'missing_parent'),
    ),
  };
}

export function commitsOf({ commits }: History, { id }: Exchange): Commit[] {
  return commits.filter(({ message }) => message === id);
}

/** Both ends are included. */
export function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from + 1) }, (_, n) => from + n);
}

/** A change in an answer, without the details that some routes add. */
export function brief({ area, action }: Commit['changes'][number]): Commit['changes'][number] {
  return { area, action };
}

/** The texts whose erasure had begun by then, so that history may show asterisks for them. */
export function erasingAt({ exchanges }: History, { tick }: Moment): string[] {
  return exchanges.flatMap(({ ask, start }) => (ask.kind === 'erase' && start.tick < tick ? [ask.text] : []));
}
