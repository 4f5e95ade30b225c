import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Write } from '../model/write.js';
import { useSession } from '../session.js';
import { type Review, useReview } from '../use-review.js';
import { Preview } from './preview.js';

export interface RowChangeProps {
  title: string;
  /** The area that is written. */
  area: string;
  write: Write;
  /** The label of the button that makes the write. */
  action?: string;
  /** The fields to fill in. Without any, the preview starts at once. */
  children?(review: Review): ComponentChildren;
  onClose(): void;
}

/** A change to one value or flag, from its fields through its preview to the write. It opens below the row. */
export function RowChange({ title, area, write, action = 'Save', children, onClose }: RowChangeProps): VNode {
  const { revision: inView, announce, refresh } = useSession();
  const panel = useRef<HTMLElement>(null);
  const review = useReview(write, ({ revision }) => {
    announce(`Saved ${area} as revision ${revision}`);
    refresh();
    // Another row may have been opened while this one was being saved.
    if (panel.current?.isConnected) onClose();
  });
  const focus = (selector: string): void =>
    (panel.current?.querySelector<HTMLElement>(selector) ?? panel.current)?.focus();
  useLayoutEffect(() => {
    const opener = document.activeElement;
    focus(':is(input, textarea, select)');
    if (!children) review.check();
    return () => {
      // Unless the keyboard has gone on to something else.
      if (opener instanceof HTMLElement && panel.current?.contains(document.activeElement)) opener.focus();
    };
  }, []);
  const { busy, preview, error } = review;
  useLayoutEffect(() => {
    if (preview?.changes.length) focus('.commit input');
    panel.current?.scrollIntoView({ block: 'nearest' });
  }, [preview, error]);

  // Closing would not stop the write, only hide its outcome.
  const saving = busy === 'saving';
  const cancel = (): void => {
    // Not before, since the row might go, and this form with it.
    if (error !== undefined || (preview && preview.revision !== inView)) refresh();
    onClose();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Escape' && !saving) cancel();
    // The Enter that asked for the preview must not also save it.
    if (event.key === 'Enter' && event.repeat) event.preventDefault();
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    review.check();
  };
  return (
    <section class="card row-change" aria-label={title} ref={panel} tabIndex={-1} onKeyDown={onKeyDown}>
      <header>
        <h2>{title}</h2>
        <button type="button" class="link" disabled={saving} onClick={cancel}>
          Cancel
        </button>
      </header>
      {children && (
        <form onSubmit={submit} onInput={review.reset}>
          <fieldset class="fields" disabled={saving}>
            {children(review)}
          </fieldset>
        </form>
      )}
      <Preview review={review} action={action} />
    </section>
  );
}

export function PreviewButton({ review }: { review: Review }): VNode {
  return (
    <button type="submit" class={review.preview ? undefined : 'primary'}>
      Preview
    </button>
  );
}

/** The place of a `RowChange` in a table. */
export function ChangeRow({ columns, children }: { columns: number; children: ComponentChildren }): VNode {
  return (
    <tr class="changing">
      <td colSpan={columns}>{children}</td>
    </tr>
  );
}

interface RowButtonProps {
  /** What it acts on, which tells one row's button from the next to a screen reader. */
  subject: string;
  open: boolean;
  onClick(): void;
  children: string;
}

export function RowButton({ subject, open, onClick, children }: RowButtonProps): VNode {
  return (
    <button type="button" class="link" aria-label={`${children} ${subject}`} aria-expanded={open} onClick={onClick}>
      {children}
    </button>
  );
}
