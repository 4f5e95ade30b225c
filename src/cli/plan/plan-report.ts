import { bylineOf } from '../../api/drift-advice.js';
import type { LastWrite } from '../../api/managers.js';
import type { ApplyResult, Difference } from '../../api/types.js';
import { ACTIONS, alike, differenceLines, hiddenLines, outcomeLine, warningLines } from '../output/change-lines.js';
import { driftLines, reasonText } from '../output/drift-lines.js';
import { fenced } from '../output/markdown.js';
import { type Line, plural } from '../output/terminal.js';
import { valueLine } from '../output/values.js';
import type { Plan } from './make-plan.js';
import { type Section, sectionsOf } from './plan-sections.js';
import { Reach } from './reach.js';

/** GitHub refuses a comment of more than 65,536 characters. */
const MARKDOWN_ROOM = 50_000;
const ROOM_FOR_WARNINGS = 7000;
const ROOM_FOR_DRIFT = 5000;
const GAP: Line = { text: '' };

export function planLines(plan: Plan, last = summary(plan)): Line[] {
  const { result } = plan;
  const managed = managedLines(result);
  if (result.changes.length === 0) return [...managed, outcomeLine(result, true)];
  const reach = new Reach(plan);
  return [
    { text: reachText(result, reach), tone: 'strong' },
    GAP,
    ...bodyLines(plan, reach),
    GAP,
    ...managed,
    ...hiddenLines(result),
    { text: last, tone: 'strong' },
  ];
}

/** Users' text is inside code fences. The last line has the digest, where a pipeline can trust that it is no user's. */
export function planMarkdown(plan: Plan, textOf: (line: Line) => string): string {
  const { result } = plan;
  const block = (lines: Line[], room: number): string[] =>
    lines.length > 0 ? [fenced(lines.map(textOf), 'text', room)] : [];
  const notices = [...block(managedLines(result), ROOM_FOR_DRIFT), ...block(warningLines(result), ROOM_FOR_WARNINGS)];
  const page = (...parts: string[]): string =>
    ['### Concentrate plan\n', ...parts, ...(result.digest ? [`Digest: \`${result.digest}\`\n`] : [])].join('\n');
  if (result.changes.length === 0) return page(`${outcomeLine(result, true).text}\n`, ...notices);
  const reach = new Reach(plan);
  // A diff block is coloured by its first column, where "!" marks a change.
  const signFirst = bodyLines(plan, reach).map((line) =>
    textOf(line)
      .replace(/^( *)([-+~])/, '$2$1')
      .replace(/^~/, '!'),
  );
  const totals = [summary(plan), ...hiddenLines(result).map(({ text }) => text)].join(' ');
  const lead = `**${reachText(result, reach, (label) => `\`${label}\``)}**\n`;
  return page(lead, `${totals}\n`, ...notices, fenced(signFirst, 'diff', MARKDOWN_ROOM));
}

export function refusalMarkdown(messages: string[]): string {
  const reasons = fenced(messages, 'text', MARKDOWN_ROOM);
  return `### Concentrate plan\n\nThe plan failed, so this change cannot be applied.\n\n${reasons}`;
}

function reachText({ affected, hidden }: ApplyResult, reach: Reach, show?: (label: string) => string): string {
  const reached = reach.summary(
    affected.map(({ area }) => area),
    show,
  );
  return `Reaches ${reached}${hidden ? `; and ${hidden} that this key may not read` : ''}.`;
}

/** What becomes of the areas that have drifted, and of those that have caught up. */
function managedLines({ drifted, overwritten, claimed }: ApplyResult): Line[] {
  const lead = (text: string): Line => ({ text, tone: 'strong' });
  return [
    ...(drifted ? [lead(`Keeps ${plural(drifted.length, 'drifted area')} as in the store:`)] : []),
    ...driftLines(drifted ?? [], ', and that edit is not applied.'),
    ...(overwritten ? [lead(`Overwrites ${plural(overwritten.length, 'drifted area')}:`)] : []),
    ...driftLines(overwritten ?? []),
    ...(claimed ? [{ text: `Claims ${plural(claimed.length, 'area')} that the files already agree with.` }] : []),
  ];
}

/** Each written area with what follows from it, and an empty line between two. */
export function bodyLines(plan: Plan, reach = new Reach(plan)): Line[] {
  const writes = new Map(plan.result.lastWritten?.map((write) => [write.area, write]));
  return sectionsOf(plan, plan.result.affected)
    .flatMap((section) => [GAP, ...sectionLines(section, reach, writes.get(section.area))])
    .slice(1);
}

function sectionLines(
  { area, action, remark, fields, values, effects }: Section,
  reach: Reach,
  write?: LastWrite,
): Line[] {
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
      under(reach.lines('    inherited by', areas), differences),
    ),
  ];
}

function lastWriteLine(write: LastWrite, verb: string): Line {
  return valueLine((show) => `    ${verb} ${bylineOf(write, reasonText(show, write.message))}`, 'faint');
}

function summary({ result: { changes, affected, revision } }: Plan): string {
  const count = (action: string): number => changes.filter((change) => change.action === action).length;
  const written = new Set(changes.map(({ area }) => area));
  const descendants = affected.filter(({ area }) => !written.has(area)).length;
  const counts = `${count('create')} to create, ${count('update')} to change, ${count('remove')} to remove`;
  return `Plan against revision ${revision}: ${counts}${descendants ? `; ${plural(descendants, 'inheriting area')} affected` : ''}.`;
}
