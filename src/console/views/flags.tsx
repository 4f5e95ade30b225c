import { Fragment, type VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { hasCode } from '../../client/error.js';
import { fold } from '../model/catalog.js';
import { editing } from '../model/edits.js';
import { changingFlag, type FlagRow, flagRows, removingFlag } from '../model/flags.js';
import { visible } from '../model/wording.js';
import { Dropped } from '../parts/dropped.js';
import { Filter } from '../parts/filter.js';
import { Paged } from '../parts/paged.js';
import { ChangeRow, RowButton, RowChange } from '../parts/row-change.js';
import { useMask } from '../parts/secrets.js';
import { Empty, Loaded } from '../parts/states.js';
import { Layer } from '../parts/text.js';
import { useSession } from '../session.js';
import { type AreaState, useArea } from '../use-area.js';
import { NewFlagForm, RolloutForm } from './flag-forms.js';
import { NoSuchArea } from './values.js';

/** `on` and `off` are what was asked for, so that a refresh cannot turn the request around. */
type Task = 'on' | 'off' | 'rollout' | 'remove';

export function Flags({ area }: { area: string }): VNode {
  const load = useArea(area, undefined);
  if (hasCode(load.error, 'area_not_found')) return <NoSuchArea area={area} />;
  return <Loaded load={load}>{(state) => <FlagList state={state} />}</Loaded>;
}

function FlagList({ state: { area, layers, values, definition } }: { state: AreaState }): VNode {
  const editable = useSession().rights.mayPlan(area) && definition !== undefined;
  const [filter, setFilter] = useState('');
  const [adding, setAdding] = useState(false);
  const [open, setOpen] = useState<{ id: string; task: Task }>();
  const flags = useMemo(() => flagRows(area, values), [values]);
  const found = flags.filter(({ id, description = '' }) => fold(`${id} ${description}`).includes(fold(filter.trim())));
  const own = definition?.flags ?? {};
  const table = (shown: readonly FlagRow[]): VNode => (
    <table class="card grid flags">
      <thead>
        <tr>
          <th>Flag</th>
          <th>State</th>
          <th>Rollout</th>
          {editable && <th class="row-actions" aria-label="Actions" />}
        </tr>
      </thead>
      <tbody>
        {shown.map((flag) => {
          const { id } = flag;
          const task = open?.id === id ? open.task : undefined;
          const ask = (next: Task): void => setOpen(next === task ? undefined : { id, task: next });
          return (
            <Fragment key={id}>
              <Row
                flag={flag}
                layers={layers}
                isOwn={Object.hasOwn(own, id)}
                task={task}
                ask={editable ? ask : undefined}
              />
              {task && (
                <ChangeRow key={task} columns={4}>
                  <Change area={area} flag={flag} task={task} onClose={() => setOpen(undefined)} />
                </ChangeRow>
              )}
            </Fragment>
          );
        })}
      </tbody>
    </table>
  );
  return (
    <>
      <div class="toolbar start">
        {flags.length > 0 && <Filter label="Filter flags" value={filter} onChange={setFilter} />}
        {editable && (
          <button type="button" aria-expanded={adding} onClick={() => setAdding(!adding)}>
            Add a flag
          </button>
        )}
      </div>
      {adding && <NewFlagForm area={area} onClose={() => setAdding(false)} />}
      {found.length === 0 ? (
        <Empty title={flags.length > 0 ? 'No flag matches' : 'No flags'} />
      ) : (
        <Paged items={found} first={200}>
          {table}
        </Paged>
      )}
      <Dropped area={area} names={Object.keys(own).filter((id) => own[id] === null)} inheriting={removingFlag} />
    </>
  );
}

interface RowProps {
  flag: FlagRow;
  layers: string[];
  isOwn: boolean;
  task: Task | undefined;
  /** Absent if the caller may change nothing. */
  ask: ((task: Task) => void) | undefined;
}

function Row({ flag, layers, isOwn, task, ask }: RowProps): VNode {
  const { id, description, enabled, from, rollout, extras } = flag;
  const mask = useMask();
  return (
    <tr class={enabled ? 'on' : 'off'}>
      <th scope="row">
        <code class="path">{visible(id)}</code>
        {extras.map((extra) => (
          <span key={extra} class="tag">
            {visible(extra)}
          </span>
        ))}
        {description && <div class="aside">{mask(description)}</div>}
      </th>
      <td>
        <div class="setting">
          {ask && (
            <button
              type="button"
              role="switch"
              class={task === 'on' || task === 'off' ? 'switch pending' : 'switch'}
              aria-label={id}
              aria-checked={enabled}
              onClick={() => ask(enabled ? 'off' : 'on')}
            />
          )}
          <span class="state">{enabled ? 'On' : 'Off'}</span> <Layer area={from} layers={layers} />
        </div>
      </td>
      <td>
        {rollout ? (
          <div class="setting">
            <progress max={100} value={rollout.percent} aria-label={`Rollout of ${id}`} />
            <span class="percent">{rollout.percent}%</span> <Layer area={rollout.from} layers={layers} />
          </div>
        ) : (
          <span class="muted">No rollout</span>
        )}
      </td>
      {ask && (
        <td class="row-actions">
          <RowButton subject={id} open={task === 'rollout'} onClick={() => ask('rollout')}>
            Roll out
          </RowButton>
          {isOwn && (
            <RowButton subject={id} open={task === 'remove'} onClick={() => ask('remove')}>
              Remove
            </RowButton>
          )}
        </td>
      )}
    </tr>
  );
}

function Change({ flag, task, ...shared }: { area: string; flag: FlagRow; task: Task; onClose(): void }): VNode {
  const { client } = useSession();
  const [{ area }, { id }] = [shared, flag];
  if (task === 'rollout') return <RolloutForm {...shared} flag={flag} />;
  const [title, action, write] =
    task === 'remove'
      ? [`Remove what ${area} sets for ${id}`, 'Remove', editing(client, area, removingFlag(id))]
      : [`Turn ${id} ${task} in ${area}`, `Turn ${task}`, changingFlag(client, area, { id, enabled: task === 'on' })];
  return <RowChange {...shared} title={title} action={action} write={write} />;
}
