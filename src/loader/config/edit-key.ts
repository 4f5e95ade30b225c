import { resolveLayers } from '../../areas/merge.js';
import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { follow, toPointer } from '../../base/pointer.js';
import { ConfigError } from '../config-error.js';
import { locate } from '../keys.js';
import type { Key } from '../source.js';
import { type Edits, withEdit } from '../stack/edits.js';
import { aliasesOf } from '../stack/ranking.js';
import type { Stack } from '../stack/stack.js';

/** The stack's edits with one more: `key`, under each of its names, reads as `value` or as nothing. */
export function editKey({ layers, areas, edits }: Stack, key: Key, value: Json | undefined): Edits {
  const merged = resolveLayers(areas);
  const readOnly = areas.filter(({ area }) => layers.some(({ source }) => source.name === area && source.readOnly));
  const given = locate(merged, key);
  const next = aliasesOf(layers, given).reduce((soFar, path) => {
    const owner = readOnly.find(({ own }) => supplies(own, path));
    if (!owner) return withEdit(soFar, merged, path, value);
    const message = `${toPointer(path)} comes from ${owner.area}, which is read-only. Change it there.`;
    throw new ConfigError('read_only', message);
  }, edits);
  return { ...next, named: new Set(edits.named).add(toPointer(given)) };
}

/** True if there is a value at `path`, or one on the way that an edit at `path` would replace. */
function supplies(own: JsonObject, path: readonly string[]): boolean {
  return path.some((_, depth) => {
    const value = follow(own, path.slice(0, depth + 1));
    return value !== undefined && (depth === path.length - 1 || !isObject(value));
  });
}
