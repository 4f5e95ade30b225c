import { driftText } from '../../api/drift-advice.js';
import type { Drifted } from '../../api/managers.js';
import type { Line, Show } from './terminal.js';
import { valueLine } from './values.js';

const MESSAGE_LENGTH = 60;

/** A write's message, short enough to end a line. */
export function reasonText(show: Show, message: string): string {
  // Masked before it is cut, since half of a secret has no shape to know it by.
  const [firstLine = ''] = String(show('', message)).split(/\r?\n/);
  return [...firstLine].length > MESSAGE_LENGTH ? `${[...firstLine].slice(0, MESSAGE_LENGTH).join('')}…` : firstLine;
}

/** `fate` says what becomes of an edit to such an area's file. */
export function driftLines(drifted: readonly Drifted[], fate = '.'): Line[] {
  return drifted.flatMap((each): Line[] => [
    valueLine((show) => `    ${driftText(each, reasonText(show, each.message))}`, 'changed'),
    ...(each.fileChanged ? [{ text: `        Its file has changed too since it was last applied${fate}` }] : []),
  ]);
}
