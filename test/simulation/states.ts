import { advance, EMPTY, type State } from '../model/state.js';
import { outcomeOf } from '../model/writes.js';
import type { History } from './history.js';

/**
 * The state at each revision, from what storage was given. Serial checks that each step is the one asked for. Which
 * areas it moved is the model's to say, so a move that the service fails to record shows in later answers.
 */
export function statesOf({ commits, exchanges }: Pick<History, 'commits' | 'exchanges'>): State[] {
  const states = [EMPTY];
  for (const { changes, documents, message } of commits) {
    const before = states.at(-1);
    const areas = { ...before.areas };
    for (const { area } of changes) delete areas[area];
    for (const document of documents) areas[document.area] = document;
    const ask = exchanges.find(({ id }) => id === message)?.ask;
    const mayMove = ['rename', 'rollback', 'revert'].includes(ask?.kind);
    states.push(
      advance(before, { changes, areas, moves: mayMove ? outcomeOf(ask, states, before.revision).moves : {} }),
    );
  }
  return states;
}
