/** Has the terminal mask the secrets that the service has marked. */

import type { DetailedChange } from '../../api/history.js';
import type { AffectedArea } from '../../api/types.js';
import { diff } from '../../areas/diff.js';
import {
  hidingMarked,
  isLabelled,
  type Marked,
  markedWhole,
  rowsOfReport,
  valuesIn,
} from '../../areas/secrets/derived.js';
import type { ContextWith } from '../command.js';
import { maskedAt } from './values.js';

type Showing = ContextWith<'json'>;

/** `changes` have definitions that are shown beside the rows. */
export function maskMarked(context: Showing, rows: readonly Marked[], changes: readonly DetailedChange[] = []): void {
  const { terminal, flags, serviceMarks } = context;
  if (flags.showSecrets || rows.length === 0) return;
  const suspects = serviceMarks ? [] : suspectsIn(rows, changes);
  if (suspects.length > 0 && !flags.json) {
    terminal.note(
      'The service did not say which values are secrets, so more are masked. Upgrade it, or add --show-secrets.',
    );
  }
  const hide = hidingMarked([...rows, ...suspects]);
  terminal.maskWith((path, value) => maskedAt(path, hide(path, value)));
}

export function maskReport(
  context: Showing,
  { affected }: { affected: readonly AffectedArea[] },
  changes: readonly DetailedChange[] = [],
  sources: readonly Marked[] = [],
): void {
  maskMarked(context, [...rowsOfReport(affected, changes), ...sources], changes);
}

/** Without marks any value may be a secret, except one that a change is seen to write, or to replace, as it is. */
function suspectsIn(rows: readonly Marked[], changes: readonly DetailedChange[]): Marked[] {
  const valuesOf = (row: Marked): Marked[] =>
    valuesIn(row)
      .filter((value) => typeof value !== 'boolean')
      .map((value) => markedWhole({ path: row.path, value }));
  const written = changes.flatMap(({ before, after }) => diff(before?.config ?? {}, after?.config ?? {}));
  const plain = new Set(written.flatMap(valuesOf).map((row) => JSON.stringify(row)));
  return rows.flatMap(valuesOf).filter((row) => isLabelled(row.path) || !plain.has(JSON.stringify(row)));
}
