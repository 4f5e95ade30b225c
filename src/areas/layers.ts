import { LIMITS } from '../base/limits.js';
import { Problem } from '../base/problem.js';
import type { MergeMode } from './merge.js';

/** Gives an area's parents, or `undefined` if there is no such area. */
export type ParentLookup = (name: string) => readonly string[] | undefined;

/** Orders layers, winner first, and remembers what it has worked out. One instance serves one state of the graph. */
export class Layering {
  readonly #parents: ParentLookup;
  readonly #mode: MergeMode;
  readonly #label: (name: string) => string;
  readonly #known = new Map<string, readonly string[]>();

  /** `label` gives the name to show in an error, so that a caller can hide some. */
  constructor(parents: ParentLookup, mode: MergeMode, label: (name: string) => string = (name) => name) {
    this.#parents = parents;
    this.#mode = mode;
    this.#label = label;
  }

  /** The layers of a nameless area that extends `names`. For one name, that area's own layers. */
  of(...names: string[]): readonly string[] {
    return this.#below([...new Set(names)], []);
  }

  #layers(name: string, trail: readonly string[]): readonly string[] {
    const known = this.#known.get(name);
    if (known) return known;
    if (trail.includes(name)) throw this.#cycle(trail.slice(trail.indexOf(name)));
    const parents = this.#parents(name);
    if (!parents) throw this.#missing(name, trail.at(-1));
    if (trail.length >= LIMITS.layers) throw this.#tooMany(trail[0]);
    const layers = [name, ...this.#below(parents, [...trail, name])];
    this.#known.set(name, layers);
    return layers;
  }

  #below(parents: readonly string[], trail: readonly string[]): readonly string[] {
    const room = LIMITS.layers - Math.min(trail.length, 1);
    if (parents.length > room) throw this.#tooMany(trail.at(-1));
    const order = new Set<string>();
    for (const parent of parents) {
      for (const layer of this.#layers(parent, trail)) {
        if (this.#mode === 'deep') {
          // A direct parent keeps its listed place; any other repeat moves to its last.
          if (layer !== parent && parents.includes(layer)) continue;
          order.delete(layer);
        }
        order.add(layer);
      }
    }
    if (order.size > room) throw this.#tooMany(trail.at(-1));
    return [...order];
  }

  /** A cycle is told from its least name, so that it reads the same wherever it was entered. */
  #cycle(ring: string[]): Problem {
    const start = ring.indexOf(ring.toSorted()[0] ?? '');
    const path = [...ring.slice(start), ...ring.slice(0, start + 1)].map(this.#label);
    return new Problem('cycle', `${path.join(' -> ')} is a cycle. Take one of these parents out of its "extend".`, {
      path,
    });
  }

  #missing(name: string, child: string | undefined): Problem {
    if (child === undefined) return areaNotFound(name);
    const [area, parent] = [this.#label(child), this.#label(name)];
    return new Problem(
      'missing_parent',
      `${area} extends ${parent}, which does not exist. Create ${parent}, or take it out of "extend".`,
      { area, parent },
    );
  }

  #tooMany(name: string | undefined): Problem {
    const subject = name === undefined ? 'This list of areas' : this.#label(name);
    return new Problem(
      'too_many_layers',
      `${subject} has more than the limit of ${LIMITS.layers} layers. Merge some of its ancestors.`,
    );
  }
}

export function areaNotFound(name: string, revision?: number): Problem {
  const message =
    revision === undefined
      ? `There is no area named ${name}. Check the spelling and case, or create it.`
      : `There was no area named ${name} at revision ${revision}. Its history shows when there was.`;
  return new Problem('area_not_found', message, { area: name });
}
