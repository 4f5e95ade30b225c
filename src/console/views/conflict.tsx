import type { VNode } from 'preact';
import { hasCode } from '../../client/error.js';
import { type Base, baseOf, type Draft, diffFields, mergeFields, parseDraft, textOf } from '../model/draft.js';
import { OwnDiffTable } from '../parts/diff-table.js';
import { useMask } from '../parts/secrets.js';
import { Loaded, Notice } from '../parts/states.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';

interface ConflictProps {
  draft: Draft;
  /** Gets the draft on top of what is stored now, and the paths that both sides changed. */
  onSettled(draft: Draft, clashes: string[]): void;
  onDiscard(): void;
}

export function Conflict({ draft, onSettled, onDiscard }: ConflictProps): VNode {
  const { client, refresh, revision: newest } = useSession();
  const mask = useMask();
  const load = useLoad(
    async (signal) => {
      refresh();
      const { value: history, revision } = await client.history(draft.name, { limit: 1, signal }).answer();
      try {
        return { last: history[0], base: baseOf(await client.definition(draft.name, { revision, signal }).answer()) };
      } catch (error) {
        if (hasCode(error, 'area_not_found')) return { last: history[0], base: undefined };
        throw error;
      }
    },
    [draft.name],
  );
  const merge = (base: Base): void => {
    const { merged, clashes } = mergeFields(draft.base?.fields ?? {}, parseDraft(draft.text), base.fields);
    onSettled({ ...draft, base, text: textOf(merged) }, clashes);
  };
  return (
    <div class="findings">
      <Notice tone="warning" title="Someone else saved first">
        Nothing of yours was saved, and your draft is kept.
      </Notice>
      <Loaded load={load}>
        {({ last, base }) => (
          <>
            <section class="card effect">
              <header>
                <strong>{base ? 'Changed since you began' : 'Removed since you began'}</strong>
                {last && (
                  <span class="muted">
                    Revision {last.revision} by <bdi>{last.author}</bdi>
                    {last.message && `: ${mask(last.message)}`}
                  </span>
                )}
              </header>
              <OwnDiffTable
                diff={diffFields(draft.base?.fields, base?.fields)}
                area={draft.name}
                revisions={base ? [newest] : []}
              />
            </section>
            <div class="actions">
              {base && (
                <button type="button" class="primary" onClick={() => merge(base)}>
                  Merge into my draft
                </button>
              )}
              <button type="button" onClick={() => onSettled({ ...draft, base }, [])}>
                {base ? 'Replace theirs with mine' : 'Create it again'}
              </button>
              <button type="button" onClick={onDiscard}>
                Discard my draft
              </button>
            </div>
          </>
        )}
      </Loaded>
    </div>
  );
}
