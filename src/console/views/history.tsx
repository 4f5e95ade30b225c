import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { hasCode } from '../../client/error.js';
import { hrefOf } from '../model/routes.js';
import { type TimelineEntry, wholeHistory } from '../model/timeline.js';
import { Choice } from '../parts/choice.js';
import { Empty, Loaded, Notice } from '../parts/states.js';
import { navigate, useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { Entry } from './history-entry.js';

const PAGE = 25;

export function StoreHistory({ from }: { from: number | undefined }): VNode {
  return (
    <>
      <header class="heading">
        <h1>All history</h1>
        <p>Every change to the areas that you may read, newest first</p>
      </header>
      <Timeline key={from} from={from} openFirst />
    </>
  );
}

const SCOPES = [
  [undefined, 'With inherited changes'],
  [true, 'Own changes only'],
] as const;

export function AreaHistory({
  area,
  from,
  own,
}: {
  area: string;
  from: number | undefined;
  own: true | undefined;
}): VNode {
  const choose = (next: true | undefined): void => navigate({ view: 'history', area, revision: from, own: next });
  return (
    <>
      <div class="toolbar">
        <Choice label="Changes" options={SCOPES} value={own} onChange={choose} />
      </div>
      <Timeline key={`${from} ${own}`} area={area} from={from} inherited={!own} openFirst />
    </>
  );
}

interface TimelineProps {
  /** Absent for the whole store. */
  area?: string;
  /** The revision to begin at, if not the newest. */
  from?: number | undefined;
  inherited?: boolean;
  size?: number;
  openFirst?: boolean;
}

export function Timeline(props: TimelineProps): VNode {
  const { area, from } = props;
  return (
    <>
      {from !== undefined && (
        <Notice tone="info" title={`From revision ${from} back`}>
          <a href={hrefOf(area === undefined ? { view: 'changes' } : { view: 'history', area })}>Show the newest</a>
        </Notice>
      )}
      <div class="card timeline">
        <Page {...props} />
      </div>
    </>
  );
}

/** One page of entries, and after it the next, once that is asked for. */
function Page({ area, from, inherited, size = PAGE, openFirst = false }: TimelineProps): VNode {
  const { client, revision } = useSession();
  const [continued, setContinued] = useState(false);
  // The one entry too many tells whether there is another page.
  const page = { limit: size + 1, before: from === undefined ? undefined : from + 1 };
  const load = useLoad(
    (signal): Promise<TimelineEntry[]> =>
      area !== undefined && inherited
        ? wholeHistory(client, area, { ...page, signal })
        : client.history(area, { ...page, signal }),
    [area, from],
    from ?? revision,
  );
  if (hasCode(load.error, 'area_not_found') || load.value?.length === 0) return <Empty title="No history" />;
  const next = load.value?.[size]?.revision;
  const isOwn = ({ changes }: TimelineEntry): boolean =>
    area === undefined || changes.some((change) => change.area === area);
  const latest = from === undefined || from === revision ? load.value?.find(isOwn) : undefined;
  return (
    <Loaded load={load}>
      {(entries) => (
        <>
          {entries.slice(0, size).map((entry, index) => (
            <Entry
              key={entry.revision}
              entry={entry}
              area={area}
              isLatest={entry === latest}
              startOpen={openFirst && index === 0}
            />
          ))}
          {next !== undefined && continued && <Page area={area} from={next} inherited={inherited} />}
          {next !== undefined && !continued && (
            <button type="button" class="link more" onClick={() => setContinued(true)}>
              Show older changes
            </button>
          )}
        </>
      )}
    </Loaded>
  );
}
