import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Change } from '../../api/types.js';
import { hrefOf } from '../model/routes.js';
import type { TimelineEntry } from '../model/timeline.js';
import { ago, counted } from '../model/wording.js';
import { DiffTable } from '../parts/diff-table.js';
import { FieldChanges } from '../parts/field-changes.js';
import { Paged } from '../parts/paged.js';
import { useMask } from '../parts/secrets.js';
import { Undo } from './undo.js';

const DONE = { create: 'Created', update: 'Updated', remove: 'Removed' };

interface EntryProps {
  entry: TimelineEntry;
  /** Absent in the history of the whole store. */
  area: string | undefined;
  /** Set if the area, or the store, has not been written since. */
  isLatest: boolean;
  startOpen: boolean;
}

export function Entry({ entry, area, isLatest, startOpen }: EntryProps): VNode {
  const { revision, time, author, manager, changes, erasure, diff } = entry;
  const message = useMask()(entry.message);
  const [open, setOpen] = useState(startOpen);
  const subject = subjectOf(entry, area);
  const own = changes.find((change) => change.area === area);
  return (
    <details open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <span class="number">{revision}</span>
        <span class="subject">
          <bdi>{message || subject}</bdi> {message && <span class="muted">{subject}</span>}{' '}
          {diff && !own && <span class="tag">inherited</span>}
          {manager !== undefined && (
            <span class="tag">
              applied from <bdi>{manager}</bdi>
            </span>
          )}
        </span>
        <span class="muted byline">
          <bdi>{author}</bdi> ·{' '}
          <time dateTime={time} title={new Date(time).toLocaleString()}>
            {ago((Date.now() - Date.parse(time)) / 1000)}
          </time>
        </span>
      </summary>
      {open && (
        <div class="entry">
          {erasure && <p class="muted">No area changed. Earlier revisions have asterisks where the text was.</p>}
          {area !== undefined && diff && (
            <section class="card effect">
              <header>
                <strong>
                  The values of <bdi>{area}</bdi>
                </strong>
              </header>
              <DiffTable diff={diff} />
            </section>
          )}
          <Paged items={changes} first={5} step={20}>
            {(shown) => shown.map((change) => <Changed key={change.area} change={change} revision={revision} />)}
          </Paged>
          <Undo entry={entry} area={area} isLatest={isLatest} />
          <div class="actions">
            {area !== undefined && own?.action !== 'remove' && (
              <a href={hrefOf({ view: 'values', area, revision })}>Values then</a>
            )}
            <a href={hrefOf(area === undefined ? { view: 'changes', revision } : { view: 'history', area, revision })}>
              Link to this revision
            </a>
            <span class="muted">{new Date(time).toLocaleString()}</span>
          </div>
        </div>
      )}
    </details>
  );
}

/** In an area's history, an entry has only the changes to that area and its ancestors. */
function subjectOf({ changes, claimed, erasure, diff }: TimelineEntry, area: string | undefined): string {
  const [first, second] = changes;
  if (erasure) return 'Erasure';
  if (!first && claimed) return `Found ${counted(claimed.length, 'area')} equal to the manager's files`;
  if (!first) return 'Changed an area that you may not read';
  if (!second) return `${DONE[first.action]} ${first.area}`;
  if (!diff) return `Changed ${counted(changes.length, 'area')}`;
  const own = changes.find((change) => change.area === area);
  return own
    ? `${DONE[own.action]} ${area}, with ${counted(changes.length - 1, 'ancestor')}`
    : `Changed ${counted(changes.length, 'ancestor')}`;
}

function Changed({ change, revision }: { change: Change; revision: number }): VNode {
  const { area, action } = change;
  return (
    <section class="card effect">
      <header>
        <span class={`action ${action}`}>{DONE[action]}</span>
        <a href={hrefOf({ view: 'history', area })}>
          <bdi>{area}</bdi>
        </a>
      </header>
      <FieldChanges change={change} from={revision - 1} to={revision} />
    </section>
  );
}
