/** What an apply with a manager does: it is the plain apply of those files that are safe to apply. */
import type { Ask } from '../simulation/history.js';
import { isSame, parentsOf, type State } from './state.js';
import type { Outcome } from './writes.js';

export function managedOutcome(ask: Ask, before: State, outcomeOf: (plain: Ask) => Outcome): Outcome {
  const { manager, onDrift, prune, set } = ask;
  const { claims, areas, written } = before;
  const files = Object.fromEntries(set.map((area) => [area.area, area]));
  const own = Object.keys(claims).filter((name) => claims[name].manager === manager);
  const names = [...new Set([...Object.keys(files), ...(prune ? own : [])])].sort();

  const isAnothers = (name: string): boolean => claims[name]?.hasFile && claims[name].manager !== manager;
  const hasDrifted = (name: string): boolean =>
    written[name] && !claims[name]?.isLast && !isSame(areas[name], files[name]);
  const drifted = names.filter((name) => isAnothers(name) || hasDrifted(name));
  const keepsParents = (name: string): void => {
    for (const parent of areas[name] ? parentsOf(areas[name]) : []) {
      if (!names.includes(parent) || files[parent] || drifted.includes(parent)) continue;
      drifted.push(parent);
      keepsParents(parent);
    }
  };
  if (onDrift !== 'overwrite') for (const name of [...drifted]) keepsParents(name);
  drifted.sort();
  const refused = { refuse: drifted, keep: drifted.filter(isAnothers), overwrite: [] }[onDrift];
  if (refused.length > 0) return { refusals: ['drift'], drifted: refused, changes: [], areas, moves: {} };

  const applied = names.filter((name) => onDrift === 'overwrite' || !drifted.includes(name));
  const outcome = outcomeOf({
    kind: 'apply',
    set: applied.flatMap((name) => files[name] ?? []),
    remove: applied.filter((name) => !files[name] && areas[name]),
  });
  const isNews = (name: string): boolean =>
    !own.includes(name) || !claims[name].isLast || !isSame(areas[name], files[name]);
  const made = applied.filter(isNews).map((name) => [name, { manager, isLast: true, hasFile: name in files }]);
  return { ...outcome, drifted, claims: Object.fromEntries(made) };
}
