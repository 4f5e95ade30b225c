import { Fragment, type VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ExplainedValue } from '../../api/types.js';
import type { Area } from '../../areas/area.js';
import { asWritten } from '../../areas/edit.js';
import { isInFlags } from '../../areas/flags/list.js';
import { toPointer } from '../../base/pointer.js';
import { editing, removing, unsetting } from '../model/edits.js';
import { nested, writtenKeys } from '../model/explained.js';
import { hrefOf } from '../model/routes.js';
import { Paged } from '../parts/paged.js';
import { ChangeRow, RowButton, RowChange } from '../parts/row-change.js';
import { Layer, Path, Value } from '../parts/text.js';
import { useSession } from '../session.js';
import type { AreaState } from '../use-area.js';
import { ValueForm } from './value-form.js';

type Verb = 'Change' | 'Override' | 'Remove' | 'Unset';

export function ValueTable({ state, rows }: { state: AreaState; rows: ExplainedValue[] }): VNode {
  const { area, layers, definition } = state;
  const editable = useSession().rights.mayPlan(area) ? definition : undefined;
  const [open, setOpen] = useState<{ path: string; verb: Verb }>();
  const actions = ({ path, from }: ExplainedValue): VNode | VNode[] => {
    if (isInFlags(path)) return <a href={hrefOf({ view: 'flags', area })}>Go to flags</a>;
    const verbs: Verb[] = from === area ? ['Change', 'Remove'] : ['Override', 'Unset'];
    return verbs.map((verb, at) => {
      const isOpen = open?.path === path && open.verb === verb;
      // By its place, so that the button keeps the focus when an override makes the value the area's own.
      return (
        <RowButton key={at} subject={path} open={isOpen} onClick={() => setOpen(isOpen ? undefined : { path, verb })}>
          {verb}
        </RowButton>
      );
    });
  };
  return (
    <Paged items={rows} first={200}>
      {(shown) => (
        <table class="card grid values">
          <thead>
            <tr>
              <th>Key</th>
              <th>Value</th>
              <th>From</th>
              {editable && <th class="row-actions" aria-label="Actions" />}
            </tr>
          </thead>
          <tbody>
            {shown.map((row) => (
              <Fragment key={row.path}>
                <tr>
                  <th scope="row">
                    <Path path={row.path} />
                  </th>
                  <ValueCell row={row} layers={layers} />
                  <td>
                    <Layer area={row.from} layers={layers} />
                  </td>
                  {editable && <td class="row-actions">{actions(row)}</td>}
                </tr>
                {editable && open?.path === row.path && (
                  <ChangeRow key={open.verb} columns={4}>
                    <Change
                      {...open}
                      row={row}
                      all={state.values}
                      definition={editable}
                      onClose={() => setOpen(undefined)}
                    />
                  </ChangeRow>
                )}
              </Fragment>
            ))}
          </tbody>
        </table>
      )}
    </Paged>
  );
}

function ValueCell({ row, layers }: { row: ExplainedValue; layers: string[] }): VNode {
  const { path, value, expandedFrom, overrides } = row;
  return (
    <td>
      <Value path={path} value={value} />
      {expandedFrom !== undefined && (
        <div class="aside">
          written as <Value path={path} value={expandedFrom} />
        </div>
      )}
      <Paged items={overrides} first={3}>
        {(nearest) =>
          nearest.map((lost) => (
            <div key={lost.area} class="aside">
              overrides <Value path={path} value={lost.value} /> in <Layer area={lost.area} layers={layers} />
            </div>
          ))
        }
      </Paged>
    </td>
  );
}

interface ChangeProps {
  verb: Verb;
  row: ExplainedValue;
  all: ExplainedValue[];
  definition: Area;
  onClose(): void;
}

function Change({ verb, row, all, definition, onClose }: ChangeProps): VNode {
  const { client } = useSession();
  const { area } = definition;
  const keys = writtenKeys(row, nested(all));
  const pointer = toPointer(keys);
  const shared = { area, onClose };
  if (verb === 'Remove' || verb === 'Unset') {
    const [title, edit] =
      verb === 'Remove'
        ? [`Remove ${pointer} from ${area}`, removing(keys)]
        : [`Stop inheriting ${pointer} in ${area}`, unsetting(pointer, true)];
    return <RowChange {...shared} title={title} action={verb} write={editing(client, area, edit)} />;
  }
  const { expandedFrom } = row;
  const start = {
    keys,
    value: expandedFrom ?? asWritten(definition, row.value),
    hasReferences: expandedFrom !== undefined,
  };
  return <ValueForm {...shared} title={`${verb} ${pointer} in ${area}`} start={start} />;
}
