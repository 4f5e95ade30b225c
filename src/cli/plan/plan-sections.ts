import type { DetailedChange } from '../../api/history.js';
import type { Action, AffectedArea, Difference } from '../../api/types.js';
import { type Area, ownFlags, parentsOf } from '../../areas/area.js';
import { diff } from '../../areas/diff.js';
import { FLAGS_PATH } from '../../areas/flags/list.js';
import { Layering } from '../../areas/layers.js';
import type { JsonObject } from '../../base/json.js';
import type { Plan } from './make-plan.js';

/** One written area, with what follows from it. */
export interface Section {
  area: string;
  action: Action;
  /** Its part in a rename. */
  remark?: string | undefined;
  /** Changes to `extend`, `schema` and the other fields. Their paths have no leading slash. */
  fields: Difference[];
  /** Changes to its own config and flags, by the paths that they resolve to. */
  values: Difference[];
  /** The resolved values that move because of this area, by the area that has them. */
  effects: Map<string, Difference[]>;
}

/** Files each resolved difference under the nearest written layer that accounts for it. */
export function sectionsOf({ changes, nodes }: Omit<Plan, 'result'>, affected: AffectedArea[]): Section[] {
  const written = new Map(changes.map((change) => [change.area, change]));
  const renamed = new Map(changes.map(({ area, renamedFrom }) => [renamedFrom, area]));
  const sections = new Map(
    changes.map((change) => {
      // A rename moves the values. To show them as removed here and added there would bury what else it does.
      const source = change.renamedFrom ?? (renamed.has(change.area) ? undefined : change.area);
      const before = source === undefined ? undefined : written.get(source)?.before;
      return [change.area, { ...sectionOf({ ...change, before }), remark: remarkOn(change, renamed.get(change.area)) }];
    }),
  );
  const layering = new Layering((name) => {
    const change = written.get(name);
    return change ? parentsOf(change.after ?? {}) : (nodes.get(name)?.parents ?? []);
  }, 'deep');
  const reaches = new Map([...sections.values()].map((section) => [section, reachOf(section)]));
  for (const { area, diff: differences } of affected) {
    const own = sections.get(area);
    if (own && own.action !== 'update') continue;
    const shown = new Set(own?.values.map((difference) => JSON.stringify(difference)));
    const layers = layering.of(area).flatMap((layer) => sections.get(layer) ?? []);
    for (const difference of differences) {
      if (shown.has(JSON.stringify({ ...difference, secrets: undefined }))) continue;
      // The last resort is for a chain of parents that passes through an area which this key cannot read.
      const cause =
        layers.find((section) => reaches.get(section)?.(difference.path)) ??
        layers.find(({ fields }) => fields.some(({ path }) => path === 'extend' || path === 'unset')) ??
        layers[0] ??
        [...sections.values()].find((section) => reaches.get(section)?.(difference.path)) ??
        sections.values().next().value;
      if (!cause?.effects.has(area)) cause?.effects.set(area, []);
      cause?.effects.get(area)?.push(difference);
    }
  }
  return [...sections.values()].sort((a, b) => Number(!a.remark) - Number(!b.remark));
}

function remarkOn({ action, renamedFrom, after }: DetailedChange, renamedTo: string | undefined): string | undefined {
  if (renamedFrom !== undefined) return `renamed from ${renamedFrom}`;
  if (renamedTo === undefined || action === 'remove') return renamedTo && `renamed to ${renamedTo}`;
  // A rollback or a revert can give the name back to the area that had it before.
  const isAlias = !after || parentsOf(after).includes(renamedTo);
  return `renamed to ${renamedTo}, and ${isAlias ? 'kept as an alias' : 'another area takes the name'}`;
}

function sectionOf({ area, action, before, after }: DetailedChange): Section {
  const fields = diff(fieldsOf(before), fieldsOf(after)).map((found) => ({ ...found, path: found.path.slice(1) }));
  const flags = diff(ownFlags(before ?? {}), ownFlags(after ?? {})).map((found) => ({
    ...found,
    path: FLAGS_PATH + found.path,
  }));
  const values = [...diff(before?.config ?? {}, after?.config ?? {}), ...flags];
  return { area, action, fields, values, effects: new Map() };
}

function fieldsOf(area: Area | undefined): JsonObject {
  const { unset = [], schema, template, expand, description } = area ?? {};
  const extend = parentsOf(area ?? {});
  return {
    ...(description && { description }),
    ...(extend.length > 0 && { extend }),
    ...(template && { template }),
    ...(expand && { expand }),
    ...(unset.length > 0 && { unset }),
    ...(schema !== undefined && { schema }),
  };
}

/** Tells whether a section changes a path, something above it, or something below it. */
function reachOf({ values }: Section): (path: string) => boolean {
  const changed = new Set(values.map(({ path }) => path));
  const above = new Set([...changed].flatMap(prefixesOf));
  return (path) => above.has(path) || prefixesOf(path).some((prefix) => changed.has(prefix));
}

function prefixesOf(pointer: string): string[] {
  const parts = pointer.split('/');
  return parts.slice(1).map((_, index) => parts.slice(0, index + 2).join('/'));
}
