import type { ErasedPlace, EraseResult } from '../../api/erase.js';
import { MASK } from '../../areas/secrets/secrets.js';
import { LIMITS } from '../../base/limits.js';
import { toPointer } from '../../base/pointer.js';
import { messageOf } from '../../base/problem.js';
import { command } from '../command.js';
import { connect } from '../connect.js';
import { problemOf } from '../failure.js';
import * as flag from '../flags.js';
import { nameLines } from '../output/name-list.js';
import { type Line, plural } from '../output/terminal.js';
import { requireConsent } from '../plan/commit-plan.js';
import { readSecret } from '../read-secret.js';

type Place = Partial<ErasedPlace> & { assembled?: boolean };

export const erase = command({
  usage: 'erase',
  summary: 'Erase a text, given on standard input, from all of history.',
  flags: flag.ASKED_WRITE,
  examples: ['erase -m "Incident 42"', 'erase --dry-run < leaked.txt', 'erase --yes < leaked.txt'],
  refusesArguments: true,
  async run(context, ...extra) {
    const { terminal, flags } = context;
    if (extra.length > 0) {
      throw new Error(
        'erase was given an argument or an unknown option. It reads the text from standard input only, to keep it out of shell history. See "concentrate help erase".',
      );
    }
    const client = connect(context);
    const text = await readSecret(context, 'The text to erase (not shown): ');
    if ([...text].length < LIMITS.erasedLength) {
      throw new Error(`Give the text to erase on standard input. It needs at least ${LIMITS.erasedLength} characters.`);
    }
    // A message may travel in a URL, which proxies log.
    if (flags.message?.includes(text)) throw new Error('--message holds the text itself. Describe it instead.');

    const pass = async (verb: string, dryRun: boolean): Promise<EraseResult> => {
      const onProgress = (done: number, total: number): void => terminal.note(`${verb}: ${done} of ${total} revisions`);
      const call = client.erase(text, { dryRun, message: flags.message, onProgress });
      const result = await terminal.progress(`${verb}...`, call).catch((error: unknown) => {
        throw explained(error, text, dryRun);
      });
      const hidden = <P extends Place>(places: P[]): P[] => places.map((place) => placeWithout(text, place));
      return {
        ...result,
        places: hidden(result.places),
        ...(result.assembled && { assembled: hidden(result.assembled) }),
      };
    };

    const plan = await pass('Searching history', true);
    if (flags.dryRun || plan.revision === 0) {
      const last = `Dry run against revision ${plan.revision}: nothing was erased.`;
      terminal.result(plan, [...planLines(plan), ...(flags.dryRun ? [{ text: last }] : [])]);
      return terminal.notes([...remainingLines(plan), ...adviceLines(plan)]);
    }
    terminal.preview(planLines(plan), terminal.interactive && !flags.yes);
    terminal.notes([...remainingLines(plan), ...adviceLines(plan)]);
    if (plan.count === 0) terminal.note('If an earlier erasure of this text was cut short, going on finishes it.');
    terminal.note('An erasure cannot be undone, and moves the store to format 2: upgrade every instance first.');
    await requireConsent(context, plan.count > 0 ? 'Erase it?' : 'Go on?', 'erased');

    const result = await pass('Erasing', false);
    const outcome = result.count > 0 ? `Erased from ${plural(result.count, 'place')}` : 'Found nothing more to erase';
    terminal.result(result, [{ text: `${outcome}. The erasure is revision ${result.revision}.`, tone: 'strong' }]);
    if (String(result.remaining) !== String(plan.remaining)) terminal.notes(remainingLines(result));
    if (result.assembled) terminal.warn(`History still shows the text. ${result.advice}`);
    if (result.count > 0)
      terminal.note('Backups, blob versions, cache files, git and logs may still hold it. Rotate it.');
  },
});

function planLines({ count, places }: EraseResult): Line[] {
  if (count === 0) return [{ text: 'No past value, description or message is stored with the text.', tone: 'strong' }];
  const rest = count - places.length;
  return [
    ...places.map((place): Line => ({ text: `~ revision ${place.revision}: ${placeText(place)}`, tone: 'changed' })),
    ...(rest > 0 ? [{ text: `  and ${rest} more` }] : []),
    { text: '' },
    { text: `Plan: asterisks take the place of the text in ${plural(count, 'place')}.`, tone: 'strong' },
  ];
}

function placeText({ area, path, assembled }: Place): string {
  if (area === undefined) return 'its message';
  if (assembled) return `${area} at ${path}, where references put it together`;
  return path === undefined ? `the uploaded blob of ${area}, perhaps in a comment` : `${area} at ${path}`;
}

function remainingLines({ remaining = [] }: EraseResult): Line[] {
  if (remaining.length === 0) return [];
  const lead = 'warning: The text is also in a key, a name or a number, which cannot be erased. It stays in revision';
  return nameLines(remaining.length > 1 ? `${lead}s` : lead, remaining.map(String), 'changed');
}

function adviceLines({ assembled = [], advice }: EraseResult): Line[] {
  return [
    ...assembled.map(
      (place): Line => ({
        text: `warning: The text stays in ${placeText(place)}, from revision ${place.revision}.`,
        tone: 'changed',
      }),
    ),
    ...(advice ? [{ text: advice }] : []),
  ];
}

function explained(error: unknown, text: string, dryRun: boolean): unknown {
  const problem = problemOf(error);
  if (problem?.code === 'still_in_use' && 'places' in problem && Array.isArray(problem.places)) {
    const places = (problem.places as Place[]).map((place) => placeText(placeWithout(text, place)));
    return new AggregateError(
      places.map((place) => new Error(`The text is still in ${place}.`)),
      'Only history can be erased. Replace or remove it there, as with "concentrate patch", and run this again.',
    );
  }
  const advice = 'The erasure may be partly done. Run the same command again to finish it.';
  return dryRun ? error : new AggregateError([new Error(without(text, messageOf(error)))], advice);
}

/** A key or a name may hold the text too. */
function placeWithout<P extends Place>(text: string, place: P): P {
  const { area, path } = place;
  return { ...place, ...(area && { area: without(text, area) }), ...(path && { path: without(text, path) }) };
}

function without(text: string, line: string): string {
  return line.replaceAll(text, MASK).replaceAll(toPointer([text]).slice(1), MASK);
}
