import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { isInFlags } from '../../areas/flags/list.js';
import { type Json, jsonEqual } from '../../base/json.js';
import { toPointer } from '../../base/pointer.js';
import { Problem } from '../../base/problem.js';
import { editing, setting } from '../model/edits.js';
import { marksOf } from '../model/marks.js';
import { parseKey, parseTyped, type Typed, typedOf } from '../model/typed-value.js';
import { valueText, visible } from '../model/wording.js';
import type { Write } from '../model/write.js';
import { Choice } from '../parts/choice.js';
import { useMasking } from '../parts/masking.js';
import { Paged } from '../parts/paged.js';
import { PreviewButton, RowChange } from '../parts/row-change.js';
import { useSecrets } from '../parts/secrets.js';
import { useSession } from '../session.js';
import type { Review } from '../use-review.js';

const KINDS = [
  ['text', 'Text'],
  ['json', 'JSON'],
] as const;

interface ValueFormProps {
  title: string;
  area: string;
  /** The value as it was written, and where. Absent for a key that is to be added. */
  start?: { keys: string[]; value: Json; hasReferences: boolean };
  onClose(): void;
}

export function ValueForm({ title, area, start, onClose }: ValueFormProps): VNode {
  const { client } = useSession();
  const { mask } = useMasking();
  const { shown } = useSecrets();
  const faultsId = useId();
  const first = typedOf(start ? start.value : '');
  // The field never holds a mask. For a secret it starts empty.
  const isSecret = start !== undefined && !jsonEqual(mask(toPointer(start.keys), start.value), start.value);
  const [withheld, setWithheld] = useState(isSecret && !shown);
  const [typed, setTyped] = useState<Typed>(withheld ? { ...first, text: '' } : first);
  const [key, setKey] = useState('');

  const write: Write = async (options) => {
    const keys = start?.keys ?? parseKey(key);
    if (isInFlags(toPointer(keys))) throw new Problem('invalid_area', 'That key is a flag. Change it under Flags.');
    return editing(client, area, setting(keys, parseTyped(typed), start?.hasReferences))(options);
  };
  const fields = (review: Review): VNode => {
    const faults = marksOf(review.error, area).filter(({ keys }) => keys[0] === 'config');
    const replace = (next: Typed): void => {
      setTyped(next);
      review.reset();
      document.getElementById(`${faultsId}-value`)?.focus();
    };
    const reveal = (): void => {
      setWithheld(false);
      replace(first);
    };
    return (
      <>
        {!start && (
          <input
            class="key"
            aria-label="Key"
            placeholder="db.timeoutMs"
            required
            autocomplete="off"
            spellcheck={false}
            value={key}
            onInput={(event) => setKey(event.currentTarget.value)}
          />
        )}
        <textarea
          id={`${faultsId}-value`}
          aria-label="Value"
          aria-invalid={faults.length > 0}
          aria-describedby={faultsId}
          placeholder={withheld ? 'A new value' : 'Value'}
          required={withheld}
          rows={1}
          spellcheck={false}
          autocapitalize="off"
          value={typed.text}
          onInput={(event) => setTyped({ ...typed, text: event.currentTarget.value })}
          onKeyDown={submitOnEnter}
        />
        <Choice label="Type" options={KINDS} value={typed.kind} onChange={(kind) => replace({ ...typed, kind })} />
        <PreviewButton review={review} />
        <div class="hints" id={faultsId}>
          {faults.map(({ message, allowed }) => (
            <div class="fault" key={message}>
              <p>{visible(message)}</p>
              {allowed && <Allowed values={allowed} onChosen={(value) => replace(typedOf(value))} />}
            </div>
          ))}
          {withheld && (
            <p>
              The value looks like a secret.{' '}
              <button type="button" class="link" onClick={reveal}>
                Show it and edit it
              </button>
            </p>
          )}
          {start?.hasReferences && <p>This is the value as it was written. Its references go on working.</p>}
          {!start && <p>Choose JSON for a number, true, false, null, a list or a section.</p>}
        </div>
      </>
    );
  };
  return (
    <RowChange title={title} area={area} write={write} onClose={onClose}>
      {fields}
    </RowChange>
  );
}

function submitOnEnter(event: KeyboardEvent): void {
  if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  if (!event.repeat) (event.currentTarget as HTMLTextAreaElement).form?.requestSubmit();
}

function Allowed({ values, onChosen }: { values: Json[]; onChosen(value: Json): void }): VNode {
  return (
    <div class="allowed">
      Allowed:{' '}
      <Paged items={values} first={12}>
        {(shown) =>
          shown.map((value) => (
            <button key={valueText(value)} type="button" onClick={() => onChosen(value)}>
              <code>{valueText(value)}</code>
            </button>
          ))
        }
      </Paged>
    </div>
  );
}
