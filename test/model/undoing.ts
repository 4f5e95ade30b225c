/** What a rollback and a revert mean. Each changes `draft`, and gives the reasons why it could not. */
import { isDeepStrictEqual as equal } from 'node:util';
import type { Area } from '../../src/areas/area.js';
import { pastOf } from './past.js';
import { areaIn, meaningOf, nameIn, parentsOf, type State, type Step } from './state.js';

export type Draft = Pick<Step, 'areas' | 'moves'>;

const GONE = 'gone:';

/** What to extend in place of `was`, a parent at `then`. `targets` has the names that a revert gives. */
function parentNow(was: string, then: State, now: State, child: Area | undefined, targets = {}): string {
  const own = then.holder[was];
  const standIn = [was, now.lastName[own]].find((name) => child && parentsOf(child).includes(name));
  const id = targets[own] || areaIn(now, own) || !standIn ? own : now.holder[standIn];
  return targets[id] ?? nameIn(now, id) ?? GONE + id;
}

function refusalsOf(area: Area, present: Area | undefined): string[] {
  const isErased = ([key, value]) => String(value).includes('********') && present?.config[key] !== value;
  return [
    ...(Object.entries(area.config).some(isErased) ? ['erased'] : []),
    ...(parentsOf(area).some((parent) => parent.startsWith(GONE)) ? ['missing_parent'] : []),
  ];
}

/** A parent that has lost its name is known by that name again, once no area has it. */
function withFreedNames(area: Area, now: State): Area {
  const freed = (parent: string): string => {
    const name = parent.startsWith(GONE) && now.lastName[parent.slice(GONE.length)];
    return name && !now.areas[name] ? name : parent;
  };
  return { ...area, extend: parentsOf(area).map(freed) };
}

export function rollBackStore(draft: Draft, past: State[], revision: number): string[] {
  const [then, now] = [past[revision], past.at(-1)];
  draft.areas = { ...then.areas };
  for (const name in then.areas) if (now.holder[name] !== then.holder[name]) draft.moves[name] = then.holder[name];
  return Object.values(then.areas).flatMap((area) => refusalsOf(area, areaIn(now, then.holder[area.area])));
}

export function rollBackArea(draft: Draft, past: State[], revision: number, name: string): string[] {
  const [then, now] = [past[revision], past.at(-1)];
  if (!now.written[name]) return ['area_not_found'];
  if (now.written[name] <= revision) return [];
  const was = pastOf(past, name)[revision];
  const own = was.byName ? undefined : then.areas[was.name];
  const source = own ?? then.areas[name];
  delete draft.areas[name];
  if (!source) return [];
  const extend = parentsOf(source).map((parent) => parentNow(parent, then, now, now.areas[name]));
  draft.areas[name] = withFreedNames({ ...source, area: name, extend }, now);
  const id = then.holder[name];
  if (!own && !now.areas[name] && !areaIn(now, id) && now.holder[name] !== id) draft.moves[name] = id;
  return refusalsOf(draft.areas[name], now.areas[name]);
}

export function revert(draft: Draft, past: State[], revision: number): string[] {
  const times = [past[revision - 1], past[revision], past.at(-1)];
  const now = times[2];
  const refusals: string[] = [];
  const ids = Object.keys(now.lastName);

  // An area's name is undone as a value is. One that comes back has the name that it last had.
  const targets = {};
  for (const id of ids) {
    const [before, after, present] = times.map((state) => areaIn(state, id)?.area);
    if (before && !after) targets[id] = now.lastName[id];
    else if (before || !after) targets[id] = undone([before, after, present], 0, refusals);
    if (before && after && before !== after && !present) refusals.push('conflict');
  }

  draft.areas = {};
  for (const id of ids) {
    const present = areaIn(now, id);
    const versions = times.map((state) => {
      const area = areaIn(state, id);
      if (!area) return undefined;
      const extend = parentsOf(area).map((parent) => parentNow(parent, state, now, present, targets));
      const { area: _, unset, ...fields } = meaningOf({ ...area, extend });
      return { ...fields, unset: Object.fromEntries(unset.map((pointer) => [pointer, true])) };
    });
    // An area that came or went is undone whole.
    const fields = undone(versions, versions.includes(undefined) ? 0 : 3, refusals);
    const name = targets[id];
    if (!name || !fields) continue;
    if (draft.areas[name]) refusals.push('conflict');
    draft.areas[name] = withFreedNames({ ...fields, area: name, unset: Object.keys(fields.unset) }, now);
    if (now.holder[name] !== id) draft.moves[name] = id;
    refusals.push(...refusalsOf(draft.areas[name], present));
  }
  return refusals;
}

const WHOLE = ['schema', 'feature_management'];

/** Takes one change out of a value, key by key down to `depth`. */
function undone([before, after, now], depth: number, refusals: string[]) {
  if (equal(before, after) || equal(now, before)) return now;
  if (equal(now, after)) return before;
  const isSection = (value) => value?.constructor === Object;
  if (depth === 0 || !isSection(now) || [before, after].some((value) => value !== undefined && !isSection(value))) {
    refusals.push('conflict');
    return now;
  }
  const entries = Object.keys({ ...before, ...after, ...now }).flatMap((key) => {
    const value = undone([before?.[key], after?.[key], now[key]], WHOLE.includes(key) ? 0 : depth - 1, refusals);
    return value === undefined ? [] : [[key, value]];
  });
  return before === undefined && entries.length === 0 ? undefined : Object.fromEntries(entries);
}
