import { isDeepStrictEqual } from 'node:util';
import { sortedAreas } from '../../model/state.js';
import type { Evidence } from './evidence.js';

/** The blobs are never more than one revision behind. At rest they are exactly the areas, and a copy of them works. */
export function* plain({ commits, states, edits, bulkDeletions, ending }: Evidence): Iterable<string> {
  for (const [before, { revision, blobs, at }] of commits.entries()) {
    for (const [name, area] of Object.entries(states[before].areas)) {
      if (isDeepStrictEqual(blobs[name], area) || edits.some((edit) => edit.name === name && edit.at <= at)) continue;
      if (bulkDeletions.some((slip) => slip.at <= at && slip.names.includes(name))) continue;
      yield `When revision ${revision} was committed, the blob of ${name} was not that of revision ${before}.`;
    }
  }

  if (!ending) return yield 'The run did not reach its end.';
  const { areas } = states[ending.revision];
  // An outside edit that cannot be taken in stays in its blob until somebody mends it.
  const rejected = ending.rejected.filter((name) => edits.some((edit) => edit.name === name));
  for (const name of Object.keys({ ...areas, ...ending.blobs })) {
    if (!rejected.includes(name) && !isDeepStrictEqual(ending.blobs[name], areas[name])) {
      yield `At rest, the blob of ${name} differs from revision ${ending.revision}.`;
    }
  }
  if (rejected.length === 0 && !isDeepStrictEqual(ending.copied, sortedAreas(areas))) {
    yield 'A copy of the blobs does not give the same areas.';
  }
}
