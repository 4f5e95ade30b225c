import type { Difference } from '../../api/types.js';
import { ACTIONS, alike, differenceLines, hiddenLines, outcomeLine, warningLines } from '../output/change-lines.js';
import { nameLines } from '../output/name-list.js';
import { type Line, plural, printable } from '../output/terminal.js';
import { valueLine } from '../output/values.js';
import type { LastWrite } from './last-writes.js';
import type { Plan } from './make-plan.js';
import { type Section, sectionsOf } from './plan-sections.js';

/** GitHub refuses a comment of more than 65,536 characters. */
const MARKDOWN_ROOM = 50_000;
const ROOM_FOR_WARNINGS = 10_000;
const MESSAGE_LENGTH = 60;

export function planLines(plan: Plan, writes: LastWrite[], last = summary(plan)): Line[] {
  if (plan.result.changes.length === 0) return [outcomeLine(plan.result)];
  return [...bodyLines(plan, writes), { text: '' }, ...hiddenLines(plan.result), { text: last, tone: 'strong' }];
}

/** All of the users' text is inside code fences, where it can neither format, link nor mention anyone. */
export function planMarkdown(plan: Plan, writes: LastWrite[], textOf: (line: Line) => string): string {
  const { result } = plan;
  const warnings = warningLines(result).map(({ text }) => text);
  const warned = warnings.length > 0 ? `\n${fenced(warnings, 'text', ROOM_FOR_WARNINGS)}` : '';
  if (result.changes.length === 0) return `### Concentrate plan\n\n${outcomeLine(result).text}\n${warned}`;
  // A diff block is coloured by its first column, where "!" marks a change.
  const signFirst = bodyLines(plan, writes).map((line) =>
    textOf(line)
      .replace(/^( *)([-+~])/, '$2$1')
      .replace(/^~/, '!'),
  );
  const notes = hiddenLines(result).map(({ text }) => ` ${text}`);
  return `### Concentrate plan\n\n${summary(plan)}${notes.join('')}\n${warned}\n${fenced(signFirst, 'diff')}`;
}

export function refusalMarkdown(messages: string[]): string {
  return `### Concentrate plan\n\nThe plan failed, so this change cannot be applied.\n\n${fenced(messages, 'text')}`;
}

/** Each written area with what follows from it, and an empty line between two. */
export function bodyLines(plan: Plan, writes: LastWrite[]): Line[] {
  const byArea = new Map(writes.map((write) => [write.area, write]));
  return sectionsOf(plan, plan.result.affected)
    .flatMap((section) => [{ text: '' }, ...sectionLines(section, byArea.get(section.area))])
    .slice(1);
}

function sectionLines({ area, action, remark, fields, values, effects }: Section, write?: LastWrite): Line[] {
  const { sign, tone } = ACTIONS[action];
  const under = (heading: Line[], differences: Difference[]): Line[] => [
    ...heading,
    ...differenceLines(differences, '      '),
  ];
  const ownEffects = effects.get(area);
  return [
    { text: `${sign} ${area}${remark ? ` (${remark})` : ''}`, tone },
    ...(write ? [lastWriteLine(write, action === 'create' ? 'removed' : 'last written')] : []),
    ...differenceLines([...fields, ...values], '    '),
    ...(ownEffects ? under([{ text: '    so that it resolves with', tone: 'strong' }], ownEffects) : []),
    ...alike([...effects].filter(([descendant]) => descendant !== area)).flatMap(({ areas, differences }) =>
      under(nameLines('    inherited by', areas, 'strong'), differences),
    ),
  ];
}

function lastWriteLine({ revision, time, author, message }: LastWrite, verb: string): Line {
  const when = `${time.slice(0, 10)} ${time.slice(11, 16)} UTC`;
  return valueLine((show) => {
    // Masked before it is cut, since half of a secret has no shape to know it by.
    const [firstLine = ''] = String(show('', message)).split(/\r?\n/);
    const why =
      [...firstLine].length > MESSAGE_LENGTH ? `${[...firstLine].slice(0, MESSAGE_LENGTH).join('')}…` : firstLine;
    return `    ${verb} by ${author} at ${when}, revision ${revision}${why && `: ${why}`}`;
  }, 'faint');
}

function summary({ result: { changes, affected, revision } }: Plan): string {
  const count = (action: string): number => changes.filter((change) => change.action === action).length;
  const written = new Set(changes.map(({ area }) => area));
  const descendants = affected.filter(({ area }) => !written.has(area)).length;
  const counts = `${count('create')} to create, ${count('update')} to change, ${count('remove')} to remove`;
  return `Plan against revision ${revision}: ${counts}${descendants ? `; ${plural(descendants, 'inheriting area')} affected` : ''}.`;
}

function fenced(lines: string[], language: string, most = MARKDOWN_ROOM): string {
  let room = most;
  const kept = lines
    .map((line) => printable(line))
    .filter((line) => {
      room -= line.length + 1;
      return room >= 0;
    });
  const body = kept.join('\n');
  const fence = '`'.repeat((body.match(/^ *`+/gm) ?? []).reduce((most, run) => Math.max(most, run.length + 1), 3));
  const cut = lines.length - kept.length;
  const notice = cut > 0 ? `\nCut short by ${plural(cut, 'line')}. Run \`concentrate plan\` to see all.\n` : '';
  return `${fence}${language}\n${body}\n${fence}\n${notice}`;
}
