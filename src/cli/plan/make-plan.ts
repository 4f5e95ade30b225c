import type { DetailedChange, DetailedResult } from '../../api/history.js';
import type { ApplyRequest, ApplyResult, GraphNode } from '../../api/types.js';
import { type Area, areasByName, parentsOf, sameArea } from '../../areas/area.js';
import type { Client } from '../../client/client.js';

export interface Wanted {
  set: Area[];
  remove: string[];
}

export type Node = Pick<GraphNode, 'parents' | 'template'>;

export function nodeOf(area: Area): Node {
  return { parents: parentsOf(area), template: area.template === true };
}

/** A dry run, with what it takes to show every field that would change. */
export interface Plan {
  result: ApplyResult;
  changes: DetailedChange[];
  /** Of the readable areas, at the revision that the plan was made against. */
  nodes: Map<string, Node>;
}

const ATTEMPTS = 5;

/**
 * Dry-runs what `want` makes of the stored areas. A read may be a moment old and a dry run never is, so a plan counts
 * only if the areas at the dry run's revision lead to the same request: otherwise it could miss, or prune by, a write
 * that it never saw.
 */
export async function makePlan(client: Client, want: (stored: Map<string, Area>) => Wanted): Promise<Plan & Wanted> {
  const requestFor = (areas: Area[]): Wanted => {
    const stored = areasByName(areas);
    const { set, remove } = want(stored);
    const isStored = (area: Area): boolean => stored.has(area.area) && sameArea(stored.get(area.area) as Area, area);
    return { set: set.filter((area) => !isStored(area)), remove };
  };
  let { value: areas, revision } = await client.definitions().answer();
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const request = requestFor(areas);
    const result = await client.apply(request, { dryRun: true });
    if (result.revision !== revision) {
      revision = result.revision;
      areas = await client.definitions({ revision });
      if (JSON.stringify(requestFor(areas)) !== JSON.stringify(request)) continue;
    }
    return { ...request, ...planFrom(result, areas, request.set) };
  }
  throw new Error(`The store changed during each of ${ATTEMPTS} attempts to plan. Try again when it is quieter.`);
}

/** The service needs all of a manager's files, since those that equal the store matter too. */
export async function makeManagedPlan(client: Client, request: ApplyRequest & Pick<Wanted, 'set'>): Promise<Plan> {
  const result = await client.apply(request, { dryRun: true });
  const { revision, changes } = result;
  return planFrom(
    result,
    revision > 0 && changes.length > 0 ? await client.definitions({ revision }) : [],
    request.set,
  );
}

function planFrom(result: ApplyResult, stored: Area[], set: Area[]): Plan {
  const nodes = new Map(stored.map((area) => [area.area, nodeOf(area)]));
  return { result, changes: detailed(result, stored, set), nodes };
}

export function detailed({ changes }: ApplyResult, before: Area[], after: Area[]): DetailedChange[] {
  const [was, is] = [areasByName(before), areasByName(after)];
  return changes.map((change) => ({ before: was.get(change.area), after: is.get(change.area), ...change }));
}

/** The plan of a write that did not need every definition to be read. */
export async function planOf(client: Client, result: DetailedResult, changes = result.changes): Promise<Plan> {
  const nodes = changes.length > 0 ? await client.graph({ revision: result.revision }) : [];
  return { result, changes, nodes: new Map(nodes.map((node) => [node.area, node])) };
}

/** True if the two would do the same to the same values, whatever else has been written between them. */
export function samePlan(a: Plan, b: Plan): boolean {
  const meaning = ({ result, changes }: Plan): string =>
    JSON.stringify([{ ...result, revision: 0, lastWritten: [] }, changes]);
  return meaning(a) === meaning(b);
}
