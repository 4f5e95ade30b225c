import type { Action, ApplyResult, Difference, Warning } from '../../api/types.js';
import { groupBy } from '../../base/group-by.js';
import { nameLines } from './name-list.js';
import { type Line, plural, type Show, type Tone } from './terminal.js';
import { changeText, pathText, valueLine, valueText } from './values.js';

export const ACTIONS: Record<Action, { sign: string; tone: Tone; done: string }> = {
  create: { sign: '+', tone: 'added', done: 'created' },
  update: { sign: '~', tone: 'changed', done: 'changed' },
  remove: { sign: '-', tone: 'removed', done: 'removed' },
};

export function differenceLines(differences: readonly Difference[], indent = ''): Line[] {
  return differences.map(({ path, before, after }) => {
    const { sign, tone } = ACTIONS[before === undefined ? 'create' : after === undefined ? 'remove' : 'update'];
    const values = (show: Show): string =>
      before === undefined || after === undefined
        ? valueText(show, path, before ?? after ?? null)
        : changeText(show, path, before, after);
    return valueLine((show) => `${indent}${sign} ${pathText(path)}: ${values(show)}`, tone);
  });
}

/** Areas that move in the same way share a heading, so that an edit to a base with many descendants stays readable. */
export function alike(effects: Iterable<[string, Difference[]]>): { areas: string[]; differences: Difference[] }[] {
  return [...groupBy(effects, ([, differences]) => JSON.stringify(differences)).values()].map((group) => ({
    areas: group.map(([area]) => area),
    differences: group[0]?.[1] ?? [],
  }));
}

/** What a write did: each area that it wrote, and each whose resolved config moved. */
export function resultLines(result: ApplyResult): Line[] {
  const diffs = new Map(result.affected.map(({ area, diff }) => [area, diff]));
  const written = result.changes.flatMap(({ area, action }) => [
    { text: `${ACTIONS[action].sign} ${area}`, tone: ACTIONS[action].tone },
    ...differenceLines(diffs.get(area) ?? [], '    '),
  ]);
  for (const { area } of result.changes) diffs.delete(area);
  const descendants = alike(diffs).flatMap(({ areas, differences }) => [
    ...(areas.length === 1 ? [{ text: `  ${areas[0]} (inherits)` }] : nameLines('  inherited by', areas)),
    ...differenceLines(differences, '    '),
  ]);
  return [...written, ...descendants, ...hiddenLines(result), outcomeLine(result)];
}

/** What the report leaves out. */
export function hiddenLines({ hidden, truncated }: Pick<ApplyResult, 'hidden' | 'truncated'>): Line[] {
  return [
    ...(hidden ? [{ text: `Also affects ${plural(hidden, 'area')} that this key may not read.` }] : []),
    ...(truncated
      ? [{ text: `The report is too large to show how the values of ${plural(truncated, 'more area')} change.` }]
      : []),
  ];
}

/** A change to a base can give each of its descendants the same warning, which is then told once. */
export function warningLines({ warnings = [], moreWarnings }: Pick<ApplyResult, 'warnings' | 'moreWarnings'>): Line[] {
  const predicateOf = ({ area, message }: Warning): string =>
    message.startsWith(`${area} would `) ? message.slice(area.length) : message;
  const lines = [...groupBy(warnings, predicateOf)].flatMap(([predicate, all]): Line[] => {
    const areas = all.map(({ area }) => area);
    if (areas.length === 1 || predicate === all[0]?.message) return [{ text: `warning: ${all[0]?.message}` }];
    return [{ text: `warning: ${areas.length} areas${predicate}` }, ...nameLines('    They are', areas)];
  });
  if (moreWarnings) lines.push({ text: `warning: The report leaves out ${plural(moreWarnings, 'more warning')}.` });
  return lines.map(({ text }) => ({ text, tone: 'changed' }));
}

export function outcomeLine({ changes, claimed, revision }: ApplyResult, dryRun = false): Line {
  if (changes.length === 0 && (dryRun || !claimed))
    return { text: `No changes. The store is at revision ${revision}.`, tone: 'strong' };
  if (dryRun) return { text: `Dry run against revision ${revision}: nothing was stored.`, tone: 'strong' };
  const counts = Object.entries(ACTIONS).flatMap(([action, { done }]) => {
    const count = changes.filter((change) => change.action === action).length;
    return count > 0 ? [`${count} ${done}`] : [];
  });
  if (claimed) counts.push(`${claimed.length} claimed`);
  return { text: `Stored as revision ${revision}: ${counts.join(', ')}.`, tone: 'strong' };
}
