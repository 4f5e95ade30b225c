import { readFile } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { parentsOf } from '../areas/area.js';
import { Layering } from '../areas/layers.js';
import { parseArea } from '../areas/parse-area.js';
import { resolveArea } from '../areas/resolve.js';
import { isObject, type JsonObject } from '../base/json.js';
import { messageOf, quote } from '../base/problem.js';
import { unknownField } from '../base/unknown-field.js';
import { formatOfFile, parseValue } from '../formats/parse/parse.js';
import { badSetting } from './bad-setting.js';

/** Resolves one area of a file of areas, as the service resolves any other. `known` are the dotted keys it may set. */
export async function readSettingsFile(
  path: string,
  area: string,
  known: readonly string[],
): Promise<{ value: JsonObject; name: string; folder: string }> {
  const name = basename(path);
  try {
    const map = await parseValue(await readFile(path), { format: formatOfFile(path) ?? 'json', source: name });
    if (!isObject(map)) throw new Error(`${name} must be an object with an area under each name.`);
    const areas = new Map(Object.entries(map).map(([key, value]) => [key, parseArea(value, key)]));
    if (!areas.has(area)) {
      throw new Error(`NODE_ENV picks the area ${quote(area)}, but ${name} has only: ${[...areas.keys()].join(', ')}.`);
    }
    const layering = new Layering((key) => (areas.has(key) ? parentsOf(areas.get(key) ?? {}) : undefined), 'deep');
    const value = await resolveArea(
      layering.of(area).flatMap((key) => areas.get(key) ?? []),
      'deep',
    );
    checkKeys(value, known, name);
    return { value, name, folder: dirname(path) };
  } catch (error) {
    throw badSetting('CONCENTRATE_SETTINGS', `cannot be used: ${messageOf(error)}`);
  }
}

function checkKeys(settings: JsonObject, known: readonly string[], where: string): void {
  const fields = [...new Set(known.map((key) => key.split('.')[0] ?? key))];
  for (const [field, value] of Object.entries(settings)) {
    if (!fields.includes(field)) throw new Error(`${where} has an ${unknownField(field, fields)}`);
    const inner = known.filter((key) => key.startsWith(`${field}.`)).map((key) => key.slice(field.length + 1));
    if (inner.length === 0 || value === null) continue;
    if (!isObject(value)) throw new Error(`"${field}" in ${where} must be an object with: ${inner.join(', ')}.`);
    // A provider's options are its own business.
    if (field !== 'configProvider') checkKeys(value, inner, `"${field}" in ${where}`);
  }
}
