import type { Area } from '../../areas/area.js';
import { AREA_FIELDS, fieldFault } from '../../areas/area-fields.js';
import { parseArea } from '../../areas/parse-area.js';
import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { Problem } from '../../base/problem.js';

export interface AreaFileOptions {
  /** What messages call the file. */
  source: string;
  /** For a lone area with no `area` field: the file's name without its extension. */
  name?: string | undefined;
}

/** The areas of a file, in which each document is one area, a list of areas, or a map of them by name. */
export function readAreaDocuments(documents: Json[], { source, name }: AreaFileOptions): Area[] {
  return documents.flatMap((document, index) => {
    const place = documents.length > 1 ? `${source}, document ${index + 1}` : source;
    if (Array.isArray(document)) {
      return document.map((item, at) => located(`${place}, item ${at + 1}`, () => areaOf(item)));
    }
    if (isAreaMap(document)) return located(place, () => areasOfMap(document));
    const takesName = documents.length === 1 && !(isObject(document) && Object.hasOwn(document, 'area'));
    return located(place, () => areaOf(document, takesName ? name : undefined));
  });
}

/** A file whose values are all commented out is left with a bare `config:`. In a request, null there is more likely a bug. */
function areaOf(value: Json, name?: string): Area {
  return parseArea(isObject(value) && value.config === null ? { ...value, config: {} } : value, name);
}

function located<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof Problem ? new Problem(error.code, `${place}: ${error.message}`, error.fields) : error;
  }
}

/** The shape of the json-local file: `{"<name>": {"config": …, "extend": …}}`. */
function areasOfMap(map: JsonObject): Area[] {
  return namedEntries(map).map(([name, value]) => areaOf(value, name));
}

export function isAreaMap(document: Json): document is JsonObject {
  if (!isObject(document)) return false;
  const entries = namedEntries(document);
  // A map with an area named `flags` or `expand` is older than those fields.
  const others = entries.filter(([key, value]) => !AREA_FIELDS.includes(key) || isNamesake(key, value));
  if (others.length === entries.length) return others.some(([, value]) => isObject(value));
  // A map may hold an area named like a field, and an area may have a misspelt field.
  return others.length > 0 && entries.every(([, value]) => hasOnlyFields(value));
}

function hasOnlyFields(value: Json): boolean {
  return isObject(value) && namedEntries(value).every(([key]) => AREA_FIELDS.includes(key));
}

function isNamesake(key: string, value: Json): boolean {
  if (!isObject(value)) return false;
  return (
    key === 'expand' ||
    (key === 'flags' && namedEntries(value).length > 0 && hasOnlyFields(value) && !fieldFault(value))
  );
}

function namedEntries(object: JsonObject): [string, Json][] {
  return Object.entries(object).filter(([key]) => key !== '$schema');
}
