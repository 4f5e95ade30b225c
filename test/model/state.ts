/**
 * What the API means, as plainly as it can be put: one caller at a time, a whole copy of the store for each revision,
 * and no code of the service's. Every area has an id, which it keeps whatever it is called.
 */
import { isDeepStrictEqual } from 'node:util';
import type { Area } from '../../src/areas/area.js';

export type Areas = Record<string, Area>;

export interface State {
  revision: number;
  areas: Areas;
  /** The revision that last changed each name, removed ones included. */
  written: Record<string, number>;
  /** The id that each name stands for, or last stood for. */
  holder: Record<string, string>;
  /** The name that each id has, or last had. */
  lastName: Record<string, string>;
  /** The ids that this revision moved, by their new names. */
  moves: Record<string, string>;
  /** Whose each name is. `isLast` until somebody else writes it, and `hasFile` unless the manager pruned it. */
  claims: Record<string, { manager: string; isLast: boolean; hasFile: boolean }>;
}

export interface Step {
  changes: { area: string; action: string }[];
  areas: Areas;
  moves: State['moves'];
  /** The names that a manager's apply leaves as its files say, where that is news. */
  claims?: State['claims'];
}

export const EMPTY: State = { revision: 0, areas: {}, written: {}, holder: {}, lastName: {}, moves: {}, claims: {} };

export function advance(before: State, { changes, areas, moves, claims: made }: Step): State {
  const revision = before.revision + 1;
  const [holder, written, lastName] = [{ ...before.holder }, { ...before.written }, { ...before.lastName }];
  for (const id of Object.values(moves)) {
    const left = nameIn(before, id);
    if (left) holder[left] = `${left}#${revision}`;
  }
  Object.assign(holder, moves);
  for (const { area } of changes) {
    holder[area] ??= `${area}#${revision}`;
    written[area] = revision;
  }
  for (const [name, id] of Object.entries(holder)) lastName[id] = name;
  const claims = { ...before.claims };
  for (const [name, id] of Object.entries(moves)) {
    const former = before.claims[nameIn(before, id)];
    if (former && !claims[name]?.hasFile) claims[name] = former;
  }
  for (const { area } of changes) if (claims[area]) claims[area] = { ...claims[area], isLast: false };
  return { revision, areas, written, holder, lastName, moves, claims: { ...claims, ...made } };
}

/** Nothing if another area has taken its name, or if it has not begun yet. */
export function nameIn({ holder, lastName }: State, id: string): string | undefined {
  return holder[lastName[id]] === id ? lastName[id] : undefined;
}

export function areaIn(state: State, id: string): Area | undefined {
  return state.areas[nameIn(state, id)];
}

export function parentsOf({ extend = [] }: Area): string[] {
  return [...new Set([extend].flat())];
}

export function sortedAreas(areas: Areas): Area[] {
  return Object.keys(areas)
    .sort()
    .map((name) => areas[name]);
}

export function mapValues(object: object, change: (value, key: string) => unknown) {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}

/** An area spelled in one way, with every field. */
export function meaningOf(area: Area | undefined) {
  return (
    area && {
      area: area.area,
      extend: parentsOf(area),
      config: area.config,
      flags: mapValues(area.flags ?? {}, (flag) => (typeof flag === 'boolean' ? { enabled: flag } : flag)),
      unset: [...(area.unset ?? [])].sort(),
      expand: area.expand ?? false,
      template: area.template ?? false,
      schema: area.schema,
      description: area.description ?? '',
    }
  );
}

export function isSame(a: Area | undefined, b: Area | undefined): boolean {
  return a === b || isDeepStrictEqual(meaningOf(a), meaningOf(b));
}

export function areSame(a: Areas, b: Areas): boolean {
  return Object.keys({ ...a, ...b }).every((name) => isSame(a[name], b[name]));
}
