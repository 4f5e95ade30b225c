import { isDeepStrictEqual } from 'node:util';
import { configOf } from '../../model/resolve.js';
import { isRead } from '../requests.js';
import type { Evidence } from './evidence.js';

/** An instance in use rules out this often that its journal has been replaced. */
const CONFIRM_MS = 10_000;

/** No area is removed unless somebody meant it, and nobody builds on a journal that lacks what it has seen. */
export function* kept(evidence: Evidence): Iterable<string> {
  const { commits, edits, bulkDeletions } = evidence;
  // Whoever empties a small store and uploads some of it again has left the rest out, as far as anyone can tell.
  const wasGone = (name: string, by: number): boolean =>
    edits.some((edit) => edit.name === name && !edit.area && edit.at <= by);
  const isLeftOut = (area: string, by: number): boolean =>
    bulkDeletions.some(
      ({ at, names }) =>
        names.length < 20 &&
        names.includes(area) &&
        edits.some(
          (edit) =>
            edit.area && (names.includes(edit.name) || wasGone(edit.name, at)) && edit.at >= at && edit.at <= by,
        ),
    );
  for (const { revision, at, author, changes } of commits) {
    for (const { area } of author === 'storage' ? changes.filter(({ action }) => action === 'remove') : []) {
      const written = commits
        .slice(0, revision - 1)
        .findLast((commit) => commit.author !== 'storage' && commit.changes.some((change) => change.area === area));
      const meant = edits.some(
        (edit) => edit.name === area && !edit.area && edit.at <= at && edit.at >= (written?.at ?? 0),
      );
      if (!meant && !isLeftOut(area, at))
        yield `Revision ${revision}, by "storage", removes ${area}, which nobody meant to remove.`;
    }
  }
  if (evidence.aftermath && evidence.resolvable) yield* afterJournalAccident(evidence);
}

function* afterJournalAccident({ aftermath, exchanges, states, scenario }: Evidence): Iterable<string> {
  const isAhead = (number: number): boolean =>
    exchanges.some(({ instance, answer }) => instance === number && answer?.revision > aftermath.kept);
  const configAt = (revision: number, name: string) =>
    states[revision]?.areas[name] && configOf(states[revision].areas, name);
  for (const { revision, instance, author, changes } of aftermath.commits) {
    if (isAhead(instance)) yield `Instance ${instance} committed revision ${revision} on a journal that lacks its own.`;
    const lost = changes.find(({ area, action }) => action === 'remove' && states.at(-1).areas[area]);
    if (lost) yield `After the journal's accident, ${author} removed ${lost.area}.`;
  }

  for (const { id, ask, start, answer } of aftermath.exchanges.filter(({ instance }) => isAhead(instance))) {
    const hasNoticed = start.at > aftermath.at + CONFIRM_MS + scenario.maxStaleMs;
    if (!answer || (answer.status >= 500 && answer.status !== 503))
      yield `${id} got ${answer?.body.code ?? 'no answer'}.`;
    else if (!isRead(ask) && answer.status === 200) yield `${id} was acknowledged on a journal that was replaced.`;
    else if (answer.status === 200 && !isDeepStrictEqual(answer.body, configAt(answer.revision, ask.name))) {
      yield `${id} gave values that revision ${answer.revision} did not have.`;
    } else if (isRead(ask) && hasNoticed && answer.status !== 503 && !answer.stale) {
      yield `${id} was not marked stale, though the journal was replaced.`;
    }
  }

  for (const { id, answer } of aftermath.returned ?? []) {
    if (answer.status !== 200 || answer.stale) yield `${id} was refused or marked stale, though the journal was back.`;
  }
}
