import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { type AreaRoute, hrefOf, TABS, type Tab } from '../model/routes.js';
import { useMask } from '../parts/secrets.js';
import { WriteButton } from '../parts/write-button.js';
import { navigate, useSession } from '../session.js';
import { saveDraft, savedDraft } from '../tab-storage.js';
import { Compare } from './compare.js';
import { EditArea } from './edit.js';
import { Flags } from './flags.js';
import { Graph } from './graph.js';
import { AreaHistory } from './history.js';
import { Values } from './values.js';

const LABELS: Record<Tab, string> = {
  values: 'Values',
  flags: 'Flags',
  graph: 'Graph',
  edit: 'Edit',
  history: 'History',
  compare: 'Compare',
};

export function AreaPage({ route }: { route: AreaRoute }): VNode {
  const { client, catalog, rights, refresh } = useSession();
  const { area, view, revision, others, query, own } = route;
  const mask = useMask();
  const node = catalog.node(area);
  useEffect(() => {
    // The link may be to an area that is newer than the list.
    if (!node) refresh();
  }, []);
  const removed = (): void => {
    saveDraft(area, undefined);
    navigate({ view: 'history', area });
  };
  return (
    <>
      <header class="heading">
        <h1>
          <bdi>{area}</bdi>
          {node?.template && <span class="tag">template</span>}
        </h1>
        {node && (
          <div class="actions">
            {rights.mayCreate && (
              <a class="button" href={hrefOf({ view: 'new', extend: area })}>
                Extend
              </a>
            )}
            {rights.mayWrite(area) && (
              <WriteButton
                danger
                label="Remove area"
                title={`Remove ${area}?`}
                action="Remove"
                done={`Removed ${area}`}
                write={(options) => client.remove(area, options)}
                onDone={removed}
              />
            )}
          </div>
        )}
        {node?.description && <p dir="auto">{mask(node.description)}</p>}
      </header>
      <nav class="tabs" aria-label="Views">
        {TABS.map((tab) => (
          <a key={tab} href={hrefOf({ view: tab, area })} aria-current={tab === view ? 'page' : undefined}>
            {tab === 'edit' && !rights.mayPlan(area) ? 'Definition' : LABELS[tab]}
            {tab === 'edit' && view !== 'edit' && savedDraft(area) && <span class="tag">draft</span>}
          </a>
        ))}
      </nav>
      {view === 'values' && <Values area={area} at={revision} query={query} />}
      {view === 'flags' && <Flags area={area} />}
      {view === 'graph' && <Graph area={area} />}
      {view === 'edit' && <EditArea area={area} />}
      {view === 'history' && <AreaHistory area={area} from={revision} own={own} />}
      {view === 'compare' && <Compare area={area} at={revision} others={others} />}
    </>
  );
}
