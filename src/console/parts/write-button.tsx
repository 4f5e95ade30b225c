import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Write } from '../model/write.js';
import { useSession } from '../session.js';
import { useWindowListener } from '../use-listener.js';
import { useReview } from '../use-review.js';
import { Preview } from './preview.js';

interface WriteButtonProps {
  label: string;
  /** The dialog's question. */
  title: string;
  /** What the write does, in a sentence or two. */
  note?: string;
  /** The label of the button that makes the write. */
  action: string;
  danger?: boolean;
  /** What is announced afterwards. */
  done: string;
  write: Write;
  /** The revision whose definitions the write brings back. */
  restores?: number;
  onDone?(): void;
}

/** For a write that needs no editor: it opens a dialog with the preview. */
export function WriteButton(props: WriteButtonProps): VNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button type="button" onClick={() => setOpen(true)}>
        {props.label}
      </button>
      {open && <WriteDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

function WriteDialog({
  title,
  note,
  danger,
  action,
  done,
  write,
  restores,
  onDone,
  onClose,
}: WriteButtonProps & { onClose(): void }): VNode {
  const { announce, refresh } = useSession();
  const dialog = useRef<HTMLDialogElement>(null);
  const review = useReview(write, ({ revision }) => {
    dialog.current?.close();
    announce(`${done} as revision ${revision}`);
    refresh();
    onDone?.();
  });
  useLayoutEffect(() => {
    dialog.current?.showModal();
    review.check();
  }, []);
  // Closing would not stop the write, only hide its outcome.
  const saving = review.busy === 'saving';
  useWindowListener('hashchange', () => saving || dialog.current?.close());
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose} onCancel={(event) => saving && event.preventDefault()}>
      <header>
        <h2>{title}</h2>
        <button type="button" disabled={saving} onClick={() => dialog.current?.close()}>
          Cancel
        </button>
      </header>
      {note && <p class="note">{note}</p>}
      <Preview review={review} action={action} danger={danger} restores={restores} />
    </dialog>
  );
}
