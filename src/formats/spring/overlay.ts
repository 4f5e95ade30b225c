/** How Spring lays flat properties over one another. `/spring` does it for areas, and the import for documents. */

import { groupBy } from '../../base/group-by.js';
import { eachPaced, type Pause } from '../../base/pause.js';

const PIECE = /\[[^[\]]*\]|[^.[]+/g;
const INDEX = /\[\d+\]/;

/** What a name is to Spring, which ignores case, `-` and `_` outside of brackets. */
export function relaxedName(name: string): string {
  const pieces = name.match(PIECE) ?? [];
  return pieces
    .map((piece) => (/^\[.*\]$/s.test(piece) ? piece.slice(1, -1) : piece.toLowerCase().replace(/[-_]/g, '')))
    .join('\0');
}

/** A list's items share the key of the list. */
export function springKey(name: string): string {
  const index = name.search(INDEX);
  return relaxedName(index < 0 ? name : name.slice(0, index));
}

export class SpringOverlay<Property extends { name: string }> {
  readonly #byKey = new Map<string, Property[]>();

  /** A list is replaced whole. Numbers that do not start at 0, as in `errors[404]`, are the keys of a map. */
  lay(properties: Iterable<Property>): this {
    for (const [key, group] of groupBy(properties, ({ name }) => springKey(name))) this.#layGroup(key, group);
    return this;
  }

  /** `lay`, with pauses. */
  async layPaced(properties: Iterable<Property>, pause: Pause): Promise<void> {
    const groups = new Map<string, Property[]>();
    await eachPaced(properties, pause, (property) => {
      const key = springKey(property.name);
      if (!groups.get(key)?.push(property)) groups.set(key, [property]);
    });
    await eachPaced(groups, pause, ([key, group]) => this.#layGroup(key, group));
  }

  #layGroup(key: string, group: Property[]): void {
    const isWhole = group.some(({ name }) => (INDEX.exec(name)?.[0] ?? '[0]') === '[0]');
    const replaced = new Set(isWhole ? [] : group.map(({ name }) => relaxedName(name)));
    const kept = isWhole ? [] : (this.#byKey.get(key) ?? []).filter(({ name }) => !replaced.has(relaxedName(name)));
    this.#byKey.set(key, [...kept, ...group]);
  }

  properties(): Property[] {
    return [...this.#byKey.values()].flat();
  }
}
