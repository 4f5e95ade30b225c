import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { hasCode } from '../../client/error.js';
import { baseOf, type Draft, textOf } from '../model/draft.js';
import type { Mark } from '../model/marks.js';
import { coverOf } from '../model/masking.js';
import { CodeEditor } from '../parts/code-editor.js';
import { MaskedAs, OnceMasked, useMasking } from '../parts/masking.js';
import { Covered, useSecrets } from '../parts/secrets.js';
import { Empty, Loaded } from '../parts/states.js';
import { useSession } from '../session.js';
import { NEW_AREA, savedDraft } from '../tab-storage.js';
import { useLoad } from '../use-load.js';
import { Editor } from './editor.js';
import { NoSuchArea } from './values.js';

export function NewArea({ extend }: { extend: string | undefined }): VNode {
  const { rights } = useSession();
  const [round, setRound] = useState(0);
  if (!rights.mayCreate) return <Empty title="You may not create areas" />;
  const blank = { name: '', text: textOf({ ...(extend && { extend }), config: {} }) };
  // Each parent has a slot of its own, so that "Extend" never opens a draft that extends something else.
  const slot = `${NEW_AREA}${extend ?? ''}`;
  return (
    <>
      <header class="heading">
        <h1>New area</h1>
      </header>
      <Editor
        key={round}
        slot={slot}
        start={savedDraft(slot) ?? blank}
        blank={blank}
        onDiscard={() => setRound(round + 1)}
      />
    </>
  );
}

export function EditArea({ area }: { area: string }): VNode {
  const { client, catalog, rights, revision } = useSession();
  // Once, since a refresh must not take the editor away while the masking is read again.
  const [maskedAs] = useState({ areas: catalog.node(area) ? [area] : [], revisions: [revision] });
  const [round, setRound] = useState(0);
  // A refresh must not reach this load: it would replace what is being typed.
  const load = useLoad(
    async (signal): Promise<Draft> => {
      const kept = savedDraft(area);
      if (kept && rights.mayPlan(area)) return kept;
      const base = baseOf(await client.definition(area, { signal }).answer());
      return { name: area, text: base.text, base };
    },
    [area, round],
  );
  if (hasCode(load.error, 'area_not_found')) return <NoSuchArea area={area} />;
  const view = (start: Draft): VNode =>
    rights.mayPlan(area) ? (
      <Editor slot={area} start={start} onDiscard={() => setRound(round + 1)} />
    ) : (
      <Definition draft={start} />
    );
  return (
    <MaskedAs {...maskedAs}>
      <OnceMasked>
        <Loaded load={load}>{view}</Loaded>
      </OnceMasked>
    </MaskedAs>
  );
}

const NO_MARKS: Mark[] = [];

/** For a caller who may not change the area. */
function Definition({ draft }: { draft: Draft }): VNode {
  const { mask } = useMasking();
  const cover = useSecrets().shown ? undefined : coverOf(draft, mask);
  return (
    <div class="workbench alone">
      <section class="card" aria-label="Stored definition">
        {cover === undefined ? (
          <CodeEditor text={draft.text} locked marks={NO_MARKS} onChange={() => {}} />
        ) : (
          <Covered text={cover} editable={false} />
        )}
        <footer>
          <span class="muted">You may read this area, but not change it.</span>
        </footer>
      </section>
    </div>
  );
}
