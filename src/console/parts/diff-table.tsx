import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Action, Difference } from '../../api/types.js';
import { inPlaceOfReference, isLabelled } from '../../areas/secrets/derived.js';
import { MaskedAs, MaskedBy } from './masking.js';
import { Paged } from './paged.js';
import { Path, Value } from './text.js';

interface OwnDiffProps {
  diff: readonly Difference[];
  area: string;
  /** Those at which the area can be read, to tell which of the values are secrets. */
  revisions: readonly number[];
}

/** Of the revisions before and after a change to an area, those that have the area. */
export function revisionsAround(action: Action | undefined, before: number, after: number | undefined): number[] {
  return [action !== 'create' && before, action !== 'remove' && after].filter((at): at is number => Boolean(at));
}

/** Of a definition. That has references as they were written, so it takes the service's marks only for a name beside a value. */
export function OwnDiffTable({ diff, area, revisions }: OwnDiffProps): VNode {
  return (
    <MaskedAs areas={diff.some(({ path }) => isLabelled(path)) ? [area] : []} revisions={revisions}>
      <DiffTable diff={diff} own />
    </MaskedAs>
  );
}

/** With `own`, the paths are those of a definition, and not of a resolved config. */
export function DiffTable({ diff, own }: { diff: readonly Difference[]; own?: boolean }): VNode {
  const inConfig = (path: string): string => (own ? path.replace(/^\/config(?=\/)/, '') : path);
  const rows = useMemo(
    () => (own ? diff.flatMap((row) => inPlaceOfReference({ ...row, path: inConfig(row.path) })) : diff),
    [diff, own],
  );
  return (
    <MaskedBy rows={rows}>
      <Paged items={diff} first={30}>
        {(shown) => (
          <table class="diff">
            <tbody>
              {shown.map(({ path, before, after }) => (
                <tr key={path}>
                  <th scope="row">
                    <Path path={path} />
                  </th>
                  <td>
                    {before !== undefined && (
                      <del>
                        <Value path={inConfig(path)} value={before} />
                      </del>
                    )}{' '}
                    <span class="muted">{before === undefined ? 'added' : after === undefined ? 'removed' : '→'}</span>{' '}
                    {after !== undefined && (
                      <ins>
                        <Value path={inConfig(path)} value={after} />
                      </ins>
                    )}
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </Paged>
    </MaskedBy>
  );
}
