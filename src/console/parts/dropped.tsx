import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Edit } from '../../client/edit-area.js';
import { editing } from '../model/edits.js';
import { visible } from '../model/wording.js';
import { useSession } from '../session.js';
import { Paged } from './paged.js';
import { RowButton, RowChange } from './row-change.js';

interface DroppedProps {
  area: string;
  /** Keys or flags that the area would inherit, but drops. */
  names: readonly string[];
  inheriting(name: string): Edit;
}

export function Dropped({ area, names, inheriting }: DroppedProps): VNode | null {
  const { client, rights } = useSession();
  const [open, setOpen] = useState<string>();
  if (names.length === 0) return null;
  return (
    <>
      <div class="names dropped">
        <span class="muted">Not inherited here</span>
        <Paged items={names} first={20}>
          {(shown) =>
            shown.map((name) => (
              <span key={name}>
                <code class="path">{visible(name)}</code>{' '}
                {rights.mayPlan(area) && (
                  <RowButton subject={name} open={open === name} onClick={() => setOpen(name)}>
                    Inherit
                  </RowButton>
                )}
              </span>
            ))
          }
        </Paged>
      </div>
      {open !== undefined && (
        <RowChange
          key={open}
          title={`Inherit ${open} again in ${area}`}
          area={area}
          write={editing(client, area, inheriting(open))}
          onClose={() => setOpen(undefined)}
        />
      )}
    </>
  );
}
