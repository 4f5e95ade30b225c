/** Explains an area as it is served: with its references expanded, and its flags by id. */
import type { ExplainedValue } from '../../api/types.js';
import { isObject, type Json, type JsonObject, jsonEqual } from '../../base/json.js';
import type { Pause } from '../../base/pause.js';
import { fromPointer, toPointer, valueAt } from '../../base/pointer.js';
import type { Area } from '../area.js';
import { keyedById } from '../flags/by-id.js';
import { flagLayers } from '../flags/inherit.js';
import { FLAGS_PATH, listIn } from '../flags/list.js';
import { type MergeMode, resolvePaced, without } from '../merge.js';
import { resolveOrRefuse } from '../resolution.js';
import { isLabelled } from '../secrets/derived.js';
import { SecretMarks, withMarks } from '../secrets/marks.js';
import { explanations } from './explain.js';

export async function explainLayers(
  layers: readonly Area[],
  mode: MergeMode,
  pause: Pause,
): Promise<Iterable<ExplainedValue>> {
  const resolution = await resolveOrRefuse(layers, mode, pause);
  const { expanded, flags, config } = resolution;
  const expanding = new Set(layers.flatMap(({ area, expand }) => (expand ? area : [])));
  const written = expanding.size > 0 ? await resolvePaced(layers, mode, pause) : expanded;
  const byFlags = await flagLayers(layers, pause);
  const dropped = Object.keys(flags).flatMap((id) => (flags[id] === null ? toPointer([id]) : []));
  const isDisplaced = ({ path }: ExplainedValue): boolean =>
    config !== expanded && `${FLAGS_PATH}/`.startsWith(`${path}/`);

  function* values(): Generator<ExplainedValue> {
    for (const found of explanations(layers, written)) {
      for (const row of expanding.has(found.from) ? afterExpanding(found, expanded) : [found]) {
        if (row.path === FLAGS_PATH && listIn(expanded)) yield* listedFlags(row, flags);
        else if (!isDisplaced(row)) yield row;
      }
    }
    yield* explanations(byFlags, without(flags, dropped), FLAGS_PATH);
  }
  await pause();
  return withSecrets(values(), new SecretMarks(resolution), layers);
}

/** An overridden value can be a secret by the name that the area has beside it, or by that of its own layer. */
function* withSecrets(
  rows: Iterable<ExplainedValue>,
  marks: SecretMarks,
  layers: readonly Area[],
): Generator<ExplainedValue> {
  const own = new Map(layers.map(({ area, config }) => [area, SecretMarks.of(config)]));
  for (const row of rows) {
    const { path, value, overrides } = row;
    const lower = isLabelled(path)
      ? overrides.flatMap(({ area, value }) => [
          marks.labelled(path, value),
          own.get(area)?.labelled(path, value) ?? [],
        ])
      : [];
    yield withMarks(row, marks.in(path, value), ...lower);
  }
}

function afterExpanding(row: ExplainedValue, expanded: JsonObject): Iterable<ExplainedValue> {
  const value = valueAt(expanded, fromPointer(row.path)) as Json;
  if (jsonEqual(value, row.value)) return [row];
  const result = { ...row, value, expandedFrom: row.value };
  return isObject(value) && Object.keys(value).length > 0 ? keyByKey(result, value) : [result];
}

/** The entries of a list in `config` that `flags` leaves in it. */
function listedFlags(row: ExplainedValue, flags: JsonObject): Iterable<ExplainedValue> {
  const list = (row.value as Json[]).filter((entry) => {
    const id = valueAt(entry, ['id']);
    return typeof id !== 'string' || !Object.hasOwn(flags, id);
  });
  const byId = keyedById(list);
  const { expandedFrom, ...rest } = row;
  if (!byId) {
    const isWhole = list.length === (row.value as Json[]).length;
    if (list.length === 0 && Object.values(flags).some(isObject)) return [];
    return [isWhole ? row : { ...rest, value: list }];
  }
  const overrides = row.overrides.map(({ area, value }) => ({ area, value: keyedById(value) ?? null }));
  const asWritten = Array.isArray(expandedFrom) ? keyedById(expandedFrom) : expandedFrom;
  return keyByKey({ ...rest, overrides, ...(asWritten && { expandedFrom: asWritten }) }, byId);
}

/** A row for each value of a section that one layer supplies whole. */
function* keyByKey(
  { path, from, overrides, expandedFrom }: ExplainedValue,
  section: JsonObject,
): Generator<ExplainedValue> {
  const lower = overrides.flatMap(({ area, value }) => (isObject(value) ? { area, config: value } : []));
  for (const row of explanations([{ area: from, config: section }, ...lower], section)) {
    const written = isObject(expandedFrom) ? valueAt(expandedFrom, fromPointer(row.path)) : expandedFrom;
    const differs = written !== undefined && !jsonEqual(written, row.value);
    yield { ...row, path: path + row.path, ...(differs && { expandedFrom: written }) };
  }
}
