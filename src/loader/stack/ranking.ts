/** From layers to areas, which is the form that the one merge takes. */
import type { Area } from '../../areas/area.js';
import { merge, resolveLayers, without } from '../../areas/merge.js';
import type { Json, JsonObject } from '../../base/json.js';
import { follow, fromPointer, nestedAt, toPointer } from '../../base/pointer.js';
import type { Named } from '../extras.js';
import { isFree, respelled, withItems, withRoomFor } from '../flat-names.js';
import { locate } from '../keys.js';
import type { ConfigReader, Key } from '../source.js';
import { copyOut, frozenCopy } from '../values.js';
import { type Edits, NO_EDITS } from './edits.js';
import type { Layer } from './layer.js';
import { Reader } from './reader.js';

/** The name under which `set` and `clear` appear in explanations. */
export const EDITS_NAME = 'set';

export interface Ranked extends Area {
  /** What the source itself supplies. `config` also has its aliases, and the whole of a list that it changes. */
  own: JsonObject;
}

/** Winner first. With `warns`, each source hears of names that do not fit what is below them. */
export function asAreas(layers: readonly Layer[], edits: Edits = NO_EDITS, warns = false): Ranked[] {
  const groups = aliasGroups(layers);
  const ranked: Ranked[] = [];
  let below: JsonObject = {};
  const rank = (area: string, given: Named, { source, context }: Layer): void => {
    // A block holds for a name as it is written, and for the key that it turns out to mean.
    const { values, names } = respelled({ ...given, values: unblocked(given.values, source.block) }, below);
    const own = unblocked(values, source.block);
    const fitted = withItems({ values: own, names }, below, warns ? context.warn : undefined);
    // An alias is no way round a block.
    const config = unblocked(groups.reduce(withAliases, fitted), source.block);
    for (const lower of ranked) lower.config = withRoomFor({ values: own, names }, lower.config, below);
    ranked.unshift({ area, config, own });
    below = merge(withRoomFor({ values: own, names }, below), config);
  };
  for (const layer of layers.toReversed()) rank(`${layer.source.name} (default)`, { values: layer.defaults }, layer);
  for (const layer of layers.toReversed()) rank(layer.source.name, namedOf(layer, below), layer);
  return [{ area: EDITS_NAME, config: edits.config, unset: edits.unset, own: edits.config }, ...ranked];
}

/** A colon does not nest where it is part of a key below, such as `cache:6379`, or of a blocked one. */
function namedOf({ values, extras, source }: Layer, below: JsonObject): Named {
  const isWhole = (whole: string[], nested: string[]): boolean =>
    (source.block ?? []).some((key) => startsWith(whole, locate({}, key))) ||
    whole.some((key, depth) => {
      const upTo = whole.slice(0, depth + 1);
      return key.includes(':') && follow(below, upTo) !== undefined && follow(below, nested) === undefined;
    });
  return extras.withColons?.(isWhole) ?? { values, names: extras.names };
}

export function readerOf(layers: readonly Layer[]): ConfigReader {
  return new Reader(frozenCopy(copyOut(resolveLayers(asAreas(layers)), 'real')));
}

/** `path`, and each other path that means the same key. */
export function aliasesOf(layers: readonly Layer[], path: readonly string[]): (readonly string[])[] {
  for (const group of aliasGroups(layers)) {
    const head = group.find((alias) => startsWith(path, alias));
    if (head) return group.map((alias) => [...alias, ...path.slice(head.length)]);
  }
  return [path];
}

/** The edits without the aliases that only echo them: those that the app did not name, and that `saved` lacks. */
export function withoutEchoes(layers: readonly Layer[], edits: Edits, saved: JsonObject): Edits {
  const named = [...(edits.named ?? [])].map(fromPointer);
  const isUsed = (head: string[]): boolean =>
    follow(saved, head) !== undefined || named.some((path) => startsWith(path, head) || startsWith(head, path));
  // An alias such as `log.level` would otherwise leave an empty `log` behind.
  const unusedPart = (alias: string[]): string[][] =>
    alias.map((_, depth) => alias.slice(0, depth + 1)).filter((head) => !isUsed(head));
  return { ...edits, config: without(edits.config, aliasGroups(layers).flat().flatMap(unusedPart).map(toPointer)) };
}

function startsWith(path: readonly string[], head: readonly string[]): boolean {
  return head.every((key, depth) => key === path[depth]);
}

function aliasGroups(layers: readonly Layer[]): (readonly string[][])[] {
  return layers.flatMap(({ extras }) => extras.aliases ?? []);
}

function withAliases(values: JsonObject, group: readonly string[][]): JsonObject {
  const value = group.map((path) => follow(values, path)).find((found) => found !== undefined) as Json | undefined;
  if (value === undefined) return values;
  return group.reduce((all, path) => (isFree(all, path) ? merge(all, nestedAt(path, value)) : all), values);
}

function unblocked(values: JsonObject, block: readonly Key[] = []): JsonObject {
  const pointers = block.map((key) => locate(values, key)).filter((path) => follow(values, path) !== undefined);
  const kept = without(values, pointers.map(toPointer));
  // One key can be there twice, nested and dotted, and taking out the first brings the second into view.
  return pointers.some((path) => follow(kept, path) === undefined) ? unblocked(kept, block) : kept;
}
