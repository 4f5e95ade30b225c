/** Says why an area that has been rolled back still resolves otherwise than it did. */
import type { Warning } from '../../api/types.js';
import type { Area } from '../../areas/area.js';
import { resolveArea } from '../../areas/resolve.js';
import { groupBy } from '../../base/group-by.js';
import { jsonEqual } from '../../base/json.js';
import { HIDDEN, labelFor, type Rights } from '../caller.js';
import type { Row, Snapshot } from '../journal/snapshot.js';
import { pacer } from '../pace.js';
import type { Planned } from '../planning/plan.js';
import type { Store } from '../store.js';
import { inheritedHistory } from './inherited-history.js';

/** A warning names no more. */
const MOST = 10;

interface Cause {
  ancestor: string;
  revision?: number;
}

/** `source` is the row at `revision` that `name` has gone back to. */
export async function inheritedSince(
  store: Store,
  { snapshot, next, drafts }: Planned,
  { name, source, revision }: { name: string; source: Row; revision: number },
  rights: Rights,
): Promise<Warning[]> {
  const { documents, mode } = store;
  const layersOf = (at: Snapshot, area: string): Row[] => at.layersOf(area, at.layering(mode));
  const rows = layersOf(next, name);
  const written = rows.slice(1).filter((row) => row.revision > revision);
  if (written.length === 0) return [];

  const resolved = async (rows: Row[], drafted: Area[] = []) =>
    resolveArea([...drafted, ...(await documents.load(rows.slice(drafted.length), true))], mode, pacer(store.clock));
  const traced = async (): Promise<Cause[] | undefined> => {
    const was = await resolved(layersOf(await store.at(revision, snapshot), source.name));
    const drafted = drafts.flatMap(({ area }) => area ?? []);
    if (jsonEqual(was, await resolved(rows, drafted))) return undefined;
    const page = { limit: 5 * MOST, before: undefined, after: revision };
    const { entries } = await inheritedHistory(store, snapshot, name, rights, page);
    return entries.flatMap(({ revision, changes, formerName = name }): Cause[] => {
      if (changes.length === 0) return [{ ancestor: HIDDEN, revision }];
      return changes.filter(({ area }) => area !== formerName).map(({ area }) => ({ ancestor: area, revision }));
    });
  };
  // The write may be made already, so a failure costs only the details. The index still says who was written.
  let causes = await store.scan(traced).catch((): Cause[] => []);
  if (!causes) return [];
  if (causes.length === 0) {
    causes = written.map(({ name, revision }) => ({
      ancestor: labelFor(rights)(name),
      ...(rights.canRead(name) && { revision }),
    }));
  }
  const named = [...groupBy(causes.slice(0, MOST), ({ ancestor }) => ancestor)].map(([ancestor, own]) => {
    const revisions = own.flatMap(({ revision }) => revision ?? []);
    return revisions.length === 0
      ? ancestor
      : `${ancestor} (revision${revisions.length > 1 ? 's' : ''} ${revisions.join(', ')})`;
  });
  if (causes.length > MOST) named.push('and more');
  const message = `${name} also inherits changes made since revision ${revision}, which stay: ${named.join(', ')}. Revert those to undo them.`;
  return [{ code: 'inherited_change', area: name, path: '', message }];
}
