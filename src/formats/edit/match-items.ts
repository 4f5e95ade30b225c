/** Tells which item of a list each item of its next version is, so that an edit can keep its comments with it. */

import { groupBy } from '../../base/group-by.js';
import { isObject, type Json, jsonEqual } from '../../base/json.js';

/** Fields that tell an object from its neighbours better than all its others together. */
const IDENTIFYING = /^(?:area|id|key|name)$/i;

/** For each item of `after`, its index in `before`, or none if it is new. It takes linear time, but for one sort. */
export function matchItems(before: Json[], after: Json[]): (number | undefined)[] {
  if (jsonEqual(before, after)) return after.map((_, at) => at);
  const matching = new Matching(before.length, after.length);
  matchEqual(matching, before.map(canonical), after.map(canonical));
  matchAlike(matching, before, after);
  matchInPlace(matching);
  return matching.sources;
}

class Matching {
  readonly sources: (number | undefined)[];
  readonly #taken: boolean[];

  constructor(before: number, after: number) {
    this.sources = Array.from({ length: after });
    this.#taken = Array.from({ length: before }, () => false);
  }

  isFree(from: number): boolean {
    return this.#taken[from] === false;
  }

  /** Does nothing if either has its match. */
  pair(from: number | undefined, to: number): void {
    if (from === undefined || !this.isFree(from) || this.sources[to] !== undefined) return;
    this.sources[to] = from;
    this.#taken[from] = true;
  }

  /** Both ends of the list count as matched. */
  sourceAt(to: number): number | undefined {
    return to < 0 ? -1 : to === this.sources.length ? this.#taken.length : this.sources[to];
  }
}

/** Of several equal items, each is the one that had the same neighbour, and otherwise they keep their order. */
function matchEqual(matching: Matching, before: string[], after: string[]): void {
  const [olds, news] = [placesOf(before), placesOf(after)];
  for (const [to, text] of after.entries()) {
    if (olds.get(text)?.length === 1 && news.get(text)?.length === 1) matching.pair(olds.get(text)?.[0], to);
  }
  const places = [...after.keys()];
  for (const step of [1, -1]) {
    for (const to of step > 0 ? places : places.toReversed()) {
      const neighbour = matching.sourceAt(to - step);
      if (neighbour !== undefined && before[neighbour + step] === after[to]) matching.pair(neighbour + step, to);
    }
  }
  for (const [text, targets] of news) {
    const free = (olds.get(text) ?? []).filter((from) => matching.isFree(from));
    const open = targets.filter((to) => matching.sources[to] === undefined);
    for (const [at, to] of open.entries()) matching.pair(free[at], to);
  }
}

/** An object or a list that was edited is known by the parts that no other item had. */
function matchAlike(matching: Matching, before: Json[], after: Json[]): void {
  const parts = before.flatMap((item, from) => [...partsOf(item).keys()].map((part) => ({ part, from })));
  const holders = groupBy(parts, ({ part }) => part);
  const candidates = after.flatMap((item, to) => {
    const scores = new Map<number, number>();
    for (const [part, weight] of matching.sources[to] === undefined ? partsOf(item) : []) {
      const [only, other] = holders.get(part) ?? [];
      if (only && !other) scores.set(only.from, (scores.get(only.from) ?? 0) + weight);
    }
    return [...scores].map(([from, score]) => ({ from, to, score }));
  });
  for (const { from, to } of candidates.sort((a, b) => b.score - a.score)) matching.pair(from, to);
}

/** Where as many items went as came, between the same neighbours, their values were changed. */
function matchInPlace(matching: Matching): void {
  for (let start = 0, end = 0; end <= matching.sources.length; end++) {
    const next = matching.sourceAt(end);
    if (next === undefined) continue;
    const first = (matching.sourceAt(start - 1) as number) + 1;
    const gone = Array.from({ length: end - start }, (_, at) => first + at);
    if (first + gone.length === next && gone.every((from) => matching.isFree(from))) {
      for (const [at, from] of gone.entries()) matching.pair(from, start + at);
    }
    start = end + 1;
  }
}

/** Each with how much it says about which item this is. */
function partsOf(item: Json): Map<string, number> {
  if (Array.isArray(item)) return new Map(item.map((each) => [canonical(each), 1]));
  const fields = isObject(item) ? Object.entries(item) : [];
  return new Map(
    fields.map(([key, value]) => [`${key}:${canonical(value)}`, IDENTIFYING.test(key) ? fields.length : 1]),
  );
}

function placesOf(texts: string[]): Map<string | undefined, number[]> {
  return groupBy([...texts.keys()], (at) => texts[at]);
}

/** The same for equal values, whatever the order of their keys. */
function canonical(value: Json): string {
  return JSON.stringify(value, (_, part: Json) =>
    isObject(part) ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part,
  );
}
