/** Flat names to nested values: for `.env` and `.properties` files, and for the loader's variables and flags. */

import { groupBy } from '../../base/group-by.js';
import { type Json, type JsonObject, setOwn } from '../../base/json.js';
import { MAX_DEPTH, type SourceText } from '../source-text.js';

/** How the pieces of a name, each but the first with its separator before it, stand for keys. */
export interface Notation {
  /** The key that a piece, or several joined, stands for. */
  key(piece: string): string;
  /** The piece for an array's item. */
  item(index: number): string;
}

/** How a flat format spells a path in one name. */
export interface Spelling extends Notation {
  /** Cuts a name into pieces, so that joining them gives the name back. */
  split(name: string): string[];
}

export interface Entry {
  pieces: string[];
  value: Json;
}

/** Indexes that run from 0 with no gap make a list. No two entries may have the same pieces. */
export function nest(entries: Entry[], notation: Notation): JsonObject {
  const nested = (group: Entry[], depth: number): Json => {
    const groups = groupByPiece(group, depth);
    const items = [...groups.keys()].map((_, index) => groups.get(notation.item(index)) ?? []);
    if (items.some((item) => item.length === 0 || clashes(item, depth))) return objectOf(groups, depth);
    return items.map((item) => {
      const leaf = leafOf(item, depth);
      return leaf ? leaf.value : nested(item, depth + 1);
    });
  };
  const objectOf = (groups: Map<string, Entry[]>, depth: number): JsonObject => {
    const result: JsonObject = {};
    const keyOf = (text: string): string => (depth === 0 ? text : notation.key(text));
    for (const [piece, group] of groups) {
      if (leafOf(group, depth)) {
        // `a` cannot hold both a value and `a.b`, so the longer names stay whole beside it.
        for (const { pieces, value } of group) setOwn(result, keyOf(pieces.slice(depth).join('')), value);
      } else setOwn(result, keyOf(piece), nested(group, depth + 1));
    }
    return result;
  };
  return objectOf(groupByPiece(entries, 0), 0);
}

/** Collects the `name=value` lines of one document, and nests them. */
export class FlatEntries {
  readonly #source: SourceText;
  readonly #spelling: Spelling;
  readonly #entries = new Map<string, Entry & { offset: number }>();

  constructor(source: SourceText, spelling: Spelling) {
    this.#source = source;
    this.#spelling = spelling;
  }

  add(name: string, value: string, offset: number): void {
    const earlier = this.#entries.get(name);
    if (earlier) this.#source.repeatedKey(offset, name, earlier.offset);
    const pieces = this.#spelling.split(name);
    if (pieces.length > MAX_DEPTH) throw this.#source.tooDeep(offset);
    this.#entries.set(name, { pieces, value, offset });
  }

  nest(): JsonObject {
    return nest([...this.#entries.values()], this.#spelling);
  }
}

function groupByPiece(entries: Entry[], depth: number): Map<string, Entry[]> {
  return groupBy(entries, ({ pieces }) => pieces[depth] ?? '');
}

function leafOf(group: Entry[], depth: number): Entry | undefined {
  return group.find(({ pieces }) => pieces.length === depth + 1);
}

function clashes(group: Entry[], depth: number): boolean {
  return group.length > 1 && leafOf(group, depth) !== undefined;
}
