import { FLAGS_PATH, isInFlag } from '../../areas/flags/list.js';
import type { Json } from '../../base/json.js';

export function digits(count: number): string {
  return count.toLocaleString('en-US');
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${digits(count)} ${count === 1 ? noun : plural}`;
}

/** Controls, odd spaces and marks that turn text around. Joiners stay, since scripts and emoji are spelt with them. */
const UNSEEN = /[\p{Cc}\p{Bidi_Control}\u00a0\u00ad\u200b\u2028\u2029\u2060\ufeff]/gu;

/** Spells out what would be invisible, so that two texts that differ look different. */
export function visible(text: string): string {
  return text.replace(UNSEEN, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** On one line, with a space after each comma, where a long list can wrap. */
export function valueText(value: Json): string {
  return visible(JSON.stringify(value, null, 1).replace(/,\n */g, ', ').replace(/\n */g, ''));
}

/** A resolved flag is named as it is written in an area's `flags`. */
export function pathText(path: string): string {
  return isInFlag(path) ? `flags${path.slice(FLAGS_PATH.length)}` : path;
}

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

export function ago(seconds: number): string {
  const found = UNITS.find(([, length]) => seconds >= length);
  return found ? `${counted(Math.floor(seconds / found[1]), found[0])} ago` : 'just now';
}
