import type { VNode } from 'preact';
import type { ApplyResult } from '../../api/types.js';
import { counted, visible } from '../model/wording.js';
import { Paged } from './paged.js';
import { Notice } from './states.js';

export function Warnings({ preview: { warnings = [], moreWarnings = 0 } }: { preview: ApplyResult }): VNode | null {
  if (warnings.length === 0) return null;
  return (
    <Notice tone="warning" title={counted(warnings.length + moreWarnings, 'warning')}>
      <Paged items={warnings} first={5} step={50}>
        {(shown) => (
          <ul class="warnings">
            {shown.map(({ message }) => (
              <li key={message}>{visible(message)}</li>
            ))}
          </ul>
        )}
      </Paged>
      {moreWarnings > 0 && <p class="muted">The service left out {counted(moreWarnings, 'more warning')}.</p>}
    </Notice>
  );
}
