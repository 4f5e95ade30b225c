import { Fragment, type VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ExplainedValue } from '../../api/types.js';
import { jsonEqual } from '../../base/json.js';
import { messageOf } from '../../base/problem.js';
import { hasCode } from '../../client/error.js';
import { type ComparedKey, compareConfigs, type Side, sideText } from '../model/comparison.js';
import { nested } from '../model/explained.js';
import { counted, digits } from '../model/wording.js';
import { Choice } from '../parts/choice.js';
import { MaskedBy } from '../parts/masking.js';
import { Paged } from '../parts/paged.js';
import { ChangeRow, RowButton } from '../parts/row-change.js';
import { Empty, Loaded, Notice } from '../parts/states.js';
import { AreaName, Path, Value } from '../parts/text.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { Promotion } from './promotion.js';

const WANTED = {
  differences: ({ state }: ComparedKey): boolean => state !== 'same',
  missing: ({ state }: ComparedKey): boolean => state === 'missing',
  all: (): boolean => true,
};

const NONE = {
  differences: 'The values are the same',
  missing: 'They have the same keys',
  all: 'None of them has any values',
};

interface Column extends Side {
  /** The layer that supplies each path. */
  origins: ReadonlyMap<string, string>;
}

interface Compared {
  columns: Column[];
  keys: ComparedKey[];
  /** Of every side, for their marks. */
  values: ExplainedValue[];
  /** The sides that could not be read, which must not hide the others. */
  unread: { side: string; reason: string }[];
}

interface ComparisonProps {
  sides: Side[];
  onDrop(side: string): void;
}

export function Comparison({ sides, onDrop }: ComparisonProps): VNode {
  const { client, revision } = useSession();
  const load = useLoad(
    async (signal): Promise<Compared> => {
      const unread: Compared['unread'] = [];
      const read = async (side: Side) => {
        try {
          return [{ side, explanation: await client.explain(side.area, { revision: side.revision, signal }) }];
        } catch (error) {
          if (!hasCode(error, 'area_not_found', 'revision_not_found', 'invalid_area', 'forbidden')) throw error;
          unread.push({ side: sideText(side), reason: messageOf(error) });
          return [];
        }
      };
      const found = (await Promise.all(sides.map(read))).flat();
      return {
        columns: found.map(({ side, explanation: { values } }) => ({
          ...side,
          origins: new Map(values.map(({ path, from }) => [path, from])),
        })),
        keys: compareConfigs(found.map(({ explanation }) => nested(explanation.values))),
        values: found.flatMap(({ explanation }) => explanation.values),
        unread,
      };
    },
    sides.map(sideText),
    revision,
  );
  const [show, setShow] = useState<keyof typeof WANTED>('differences');
  const fixed = sides[0] && sideText(sides[0]);
  return (
    <Loaded load={load}>
      {({ columns, keys, values, unread }) => {
        const shown = keys.filter(WANTED[show]);
        const option = (value: typeof show, text: string): [typeof show, string] => [
          value,
          `${text} ${digits(keys.filter(WANTED[value]).length)}`,
        ];
        const options = [option('differences', 'Differences'), option('missing', 'Missing'), option('all', 'All keys')];
        const drop = (side: string): VNode | false =>
          side !== fixed && (
            <button
              type="button"
              class="link drop"
              aria-label={`Leave out ${side}`}
              title="Leave out"
              onClick={() => onDrop(side)}
            >
              ×
            </button>
          );
        const headings = columns.map((column, at) => {
          const lacks = keys.filter(({ values }) => values[at] === undefined).length;
          return (
            <th key={sideText(column)}>
              <strong>
                <AreaName area={column.area} />
                {column.revision !== undefined && `@${column.revision}`}
              </strong>{' '}
              {drop(sideText(column))} {lacks > 0 && <span class="lacks">lacks {counted(lacks, 'key')}</span>}
            </th>
          );
        });
        return (
          <MaskedBy rows={values}>
            {unread.map(({ side, reason }) => (
              <Notice key={side} tone="danger" title={`${side} is left out`}>
                {reason} {drop(side)}
              </Notice>
            ))}
            <div class="toolbar">
              <Choice label="Show" options={options} value={show} onChange={setShow} />
            </div>
            <Table columns={columns} headings={headings} rows={shown} />
            {shown.length === 0 && <Empty title={NONE[show]} />}
          </MaskedBy>
        );
      }}
    </Loaded>
  );
}

function Table({ columns, headings, rows }: { columns: Column[]; headings: VNode[]; rows: ComparedKey[] }): VNode {
  const { rights } = useSession();
  const [open, setOpen] = useState<{ path: string; from: Column; targets: string[] }>();
  const cell = ({ path, values }: ComparedKey, column: Column, at: number): VNode => {
    const [value, origin, side] = [values[at], column.origins.get(path), sideText(column)];
    const targets = columns
      .filter(
        ({ area, revision }, to) => revision === undefined && rights.mayPlan(area) && !jsonEqual(values[to], value),
      )
      .map(({ area }) => area);
    const isOpen = open?.path === path && sideText(open.from) === side;
    const toggle = (): void => setOpen(isOpen ? undefined : { path, from: column, targets });
    return (
      <td key={side} data-side={side} class={jsonEqual(value, values[0]) ? undefined : 'differs'}>
        {value === undefined ? <span class="lacks">missing</span> : <Value path={path} value={value} />}
        <div class="aside">
          {origin !== undefined && origin !== column.area && <span>from {origin} </span>}
          {value !== undefined && targets.length > 0 && (
            <RowButton subject={`${path} from ${side}`} open={isOpen} onClick={toggle}>
              Promote
            </RowButton>
          )}
        </div>
      </td>
    );
  };
  return (
    <Paged items={rows} first={200}>
      {(shown) => (
        <div class="card sideways">
          <table class="grid compared" style={{ '--columns': columns.length }}>
            <thead>
              <tr>
                <th>Key</th>
                {headings}
              </tr>
            </thead>
            <tbody>
              {shown.map((row) => (
                <Fragment key={row.path}>
                  <tr class={row.state}>
                    <th scope="row">
                      <Path path={row.path} />
                    </th>
                    {columns.map((column, at) => cell(row, column, at))}
                  </tr>
                  {open?.path === row.path && (
                    <ChangeRow key={sideText(open.from)} columns={columns.length + 1}>
                      <Promotion {...open} onClose={() => setOpen(undefined)} />
                    </ChangeRow>
                  )}
                </Fragment>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </Paged>
  );
}
