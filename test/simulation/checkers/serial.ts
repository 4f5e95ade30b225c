import { isDeepStrictEqual } from 'node:util';
import { flawsOf } from '../../model/resolve.js';
import { areSame } from '../../model/state.js';
import { outcomeOf } from '../../model/writes.js';
import type { Commit } from '../history.js';
import { brief, commitsOf, type Evidence, erasingAt, range } from './evidence.js';

/** Writes take effect in one numbered order, and each is accepted or refused by the state just before it. */
export function* serial(evidence: Evidence): Iterable<string> {
  const { commits, states, exchanges, writes } = evidence;
  for (const [before, commit] of commits.entries()) {
    const { revision, author, message, changes } = commit;
    const { areas } = states[before + 1];
    if (revision !== before + 1) yield `Commit ${before + 1} is numbered ${revision}.`;
    for (const flaw of flawsOf(areas)) yield `Revision ${revision} has a ${flaw}.`;
    if (author === 'storage') {
      yield* inventedEdits(evidence, commit);
      continue;
    }
    const ask = exchanges.find(({ id }) => id === message)?.ask;
    const wanted = ask && outcomeOf(ask, states, before);
    if (
      !wanted ||
      (changes.length === 0) !== (ask.kind === 'erase') ||
      !isDeepStrictEqual([wanted.refusals, wanted.changes], [[], changes]) ||
      !areSame(wanted.areas, areas)
    ) {
      yield `Revision ${revision} is not what ${message} does to revision ${before}.`;
    }
  }

  // A write that made no revision must have had its answer at some moment between its start and its end.
  for (const write of writes.filter((write) => write.answer.status < 500 && commitsOf(evidence, write).length === 0)) {
    const { id, ask, start, answer } = write;
    const explains = (revision: number): boolean => {
      const { refusals, changes } = outcomeOf(ask, states, revision);
      const isBlotted = (at: number): boolean =>
        erasingAt(evidence, answer).some((text) => JSON.stringify(states[at]?.areas ?? {}).includes(text));
      if (answer.body.code === 'erased') return isBlotted(ask.kind === 'revert' ? ask.revision - 1 : ask.revision);
      // A text that came back during its erasure no longer equals the asterisks that stand for it.
      if (answer.body.code === 'conflict' && [ask.revision - 1, ask.revision].some(isBlotted)) return true;
      if (answer.status !== 200) return refusals.includes(answer.body.code);
      const reported = ask.dryRun ? answer.body.changes.map(brief) : [];
      return revision === answer.revision && refusals.length === 0 && isDeepStrictEqual(changes, reported);
    };
    if (!range(start.newest, answer.newest).some(explains)) {
      yield `${id} got ${answer.status} ${answer.body.code ?? ''}, which no revision of its time explains.`;
    }
  }
}

function* inventedEdits(
  { edits, states, bulkDeletions }: Evidence,
  { revision, at, changes, documents }: Commit,
): Iterable<string> {
  for (const { area } of changes) {
    const document = documents.find((document) => document.area === area);
    const made = edits.filter((edit) => edit.at <= at && edit.name === area).map((edit) => edit.area);
    // Kept judges removals.
    if (!document) continue;
    const wasDeleted = made.includes(undefined) || bulkDeletions.some(({ names }) => names.includes(area));
    // A blob write that lands late, where somebody has deleted the blob, looks just like an old version restored.
    if (wasDeleted) made.push(...states.slice(0, revision).map(({ areas }) => areas[area]));
    if (!made.some((edited) => isDeepStrictEqual(edited, document))) {
      yield `Revision ${revision}, by "storage", takes in an edit of ${area} that nobody made.`;
    }
  }
}
