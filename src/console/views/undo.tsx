/** The two ways back from an entry of the history. Each says beside its button what becomes of later changes. */
import type { VNode } from 'preact';
import type { HistoryEntry } from '../../api/history.js';
import { counted } from '../model/wording.js';
import { Failure } from '../parts/states.js';
import { WriteButton } from '../parts/write-button.js';
import { navigate, useSession } from '../session.js';
import { useLoad } from '../use-load.js';

interface UndoProps {
  entry: HistoryEntry;
  area: string | undefined;
  isLatest: boolean;
}

export function Undo({ entry, area, isLatest }: UndoProps): VNode {
  const { client, rights } = useSession();
  const { revision, changes } = entry;
  const mayRevertPart = changes.length > 0 && changes.every((change) => rights.mayWrite(change.area));
  // An area's history lists only part of a revision, and a revert undoes all of it.
  const whole = useLoad(
    async (signal) => {
      if (area === undefined || !mayRevertPart) return changes;
      return (await client.history({ before: revision + 1, limit: 1, signal }))[0]?.changes ?? changes;
    },
    [revision],
  );
  const reverted = mayRevertPart && whole.value?.every((change) => rights.mayWrite(change.area)) ? whole.value : [];
  // Restoring an area leaves its parents alone, so it is offered only where the area itself was written.
  const isOwn = area === undefined || changes.some((change) => change.area === area && change.action !== 'remove');
  const subject = area ?? 'the whole store';
  const revertNote = `Undoes only revision ${revision}${reverted.length > 1 ? `, in all ${counted(reverted.length, 'area')} that it wrote` : ''}. Later changes are kept.`;
  const restoreNote = `Discards every later change to ${area === undefined ? 'every area' : `${area}. Its parents stay as they are now`}.`;
  const showNewest = (): void => navigate(area === undefined ? { view: 'changes' } : { view: 'history', area });
  return (
    <div class="undo">
      {whole.error !== undefined && <Failure error={whole.error} retry={whole.retry} />}
      {reverted.length > 0 && (
        <div>
          <WriteButton
            label="Revert this change"
            title={`Revert the change made in revision ${revision}?`}
            note={revertNote}
            action="Revert"
            done={`Saved the revert of revision ${revision}`}
            write={(options) => client.revert(revision, options)}
            onDone={showNewest}
          />
          <span class="muted">{revertNote}</span>
        </div>
      )}
      {isOwn && !isLatest && rights.mayWrite(area ?? '*') && (
        <div>
          <WriteButton
            label="Restore to this revision"
            title={`Restore ${subject} to revision ${revision}?`}
            note={restoreNote}
            action="Restore"
            danger
            restores={revision}
            done={`Restored ${subject} to revision ${revision}, and saved that`}
            write={(options) =>
              area === undefined ? client.rollback(revision, options) : client.rollback(area, revision, options)
            }
            onDone={showNewest}
          />
          <span class="muted">{restoreNote}</span>
        </div>
      )}
    </div>
  );
}
