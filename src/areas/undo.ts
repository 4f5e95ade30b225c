/** Takes one change out of an area that may have been changed again since. */
import type { Conflict } from '../api/history.js';
import { getOwn, isObject, type Json, type JsonObject, jsonEqual, setOwn } from '../base/json.js';
import { toPointer } from '../base/pointer.js';
import { type Area, ownFlags, parentsOf, sameArea, writtenOut } from './area.js';

/** One thing just before the change, just after it, and now. Each is absent where there was none. */
export type Versions<T> = [before: T | undefined, after: T | undefined, now: T | undefined];

/** These are undone key by key. Half of a schema or of a list of parents would mean something that nobody wrote. */
const BY_KEY = ['config', 'flags', 'unset'];

export interface Undone {
  /** Still to be checked. Absent if the area is to go. */
  undone: Area | undefined;
  conflicts: Conflict[];
}

export function undoArea(area: string, [before, after, now]: Versions<Area>): Undone {
  const same = (a: Area | undefined, b: Area | undefined): boolean =>
    a && b ? sameArea({ ...a, area }, { ...b, area }) : a === b;
  if (same(before, after)) return { undone: now, conflicts: [] };
  if (same(now, after) || same(now, before)) return { undone: before, conflicts: [] };
  if (!after || !now || !before) {
    // An area that came or went is undone whole. The keys say what would be lost.
    const [then, changed] = [after ?? before, after || before ? now : undefined];
    const conflicts = then && changed ? undoFields(area, [undefined, then, changed], true).conflicts : [];
    return { undone: undefined, conflicts: conflicts.length > 0 ? conflicts : [{ area }] };
  }
  return undoFields(area, [before, after, now], false);
}

function fieldOf(definition: Area, field: string): Json | undefined {
  return getOwn(definition as unknown as JsonObject, field);
}

/** Spelled in one way, so that `extend: "a"` and `extend: ["a"]` are no change. `unset` is a set, so its members are keys. */
function meaningOf(definition: Area | undefined, field: string): Json | undefined {
  if (!definition) return undefined;
  if (field === 'flags') return ownFlags(definition);
  if (field === 'unset') return Object.fromEntries((definition.unset ?? []).map((pointer) => [pointer, true]));
  const meaning = field === 'extend' ? parentsOf(definition) : fieldOf(definition, field);
  const isDefault = field !== 'schema' && (!meaning || (Array.isArray(meaning) && meaning.length === 0));
  return isDefault ? undefined : meaning;
}

/** A field's `meaning`, spelled as the first of these versions spells it that has it. Flags go one by one. */
function spelled(field: string, meaning: Json | undefined, versions: (Area | undefined)[]): Json | undefined {
  const same = versions.find((version) => version && jsonEqual(meaningOf(version, field), meaning));
  if (same) return fieldOf(same, field);
  if (!isObject(meaning) || field === 'config' || field === 'schema') return meaning;
  const ids = Object.keys(meaning);
  if (field === 'unset') return ids.length > 0 ? ids : undefined;
  const written = versions.map((version) => version?.flags ?? {});
  const spellingOf = (id: string, flag: Json): Json =>
    written.map((flags) => getOwn(flags, id)).find((each) => jsonEqual(writtenOut(each), flag)) ?? flag;
  return Object.fromEntries(Object.entries(meaning).map(([id, flag]) => [id, spellingOf(id, flag)]));
}

function undoFields(area: string, versions: Versions<Area>, everyChange: boolean): Undone {
  const [before, , now] = versions;
  const fields: JsonObject = { area };
  const conflicts: Conflict[] = [];
  for (const field of new Set(versions.flatMap((version) => Object.keys(version ?? {})))) {
    if (field === 'area') continue;
    const values = versions.map((version) => meaningOf(version, field)) as Versions<Json>;
    const conflict = (path: string[]): unknown => conflicts.push({ area, field, path: toPointer(path) });
    const value = undoValue(values, [], { byKey: BY_KEY.includes(field), everyChange, conflict });
    const kept = spelled(field, value, [now, before]);
    if (kept !== undefined) fields[field] = kept;
  }
  return { undone: fields as unknown as Area, conflicts };
}

interface How {
  byKey: boolean;
  /** Whatever was changed since is a conflict, even if the change to be undone did not touch it. */
  everyChange: boolean;
  conflict(path: string[]): unknown;
}

function undoValue([before, after, now]: Versions<Json>, path: string[], how: How): Json | undefined {
  if (jsonEqual(now, after)) return before;
  if (!how.everyChange && (jsonEqual(before, after) || jsonEqual(now, before))) return now;
  const isSection = (value: Json | undefined): boolean => value === undefined || isObject(value);
  if (!how.byKey || !isObject(now) || !isSection(before) || !isSection(after)) {
    how.conflict(path);
    return now;
  }
  const sections = [before ?? {}, after ?? {}, now] as JsonObject[];
  const result: JsonObject = {};
  for (const key of new Set(sections.toReversed().flatMap((section) => Object.keys(section)))) {
    const value = undoValue(sections.map((section) => getOwn(section, key)) as Versions<Json>, [...path, key], how);
    if (value !== undefined) setOwn(result, key, value);
  }
  return before === undefined && Object.keys(result).length === 0 ? undefined : result;
}
