import { FLAGS_PATH } from '../../areas/flags/list.js';
import { MASK, masked } from '../../areas/secrets/secrets.js';
import type { Json } from '../../base/json.js';
import { fromPointer } from '../../base/pointer.js';
import type { Line, Show, Tone } from './terminal.js';

const FLAG = `${FLAGS_PATH}/`;
/** What a schema lists under these are values of the property that it describes. */
const SCHEMA_VALUES = /(?<=^schema\/.*)\/(?:const|default|enum|examples)$/;

/** A path with no leading slash is that of a field, such as `description`. */
export const maskedAt: Show = (path, value) =>
  masked(fromPointer(`/${path.replace(SCHEMA_VALUES, '').replace(/^\//, '')}`), value);

/**
 * Every line with a user's value or message is made here, and passes it through `show`. So the line is masked unless
 * the terminal asks otherwise. Whole documents go through the terminal's `document`, unmasked.
 */
export function valueLine(build: (show: Show) => string, tone?: Tone): Line {
  return { text: build(maskedAt), tone, build };
}

export function valueText(show: Show, path: string, value: Json): string {
  return JSON.stringify(show(path, value));
}

/** All secrets look alike once masked, so a change to one has to be said. */
export function changeText(show: Show, path: string, before: Json, after: Json): string {
  const [was, is] = [valueText(show, path, before), valueText(show, path, after)];
  const [old, next] = [hiddenIn(before, was), hiddenIn(after, is)];
  return `${was} -> ${is}${was === is || (old && next && old !== next) ? ' (secret changed)' : ''}`;
}

/** What the masks in `shown` stand for. */
function hiddenIn(value: Json, shown: string): string {
  const text = JSON.stringify(value);
  if (text === shown) return '';
  const [first = '', ...kept] = shown.split(MASK);
  let rest = text.slice(first.length);
  const hidden = kept.map((part, at) => {
    const end = at === kept.length - 1 ? rest.length - part.length : rest.indexOf(part);
    const secret = rest.slice(0, end);
    rest = rest.slice(end + part.length);
    return secret;
  });
  return hidden.join('\n');
}

/** A resolved flag is named as it is written in an area's `flags`. */
export function pathText(path: string): string {
  return path.startsWith(FLAG) ? `flags/${path.slice(FLAG.length)}` : path;
}
