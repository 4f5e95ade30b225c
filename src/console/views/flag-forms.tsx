import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { addingFlag, changingFlag, type FlagRow } from '../model/flags.js';
import { PreviewButton, RowChange } from '../parts/row-change.js';
import { useSession } from '../session.js';

interface FormProps {
  area: string;
  onClose(): void;
}

export function RolloutForm({ area, flag, onClose }: FormProps & { flag: FlagRow }): VNode {
  const { client } = useSession();
  const { id, enabled, rollout } = flag;
  const [percent, setPercent] = useState(String(rollout?.percent ?? ''));
  const write = changingFlag(client, area, { id, rollout: percent === '' ? null : Number(percent) });
  const onInput = (event: Event): void => setPercent((event.currentTarget as HTMLInputElement).value);
  const mayEnd = rollout !== undefined && !rollout.isInFilter;
  return (
    <RowChange title={`Roll out ${id} in ${area}`} area={area} write={write} onClose={onClose}>
      {(review) => (
        <>
          <label class="percentage">
            <input type="number" min={0} max={100} step="any" required={!mayEnd} value={percent} onInput={onInput} /> %
            of users
          </label>
          <input type="range" aria-label="Rollout" min={0} max={100} value={percent || 100} onInput={onInput} />
          <PreviewButton review={review} />
          <div class="hints">
            {!enabled && <p>The flag is off, and stays off until you turn it on.</p>}
            {mayEnd && <p>Leave the number empty to end the rollout.</p>}
          </div>
        </>
      )}
    </RowChange>
  );
}

export function NewFlagForm({ area, onClose }: FormProps): VNode {
  const { client } = useSession();
  const [id, setId] = useState('');
  const write = addingFlag(client, area, id.trim());
  return (
    <RowChange title={`Add a flag to ${area}`} area={area} write={write} onClose={onClose}>
      {(review) => (
        <>
          <input
            class="key"
            aria-label="Id"
            placeholder="newCheckout"
            required
            autocomplete="off"
            spellcheck={false}
            value={id}
            onInput={(event) => setId(event.currentTarget.value)}
          />
          <PreviewButton review={review} />
          <p class="hints">A new flag is off.</p>
        </>
      )}
    </RowChange>
  );
}
