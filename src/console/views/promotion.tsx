import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Side, sideText } from '../model/comparison.js';
import { promoting } from '../model/edits.js';
import { pathText } from '../model/wording.js';
import { PreviewButton, RowChange } from '../parts/row-change.js';
import { useSession } from '../session.js';
import type { Review } from '../use-review.js';

interface PromotionProps {
  path: string;
  from: Side;
  /** The areas that have another value, and that the caller may change. */
  targets: string[];
  onClose(): void;
}

export function Promotion({ path, from, targets, onClose }: PromotionProps): VNode {
  const { client } = useSession();
  const [to, setTo] = useState(targets[0] ?? '');
  const isOnly = targets.length === 1;
  const choose = (review: Review): VNode => (
    <>
      <label>
        To{' '}
        <select value={to} onInput={(event) => setTo(event.currentTarget.value)}>
          {targets.map((area) => (
            <option key={area} value={area}>
              {area}
            </option>
          ))}
        </select>
      </label>
      <PreviewButton review={review} />
    </>
  );
  return (
    <RowChange
      title={`Promote ${pathText(path)} from ${sideText(from)}${isOnly ? ` to ${to}` : ''}`}
      area={to}
      action="Promote"
      write={promoting(client, from, to, path)}
      onClose={onClose}
    >
      {isOnly ? undefined : choose}
    </RowChange>
  );
}
