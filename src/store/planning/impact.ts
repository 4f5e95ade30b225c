/** Finds the areas that a change makes it necessary to resolve, and has them inspected. */
import type { Layering } from '../../areas/layers.js';
import { LIMITS } from '../../base/limits.js';
import { mapPaced } from '../../base/pause.js';
import { BATCH_BYTES } from '../batches.js';
import type { Draft } from '../journal/entry.js';
import { bytesOf, type Row, type Snapshot } from '../journal/snapshot.js';
import type { Fault, PlanContext } from './context.js';
import { PlanDigest } from './digest.js';
import type { Subject } from './inspection.js';
import { Report } from './report.js';
import { loadSides } from './sides.js';

/** Areas are taken in batches, to bound the memory that is held. */
const BATCH_AREAS = 500;

interface Change {
  drafts: readonly Draft[];
  next: Snapshot;
  touched: readonly string[];
  layering: Layering;
}

export interface Impact {
  faults: Fault[];
  report: Report;
}

export async function assess(context: PlanContext, change: Change): Promise<Impact> {
  const subjects = await subjectsOf(context, change);
  const written = new Set(change.drafts.map(({ slot }) => slot.name));
  const digest = context.report ? new PlanDigest({ subjects, written, secret: context.snapshot.store }) : undefined;
  const report = new Report(context.rights, { digest });
  const drafted = new Map(change.drafts.map(({ slot, area }) => [slot, area]));
  const owners = change.drafts.flatMap(({ area }) => (area?.schema === undefined ? [] : [area]));
  const needsSchemas = owners.length > 0 || subjects.some(({ enforced }) => enforced);
  const checker = needsSchemas
    ? new (await import('../../areas/schema/schema.js')).SchemaChecker(context.pause)
    : undefined;
  const faults: Fault[] = [];
  for (const owner of owners) {
    const problem = await checker?.problemWith(owner);
    if (problem) faults.push({ area: owner.area, problem });
  }
  if (faults.length > 0 || subjects.length === 0) return { faults, report };

  const { Inspection } = await import('./inspection.js');
  const inspection = new Inspection(context, report, checker, written);
  const weightOf = ({ bytes, before }: Subject<Row>): number =>
    Math.max(bytes, bytesOf(before), BATCH_BYTES / BATCH_AREAS);
  const { documents, pause } = context;
  for await (const batch of loadSides(subjects, { documents, pause, weightOf, drafted })) await inspection.add(batch);
  return { faults: inspection.faults, report };
}

/** The touched areas that have to be resolved. The index alone tells which those are. */
async function subjectsOf(context: PlanContext, { next, touched, layering }: Change): Promise<Subject<Row>[]> {
  const { snapshot, mode, report, pause } = context;
  const former = snapshot.layering(mode);
  const subjects = await mapPaced(touched, pause, (name) => {
    const after = next.layersOf(name, layering);
    const before = report ? snapshot.layersOf(name, former) : [];
    const enforced = !next.row(name)?.template && after.some(({ hasSchema }) => hasSchema);
    const bytes = bytesOf(after);
    const canFail = enforced || bytes > LIMITS.resolvedBytes || after.some((each) => each.hasFlags || each.expands);
    return report || canFail ? [{ name, before, after, enforced, bytes }] : [];
  });
  return subjects.flat();
}
