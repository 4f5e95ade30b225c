import type { AreaInput, Difference } from '../../api/types.js';
import type { Area } from '../../areas/area.js';
import { diff } from '../../areas/diff.js';
import { diffResolved } from '../../areas/flags/by-id.js';
import { getOwn, isObject, type Json, type JsonObject, jsonEqual, setOwn } from '../../base/json.js';
import { toPointer } from '../../base/pointer.js';
import { Problem, quote } from '../../base/problem.js';
import type { Answer } from '../../client/client.js';
import { parseJson } from '../../formats/parse/json.js';
import { SourceText } from '../../formats/source-text.js';

/** An area's definition without its name, which is not for editing. */
export type Fields = JsonObject;

/** The stored definition that a draft began from. */
export interface Base {
  fields: Fields;
  text: string;
  etag: string | undefined;
}

export interface Draft {
  name: string;
  text: string;
  /** Absent for an area that is to be created. */
  base?: Base | undefined;
}

export function fieldsOf(definition: object): Fields {
  const { area: _, ...fields } = definition as JsonObject;
  return fields;
}

export function baseOf({ value, etag }: Answer<Area>): Base {
  const fields = fieldsOf(value);
  return { fields, text: textOf(fields), etag };
}

export function textOf(fields: Fields): string {
  return `${JSON.stringify(fields, null, 2)}\n`;
}

/** With the service's own parser, because `JSON.parse` would round a long integer and drop a repeated key. */
export function parseDraft(text: string): JsonObject {
  const source = new SourceText(text, 'The draft');
  const [value] = parseJson(source);
  if (isObject(value)) return value;
  throw source.problem(0, 'expected an object, such as {"config": {"port": 25}}.');
}

/** The area to send. Its fields are for the service to judge. */
export function areaOf({ name, text }: Draft): AreaInput {
  const fields = parseDraft(text);
  const area = name.trim().normalize('NFC') || fields.area;
  if (typeof area !== 'string') throw new Problem('invalid_area', 'The area has no name. Give it one.');
  const { area: stated = area } = fields;
  if (typeof stated === 'string' && stated.normalize('NFC') === area.normalize('NFC')) return { ...fields, area };
  throw new Problem(
    'invalid_area',
    `The draft's "area" field does not say ${quote(area)}. Leave the field out: "concentrate rename" renames an area.`,
  );
}

/** What differs between two definitions. One that is absent counts as having no values. */
export function diffFields(before: Fields | undefined, after: Fields | undefined): Difference[] {
  const [was, is] = [spelledOut(before), spelledOut(after)];
  if (!isObject(was.config) || !isObject(is.config)) return diff(was, is);
  const values = diffResolved(was.config, is.config).map((found) => ({ ...found, path: `/config${found.path}` }));
  return [...values, ...diff({ ...was, config: {} }, { ...is, config: {} })];
}

/** With `true` as `{enabled: true}`, so that a flag's change shows key by key however it was written. */
function spelledOut(fields: Fields = {}): Fields {
  const flags = Object.entries(isObject(fields.flags) ? fields.flags : {});
  const long = flags.map(([id, flag]) => [id, typeof flag === 'boolean' ? { enabled: flag } : flag]);
  return { config: {}, ...fields, flags: Object.fromEntries(long) };
}

/** Takes both sides' changes since `base`. Where they clash, `mine` wins and the path is listed. */
export function mergeFields(base: Fields, mine: Fields, theirs: Fields): { merged: Fields; clashes: string[] } {
  const clashes: string[] = [];
  const mergeKeys = (was: JsonObject, own: JsonObject, other: JsonObject, path: string[]): JsonObject => {
    const merged: JsonObject = {};
    for (const key of new Set([...Object.keys(own), ...Object.keys(other)])) {
      const value = mergeValues(getOwn(was, key), getOwn(own, key), getOwn(other, key), [...path, key]);
      if (value !== undefined) setOwn(merged, key, value);
    }
    return merged;
  };
  type Side = Json | undefined;
  const mergeValues = (was: Side, own: Side, other: Side, path: string[]): Side => {
    if (jsonEqual(own, was)) return other;
    if (jsonEqual(other, was) || jsonEqual(other, own)) return own;
    if (isObject(own) && isObject(other)) return mergeKeys(isObject(was) ? was : {}, own, other, path);
    clashes.push(toPointer(path));
    return own;
  };
  return { merged: mergeKeys(base, mine, theirs, []), clashes };
}
