/** Works out what a set of edits would do to a snapshot, and what is wrong with it. It stores nothing. */
import type { Warning } from '../../api/types.js';
import { type Area, areasByName, parentsOf, sameArea } from '../../areas/area.js';
import type { Layering } from '../../areas/layers.js';
import { LIMITS } from '../../base/limits.js';
import { eachPaced, mapPaced } from '../../base/pause.js';
import { Problem } from '../../base/problem.js';
import { labelFor, type Rights } from '../caller.js';
import { batchesOf } from '../journal/documents.js';
import { type Content, type Draft, draftRow } from '../journal/entry.js';
import { recordOfMove } from '../journal/renames.js';
import { byName, type Snapshot } from '../journal/snapshot.js';
import { claimFor, managedWarning, rivalOf } from './claims.js';
import type { Fault, PlanContext } from './context.js';
import { assess, type Impact } from './impact.js';
import { Report } from './report.js';

export interface Edit {
  name: string;
  /** Absent to remove the area. */
  area: Area | undefined;
  /** Set for an edit that was found in storage: the blob's digest, or `true` if it was deleted. */
  found?: string | true;
  /** The caller has not said what the whole area should be, so a broken edit to its blob must not be overwritten. */
  cautious?: true;
  /** The place that the area is moved from, which its history is to follow. */
  from?: string | undefined;
  /** The manager whose files say so. The area becomes that manager's, even if it is as they say already. */
  manager?: string;
  /** For the report. */
  warning?: Warning | undefined;
}

/** Turns what a caller asked for into edits of a snapshot, or refuses it. It runs again for each attempt. */
export type Intent = (snapshot: Snapshot) => Promise<Edit[]>;

export interface Plan extends Impact, Content {
  drafts: Draft[];
  next: Snapshot;
}

export async function plan(context: PlanContext, edits: readonly Edit[]): Promise<Plan> {
  const { snapshot, mode, rights, pause } = context;
  const drafts = await draftChanges(context, edits);
  const next = snapshot.with(drafts.map(({ slot }) => slot));
  const touched = next.withDescendants(drafts.map(({ change }) => change.area));
  const layering = next.layering(mode, labelFor(rights));
  const faults = [
    ...(await mapPaced(drafts, pause, (draft) => nameFault(draft, next, rights))),
    ...(await mapPaced(touched, pause, (name) => next.row(name) && layerFault(name, layering))),
  ].filter((fault) => fault !== undefined);
  // Values can be worked out only for a sound graph.
  if (faults.length > 0) return { drafts, next, faults, report: new Report(rights) };
  const impact = await assess(context, { drafts, next, touched, layering });
  for (const { warning } of edits) if (warning) impact.report.warn(warning);
  const manager = edits[0]?.manager;
  for (const { area, managedBy } of drafts.map(({ change }) => change)) {
    if (managedBy !== undefined && manager === undefined) impact.report.warn(managedWarning(area, managedBy));
  }
  const changed = new Set(drafts.map(({ change }) => change.area));
  const claims = (
    await mapPaced(edits, pause, (edit) => claimFor(snapshot, edit, changed.has(edit.name)) ?? [])
  ).flat();
  // Taking an area from another manager is for a reviewer to see, though it may change no value.
  for (const { name } of manager === undefined ? [] : claims) {
    const before = rivalOf(snapshot, name, manager);
    if (before !== undefined) await impact.report.digest?.add(name, 'manager', [{ path: '', before }], pause);
  }
  const claimed = claims.map(({ name }) => name).filter((name) => !changed.has(name));
  return { drafts, next, claims, manager, claimed: claimed.length > 0 ? claimed : undefined, ...impact };
}

/** False if there is nothing for the journal to record. */
export function makesRevision({ drafts, claimed }: Plan): boolean {
  return drafts.length > 0 || claimed !== undefined;
}

/** Leaves out the edits that change nothing, and checks the caller's right to the rest. */
async function draftChanges(context: PlanContext, edits: readonly Edit[]): Promise<Draft[]> {
  const { snapshot, rights, documents, pause } = context;
  const wanted = areasByName(edits.flatMap(({ area }) => area ?? []));
  const unchanged = new Set<string>();
  for await (const [, loaded] of documents.loadEach(batchesOf(snapshot.rowsOf(wanted.keys())))) {
    await eachPaced(loaded.values(), pause, (stored) => {
      if (sameArea(stored, wanted.get(stored.area) ?? stored)) unchanged.add(stored.area);
    });
  }
  const revision = snapshot.revision + 1;
  const drafts = await mapPaced(edits.toSorted(byName), pause, ({ name, area, found, from }): Draft[] => {
    const before = snapshot.row(name);
    if (area ? unchanged.has(name) && from === undefined : !before) return [];
    authorise(rights, name, area ? parentsOf(area) : [], snapshot.row(from ?? name)?.parents ?? []);
    const action = area ? (before ? 'update' : 'create') : 'remove';
    const [previous, managedBy] = [snapshot.slot(name)?.revision ?? 0, snapshot.claim(name)?.manager];
    const change = { area: name, action, previous, ...recordOfMove(from), managedBy } as const;
    const upload = typeof found === 'string' ? found : undefined;
    const line = area && JSON.stringify(area);
    const slot = area && line ? draftRow(area, line, revision, upload) : { name, revision, removed: true as const };
    return [{ change: found ? { ...change, adopted: true } : change, area, line, slot }];
  });
  return drafts.flat();
}

function authorise(rights: Rights, name: string, parents: readonly string[], former: readonly string[]): void {
  if (!rights.canWrite(name)) {
    throw new Problem('forbidden', `This would change ${labelFor(rights)(name)}, which ${rights.name} may not write.`);
  }
  const parent = parents.find((parent) => !former.includes(parent) && !rights.canRead(parent));
  if (parent !== undefined) {
    throw new Problem(
      'forbidden',
      `To extend ${parent}, ${rights.name} needs read access to it. Ask for a wider grant.`,
    );
  }
}

function nameFault({ change: { area, action } }: Draft, next: Snapshot, rights: Rights): Fault | undefined {
  const [namesake] = action === 'create' ? next.namesakes(area) : [];
  if (namesake !== undefined) {
    const message = `${area} differs only by case from ${labelFor(rights)(namesake)}. Use that name, or another.`;
    return { area, problem: new Problem('area_exists', message, { area }) };
  }
  const children = action === 'remove' ? next.children(area).sort() : [];
  if (children.length === 0) return undefined;
  const extendedBy = children.filter((child) => rights.canRead(child));
  const shown = extendedBy.slice(0, 20);
  const rest = children.length - shown.length;
  const list = [...shown, ...(rest > 0 ? [`${rest} other area${rest === 1 ? '' : 's'}`] : [])].join(', ');
  const message = `${area} is extended by ${list}. Remove those first, or take ${area} out of their "extend".`;
  return { area, problem: new Problem('area_in_use', message, { area, extendedBy }) };
}

function layerFault(area: string, layering: Layering): Fault | undefined {
  try {
    layering.of(area);
    return undefined;
  } catch (problem) {
    if (problem instanceof Problem) return { area, problem };
    throw problem;
  }
}

/** The one error that refuses a write: the first fault, with the other schema violations if it is one. */
export function refusal(faults: readonly Fault[]): Problem | undefined {
  const first = faults[0]?.problem;
  if (first?.code !== 'schema_violation') return first;
  const broken = faults.map(({ problem }) => problem).filter(({ code }) => code === first.code);
  const shown = [...new Set(broken.map(({ message }) => message))].slice(0, 5);
  const rest = broken.length - shown.length;
  const violations = broken.slice(0, LIMITS.areasInRefusal).flatMap(({ fields }) => fields.violations ?? []);
  const message = shown.join('; ') + (rest > 0 ? `; and ${rest} more area${rest === 1 ? '' : 's'}` : '');
  return new Problem(first.code, message, { ...first.fields, violations });
}

/** A plan, with what it was made from. */
export interface Planned extends Plan {
  snapshot: Snapshot;
  edits: Edit[];
}
