import type { VNode } from 'preact';
import type { DetailedChange } from '../../api/history.js';
import { diffFields, type Fields, fieldsOf } from '../model/draft.js';
import { ownDiff } from '../model/effects.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { OwnDiffTable, revisionsAround } from './diff-table.js';
import { Loaded } from './states.js';

interface FieldChangesProps {
  change: DetailedChange;
  /** The revisions that have its definition before the change and after it. */
  from: number;
  to: number | undefined;
}

/** Every field that differs between two definitions of an area. They are read unless the change has them. */
export function FieldChanges({ change, from, to }: FieldChangesProps): VNode {
  const { area, action } = change;
  const diff = ownDiff(change);
  if (diff) return <OwnDiffTable diff={diff} area={area} revisions={revisionsAround(action, from, to)} />;
  if (to === undefined && action !== 'remove') return <p class="muted">The preview is too large to show this.</p>;
  return <StoredChanges change={change} from={from} to={to} />;
}

function StoredChanges({ change: { area, action }, from, to }: FieldChangesProps): VNode {
  const { client } = useSession();
  const load = useLoad(
    async (signal) => {
      const at = async (revision: number | undefined): Promise<Fields> =>
        fieldsOf(await client.definition(area, { revision, signal }));
      const [before, after] = await Promise.all([
        action === 'create' ? undefined : at(from),
        action === 'remove' ? undefined : at(to),
      ]);
      return diffFields(before, after);
    },
    [area, action, from, to],
  );
  const revisions = revisionsAround(action, from, to);
  return <Loaded load={load}>{(diff) => <OwnDiffTable diff={diff} area={area} revisions={revisions} />}</Loaded>;
}
