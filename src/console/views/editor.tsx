import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Area } from '../../areas/area.js';
import { hasCode } from '../../client/error.js';
import { areaOf, type Draft, parseDraft } from '../model/draft.js';
import { marksOf } from '../model/marks.js';
import { coverOf, refuseMasks } from '../model/masking.js';
import type { Write } from '../model/write.js';
import { CodeEditor } from '../parts/code-editor.js';
import { useMasking } from '../parts/masking.js';
import { Preview } from '../parts/preview.js';
import { Covered, useSecrets } from '../parts/secrets.js';
import { Empty, Notice } from '../parts/states.js';
import { navigate, useSession } from '../session.js';
import { saveDraft } from '../tab-storage.js';
import { useWindowListener } from '../use-listener.js';
import { useReview } from '../use-review.js';
import { Conflict } from './conflict.js';

const MOD = /Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘' : 'Ctrl';

interface EditorProps {
  slot: string;
  start: Draft;
  /** For a new area: the draft before anything is typed. */
  blank?: Draft;
  onDiscard(): void;
}

export function Editor({ slot, start, blank, onDiscard }: EditorProps): VNode {
  const { client, rights, announce, refresh } = useSession();
  const [draft, setDraft] = useState(start);
  const [clashes, setClashes] = useState<string[]>();
  const panel = useRef<HTMLElement>(null);
  const secrets = useSecrets();
  const { mask } = useMasking();
  // Not at each keystroke, which would take the editor from whoever types a secret.
  const cover = useMemo(() => (secrets.shown ? undefined : coverOf(draft, mask)), [secrets.shown, draft.base]);
  const isChanged = ({ name, text, base }: Draft): boolean =>
    base ? text !== base.text : text !== blank?.text || name !== '';

  const write: Write = async (options) => {
    const { base } = draft;
    refuseMasks(base?.fields, parseDraft(draft.text));
    const area = areaOf(draft);
    const result = await (base ? client.set(area, { ...options, ifMatch: base.etag }) : client.create(area, options));
    const definitions = { before: base && ({ ...base.fields, area: area.area } as Area), after: area as Area };
    return { ...result, changes: result.changes.map((change) => ({ ...change, ...definitions })) };
  };
  const review = useReview(write, ({ revision }) => {
    const { area } = areaOf(draft);
    saveDraft(slot, undefined);
    announce(`Saved ${area} as revision ${revision}`);
    refresh();
    if (panel.current?.isConnected) navigate({ view: 'values', area });
  });
  const keep = (next: Draft): void => {
    const { base } = next;
    // A conflict can bring in secrets that nobody has asked for. The draft is then kept as it stood before that.
    const isUnasked = !secrets.shown && base && base !== start.base && coverOf({ ...next, text: base.text }, mask);
    if (!isUnasked) saveDraft(slot, isChanged(next) ? next : undefined);
    else if (coverOf(next, mask) === undefined) saveDraft(slot, { ...next, base: start.base });
  };
  const change = (next: Draft): void => {
    setDraft(next);
    keep(next);
    setClashes(undefined);
    review.reset();
  };
  const discard = (): void => {
    if (!confirm('Discard your draft?')) return;
    saveDraft(slot, undefined);
    onDiscard();
  };
  const name = draft.name.trim().normalize('NFC');
  const isBarred = name !== '' && !rights.mayPlan(name);
  const check = (): void => {
    if (isBarred) return;
    review.check();
    panel.current?.focus();
  };
  useWindowListener('keydown', (event) => {
    if (!(event.ctrlKey || event.metaKey) || (event.key !== 'Enter' && event.key !== 's')) return;
    event.preventDefault();
    check();
  });
  useLayoutEffect(() => {
    // A conflict was settled, so the draft is ready for another look.
    if (clashes) check();
  }, [clashes]);

  const { busy, preview, error } = review;
  useLayoutEffect(() => {
    // On a narrow screen the panel is below the editor.
    if (preview || error !== undefined) panel.current?.scrollIntoView({ block: 'nearest' });
  }, [preview, error]);
  const marks = useMemo(() => marksOf(error, name), [error]);
  const conflict = !blank && hasCode(error, 'precondition_failed', 'area_exists');
  return (
    <div class="workbench">
      <section class="card" aria-label="Draft">
        {blank && (
          <label class="name">
            Name
            <input
              placeholder="orders-staging"
              autocomplete="off"
              spellcheck={false}
              readOnly={busy === 'saving'}
              aria-invalid={isBarred}
              value={draft.name}
              onInput={(event) => change({ ...draft, name: event.currentTarget.value })}
            />
          </label>
        )}
        {blank && !rights.mayPlan('*') && (
          <p class={isBarred ? 'name-rule barred' : 'name-rule'} role="status">
            {isBarred ? 'The name has to fit' : 'Your key may create'} {rights.newNames.join(' or ')}
          </p>
        )}
        {cover === undefined ? (
          <CodeEditor
            text={draft.text}
            locked={busy === 'saving'}
            marks={marks}
            onChange={(text) => change({ ...draft, text })}
          />
        ) : (
          <Covered text={cover} editable />
        )}
        <footer>
          <span class="muted">{isChanged(draft) ? 'Draft, kept in this tab' : 'No changes'}</span>
          <button type="button" disabled={!isChanged(draft) || busy === 'saving'} onClick={discard}>
            Discard
          </button>
          <button
            type="button"
            class={preview ? undefined : 'primary'}
            title={`${MOD}+Enter`}
            disabled={isBarred}
            onClick={check}
          >
            Preview
          </button>
        </footer>
      </section>
      <section class="card" aria-label="Preview" ref={panel} tabIndex={-1}>
        {clashes && clashes.length > 0 && (
          <Notice tone="warning" title="You both changed the same keys">
            Your draft's values stand for {clashes.join(', ')}.
          </Notice>
        )}
        {!busy && !preview && error === undefined && (
          <Empty title="Nothing is saved until you have seen what it does">
            Preview lists every area that would change, and checks their schemas. <kbd>{MOD}</kbd> <kbd>Enter</kbd>
          </Empty>
        )}
        {conflict && (
          <Conflict
            draft={draft}
            onDiscard={discard}
            onSettled={(next, found) => {
              change(next);
              setClashes(found);
            }}
          />
        )}
        {/* It stays mounted, so that the message outlives a conflict. */}
        <Preview
          review={conflict ? { ...review, preview: undefined, error: undefined } : review}
          action={draft.base ? 'Save' : 'Create'}
        />
      </section>
    </div>
  );
}
