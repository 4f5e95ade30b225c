import type { HistoryChange, HistoryEntry } from '../../api/history.js';
import type { Difference } from '../../api/types.js';
import type { Client } from '../../client/client.js';
import { type Context, command } from '../command.js';
import { connect, read } from '../connect.js';
import * as flag from '../flags.js';
import { ACTIONS, differenceLines, hiddenLines } from '../output/change-lines.js';
import { maskMarked, maskReport } from '../output/masking.js';
import { nameLines } from '../output/name-list.js';
import { type Line, plural } from '../output/terminal.js';
import { valueLine } from '../output/values.js';
import { planOf } from '../plan/make-plan.js';
import { bodyLines } from '../plan/plan-report.js';

interface Entry extends HistoryEntry {
  changes: HistoryChange[];
  diff?: Difference[];
}

const CHANGES_LISTED = 12;
const INHERITED_NAMED = 5;

export const history = command({
  usage: 'history [name]',
  summary: 'List the revisions of an area or of the store, newest first.',
  flags: {
    limit: flag.wholeNumber('--limit <n>', 'at most this many, by default 50', [1, 1000]),
    before: flag.wholeNumber('--before <n>', 'only revisions below this one'),
    after: flag.wholeNumber('--after <n>', 'only revisions above this one'),
    inherited: flag.toggle(
      '--inherited',
      "every revision that changed the area's resolved config, with its differences",
    ),
    json: flag.json,
  },
  examples: ['history', 'history orders-prod --limit 5', 'history orders-prod --inherited'],
  async run(context, name?: string) {
    const { limit, before, after, inherited } = context.flags;
    if (inherited && name === undefined)
      throw new Error('--inherited is for one area, as in: history orders --inherited');
    const client = connect(context);
    const entries: Entry[] = await read(context, client.history(name, { limit, before, after, inherited }));
    maskMarked(
      context,
      entries.flatMap(({ diff = [] }) => diff),
    );
    context.terminal.result(entries, entries.flatMap(entryLines));
    if (name === undefined || context.flags.json) return;
    const former = entries.find(({ formerName }) => formerName !== undefined);
    if (former) {
      const { formerName, revision } = former;
      context.terminal.note(
        `At revision ${revision} it was named ${formerName}: see "concentrate diff ${formerName}@${revision} ${name}".`,
      );
    }
    if (!inherited && before === undefined)
      await noteInherited(context, client, name, entries[0]?.revision ?? after ?? 0);
  },
});

/** An area that nobody has written lately may have changed all the same. */
async function noteInherited({ terminal }: Context, client: Client, name: string, after: number): Promise<void> {
  const options = { inherited: true, after, limit: INHERITED_NAMED + 1 } as const;
  // The history has been shown, so this must not fail it. An earlier release does not know `after`.
  const later = (await client.history(name, options).catch(() => [])).filter(({ revision }) => revision > after);
  if (later.length === 0) return;
  const named = later.slice(0, INHERITED_NAMED).map(({ revision, changes }) => {
    const [first, ...rest] = changes.map(({ area }) => area);
    return `revision ${revision} (${first ?? 'an area that this key may not read'}${rest.length > 0 ? ` and ${rest.length} more` : ''})`;
  });
  if (later.length > INHERITED_NAMED) named.push('and more');
  terminal.note(`Since revision ${after} it has inherited changes: ${named.join(', ')}. Add --inherited to see them.`);
}

export const show = command({
  usage: 'show <revision>',
  summary: 'Show what one revision changed, and whom that reached.',
  flags: { json: flag.json },
  examples: ['show 12'],
  async run(context, text) {
    const client = connect(context);
    const details = await read(context, client.revision(flag.revisionOf(text)));
    if (details.changes.length + details.affected.length === 0)
      return context.terminal.result(details, entryLines(details));
    maskReport(context, details, details.changes);
    const body = context.flags.json ? [] : bodyLines(await planOf(client, details));
    context.terminal.result(details, [heading(details), { text: '' }, ...body, ...hiddenLines(details)]);
  },
});

function heading({ revision, time, author, manager, message }: Entry): Line {
  const by = manager === undefined ? author : `${author} (manager ${manager})`;
  return valueLine((show) => `${revision}  ${time}  ${by}  ${show('', message)}`.trimEnd(), 'strong');
}

function entryLines(entry: Entry): Line[] {
  const { revision, changes, diff = [] } = entry;
  const rest = changes.length - CHANGES_LISTED;
  return [
    heading(entry),
    ...(entry.erasure ? [{ text: '    erased a text from earlier revisions, and changed no area' }] : []),
    ...(entry.claimed ? nameLines('    claimed, as they were:', entry.claimed, undefined, CHANGES_LISTED) : []),
    ...changes.slice(0, CHANGES_LISTED).map(({ area, action, renamedFrom }) => ({
      text: `    ${ACTIONS[action].sign} ${area}${renamedFrom === undefined ? '' : ` (renamed from ${renamedFrom})`}`,
      tone: ACTIONS[action].tone,
    })),
    ...(rest > 0 ? [{ text: `    and ${plural(rest, 'more area')}: see "concentrate show ${revision}"` }] : []),
    ...(diff.length > 0 ? [{ text: '    so that it resolves with' }, ...differenceLines(diff, '      ')] : []),
  ];
}
