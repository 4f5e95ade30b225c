/** The words of a refusal for drift, which the command line lays out in its own way. */
import { quote } from '../base/problem.js';
import type { Drifted, LastWrite } from './managers.js';

/** Who, when and why. `why` is the message, as it may be shown. */
export function bylineOf({ author, time, revision }: LastWrite, why: string): string {
  return `by ${author} at ${time.slice(0, 10)} ${time.slice(11, 16)} UTC, revision ${revision}${why && `: ${why}`}`;
}

export function driftText(drifted: Drifted, why: string): string {
  const { area, removed, belongsTo, neededBy } = drifted;
  if (neededBy !== undefined) return `${area} cannot be pruned, because ${neededBy} still extends it`;
  const owner = belongsTo === undefined ? '' : ` belongs to the manager ${quote(belongsTo)}, and`;
  return `${area}${owner} was ${removed ? 'removed' : 'written'} ${bylineOf(drifted, why)}`;
}

export function driftAdvice(drifted: readonly Drifted[]): string[] {
  const waysOn = [
    'To take these changes into the files, run "concentrate export" with this --manager.',
    'To leave those areas as they are and apply the rest, add --on-drift keep.',
    'To put back what the files say, add --on-drift overwrite.',
  ];
  const forRivals =
    "An area has one manager. Take it out of one manager's files, or take it over by applying just its file with --on-drift overwrite.";
  return [
    ...(drifted.some(({ belongsTo }) => belongsTo === undefined) ? waysOn : []),
    ...(drifted.some(({ belongsTo }) => belongsTo !== undefined) ? [forRivals] : []),
  ];
}
