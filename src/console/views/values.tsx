import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { TextFormat } from '../../client/client.js';
import { hasCode } from '../../client/error.js';
import { fold } from '../model/catalog.js';
import { unsetting } from '../model/edits.js';
import { hrefOf } from '../model/routes.js';
import { counted, digits } from '../model/wording.js';
import { Choice } from '../parts/choice.js';
import { Dropped } from '../parts/dropped.js';
import { Filter } from '../parts/filter.js';
import { MaskedBy } from '../parts/masking.js';
import { Empty, Loaded, Notice } from '../parts/states.js';
import { layerClass } from '../parts/text.js';
import { useSession } from '../session.js';
import { type AreaState, useArea } from '../use-area.js';
import { Rendered } from './rendered.js';
import { ValueForm } from './value-form.js';
import { ValueTable } from './value-table.js';

const FORMATS = [
  [undefined, 'Table'],
  ['json', 'JSON'],
  ['yaml', 'YAML'],
  ['env', 'env'],
  ['properties', 'properties'],
] as const;

interface ValuesProps {
  area: string;
  at: number | undefined;
  query: string | undefined;
}

export function Values({ area, at, query }: ValuesProps): VNode {
  const load = useArea(area, at);
  if (hasCode(load.error, 'area_not_found')) return <NoSuchArea area={area} at={at} />;
  return (
    <>
      {at !== undefined && (
        <Notice tone="info" title={`As it was at revision ${at}`}>
          <a href={hrefOf({ view: 'values', area })}>Show the current values</a> or{' '}
          <a href={hrefOf({ view: 'compare', area, revision: at, others: [area] })}>compare with them</a>.
        </Notice>
      )}
      <Loaded load={load}>
        {(state) => (
          <MaskedBy rows={state.values}>
            <Explained key={query} state={state} query={query} />
          </MaskedBy>
        )}
      </Loaded>
    </>
  );
}

export function NoSuchArea({ area, at }: { area: string; at?: number | undefined }): VNode {
  return (
    <Empty title={at === undefined ? 'There is no such area' : `There was no such area at revision ${at}`}>
      If it was removed, it is still in its <a href={hrefOf({ view: 'history', area })}>history</a>.
    </Empty>
  );
}

function Explained({ state, query = '' }: { state: AreaState; query: string | undefined }): VNode {
  const { area, layers, values, definition } = state;
  const { rights } = useSession();
  const [filter, setFilter] = useState(query);
  const [picked, setPicked] = useState<string>();
  const [format, setFormat] = useState<TextFormat>();
  const [adding, setAdding] = useState(false);
  const only = layers.find((layer) => layer === picked);
  const supplied = useMemo(() => {
    const counts = new Map<string, number>();
    for (const { from } of values) counts.set(from, (counts.get(from) ?? 0) + 1);
    return counts;
  }, [values]);
  const searchable = useMemo(
    () => values.map(({ path, value }) => fold(`${path} ${path.replaceAll('/', '.')} ${JSON.stringify(value)}`)),
    [values],
  );
  const wanted = fold(filter.trim());
  // A search leads here with the path of a list's item, whose row is that of the list.
  const shown = values.filter(
    ({ from, path }, index) =>
      (only ?? from) === from && (searchable[index]?.includes(wanted) || filter.startsWith(`${path}/`)),
  );

  return (
    <>
      <fieldset class="layers" aria-label="Layers, winner first">
        <span class="muted">Layers, winner first</span>
        {layers.map((layer) => (
          <button
            key={layer}
            type="button"
            class={layerClass(layer, layers)}
            title={`Show only the ${counted(supplied.get(layer) ?? 0, 'value')} from ${layer}`}
            aria-pressed={layer === only}
            disabled={format !== undefined}
            onClick={() => setPicked(layer === only ? undefined : layer)}
          >
            <bdi>{layer}</bdi> <small>{digits(supplied.get(layer) ?? 0)}</small>
          </button>
        ))}
      </fieldset>
      <div class="toolbar start">
        <Filter label="Filter keys and values" disabled={format !== undefined} value={filter} onChange={setFilter} />
        {definition && rights.mayPlan(area) && (
          <button type="button" aria-expanded={adding} onClick={() => setAdding(!adding)}>
            Add a value
          </button>
        )}
        <Choice label="Format" options={FORMATS} value={format} onChange={setFormat} />
      </div>
      {adding && <ValueForm title={`Add a value to ${area}`} area={area} onClose={() => setAdding(false)} />}
      {format && <Rendered area={area} at={state.revision} format={format} />}
      {!format && shown.length > 0 && <ValueTable state={state} rows={shown} />}
      {!format && shown.length === 0 && <Empty title={values.length > 0 ? 'No value matches' : 'No values'} />}
      {!format && <Dropped area={area} names={definition?.unset ?? []} inheriting={(key) => unsetting(key, false)} />}
    </>
  );
}
