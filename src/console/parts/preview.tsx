import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { DetailedResult } from '../../api/history.js';
import { rowsOfReport } from '../../areas/secrets/derived.js';
import { LIMITS } from '../../base/limits.js';
import { fold } from '../model/catalog.js';
import { groupAlike } from '../model/effects.js';
import { counted } from '../model/wording.js';
import { useSession } from '../session.js';
import type { Review } from '../use-review.js';
import { DiffTable } from './diff-table.js';
import { FieldChanges } from './field-changes.js';
import { Filter } from './filter.js';
import { MaskedBy } from './masking.js';
import { Paged } from './paged.js';
import { Refusal } from './refusal.js';
import { Empty, Notice, Waiting } from './states.js';
import { AreaNames } from './text.js';
import { Warnings } from './warnings.js';

/** With more areas than this, the preview can be searched. */
const FEW = 8;
const DONE = { create: 'Creates', update: 'Rewrites', remove: 'Removes' } as const;

interface PreviewProps {
  review: Review;
  /** The label of the button that makes the write. */
  action: string;
  danger?: boolean | undefined;
  /** The revision whose definitions the write brings back. */
  restores?: number | undefined;
}

/** What a write would do or why it is refused, and the button that makes it. */
export function Preview({ review, action, danger, restores }: PreviewProps): VNode {
  const { rights } = useSession();
  const [message, setMessage] = useState('');
  const { busy, preview, renewed, error } = review;
  // Kept, so that typing a message does not work out every difference again.
  const findings = useMemo(
    () => preview && preview.changes.length > 0 && <Findings preview={preview} restores={restores} />,
    [preview, restores],
  );
  const barred = preview?.changes.find(({ area }) => !rights.mayWrite(area));
  const submit = (event: Event): void => {
    event.preventDefault();
    review.save(message);
  };
  return (
    <>
      <div class="findings">
        {busy === 'checking' && <Waiting>Checking every area that this reaches…</Waiting>}
        {error !== undefined && <Refusal error={error} retry={preview ? undefined : review.check} />}
        {/* With nothing left to do, the other write may have been this very one, whose answer was lost. */}
        {renewed && findings && (
          <Notice tone="warning" title="The store changed after your preview">
            Nothing was saved. This is what the change would do now.
          </Notice>
        )}
        {preview?.changes.length === 0 && <Empty title="Nothing would change">This is what is stored already.</Empty>}
        {findings}
      </div>
      {barred && <p class="commit muted">You may preview a change to {barred.area}, but not save it.</p>}
      {preview && preview.changes.length > 0 && !barred && (
        <form class="commit" onSubmit={submit}>
          <input
            aria-label="Message"
            placeholder="Message (optional)"
            maxLength={LIMITS.messageLength}
            value={message}
            onInput={(event) => setMessage(event.currentTarget.value)}
          />
          <button type="submit" class={danger ? 'primary danger' : 'primary'} aria-disabled={busy === 'saving'}>
            {busy === 'saving' ? 'Saving…' : action}
          </button>
        </form>
      )}
    </>
  );
}

interface FindingsProps {
  preview: DetailedResult;
  restores: number | undefined;
}

function Findings({ preview, restores }: FindingsProps): VNode {
  const rows = useMemo(() => rowsOfReport(preview.affected, preview.changes), [preview]);
  return (
    <MaskedBy rows={rows}>
      <Warnings preview={preview} />
      <Effects preview={preview} />
      <Definitions preview={preview} restores={restores} />
    </MaskedBy>
  );
}

function Effects({ preview }: { preview: DetailedResult }): VNode {
  const { changes, affected, hidden = 0, truncated = 0 } = preview;
  const [filter, setFilter] = useState('');
  const effects = useMemo(() => {
    const groups = groupAlike(affected.filter(({ area }) => fold(area).includes(fold(filter.trim()))));
    // Areas whose differences were left out have the least to show, so they go last however many they are.
    return groups.sort((a, b) => Number(a.diff.length === 0) - Number(b.diff.length === 0));
  }, [affected, filter]);
  const total = affected.length + hidden;
  return (
    <>
      <p class="verdict" role="status">
        <strong>{total === 0 ? 'No resolved value would change' : `${counted(total, 'area')} would change`}</strong>
        <span>No schema is broken</span>
      </p>
      {hidden > 0 && <p class="muted">That includes {counted(hidden, 'area')} that your key may not read.</p>}
      {truncated > 0 && (
        <Notice tone="warning" title="This preview is cut short">
          It is too large to show the values of {counted(truncated, 'area')}. Every schema was still checked.
        </Notice>
      )}
      {Object.entries(DONE).map(([action, verb]) => {
        const areas = changes.filter((change) => change.action === action).map(({ area }) => area);
        return (
          areas.length > 0 && (
            <div key={action} class="written">
              <span class={`action ${action}`}>{verb}</span>
              <AreaNames areas={areas} />
            </div>
          )
        );
      })}
      {affected.length > FEW && <Filter label="Find an affected area" value={filter} onChange={setFilter} />}
      {effects.length === 0 && filter && <p class="muted">No affected area has that in its name.</p>}
      <Paged items={effects} first={10} step={50}>
        {(shown) =>
          shown.map(({ areas, diff }) => (
            <section class="card effect" key={areas[0]}>
              <header>
                {areas.length > 1 && <strong>{counted(areas.length, 'area')}</strong>}
                <AreaNames areas={areas} />
              </header>
              {diff.length > 0 ? (
                <DiffTable diff={diff} />
              ) : (
                <p class="muted">Values would change here too, but are not shown.</p>
              )}
            </section>
          ))
        }
      </Paged>
    </>
  );
}

/** A schema, a parent or a hidden value can change with no trace in the resolved values. */
function Definitions({ preview: { changes, revision }, restores }: FindingsProps): VNode {
  return (
    <Paged items={changes} first={5} step={20}>
      {(shown) =>
        shown.map((change) => (
          <section class="card effect" key={change.area}>
            <header>
              <strong>
                The definition of <bdi>{change.area}</bdi>
              </strong>
            </header>
            <FieldChanges change={change} from={revision} to={restores} />
          </section>
        ))
      }
    </Paged>
  );
}
