import type { Area } from '../api/types.js';
import { type JsonObject, jsonEqual } from '../base/json.js';
import { LIMITS } from '../base/limits.js';

export type { Area };

export function parentsOf(area: Pick<Area, 'extend'>): string[] {
  return [...new Set([area.extend ?? []].flat())];
}

/** The area with other names for its parents, and `extend` spelled as it was. */
export function withParents(area: Area, nameFor: (parent: string) => string): Area {
  const { extend } = area;
  if (extend === undefined) return area;
  return { ...area, extend: Array.isArray(extend) ? extend.map((parent) => nameFor(parent)) : nameFor(extend) };
}

/** A flag with `true` or `false` as what it stands for. */
export function writtenOut<T>(flag: T | boolean): T | JsonObject {
  return typeof flag === 'boolean' ? { enabled: flag } : flag;
}

export function ownFlags({ flags = {} }: Pick<Area, 'flags'>): JsonObject {
  return Object.fromEntries(Object.entries(flags).map(([id, flag]) => [id, writtenOut(flag)]));
}

export function areasByName(areas: readonly Area[]): Map<string, Area> {
  return new Map(areas.map((area) => [area.area, area]));
}

/** The area without its spelling: the order of `unset`, a default or a flag written out, one parent as a list. */
export function meaningOf(area: Area): JsonObject {
  return {
    area: area.area,
    extend: parentsOf(area),
    config: area.config,
    flags: ownFlags(area),
    expand: area.expand ?? false,
    unset: [...new Set(area.unset)].sort(),
    schema: area.schema ?? null,
    template: area.template ?? false,
    description: area.description ?? '',
  };
}

/** True if the two differ at most in spelling, or in the order of keys. */
export function sameArea(a: Area, b: Area): boolean {
  return jsonEqual(meaningOf(a), meaningOf(b));
}

/** An area's blob. It is indented for people to read, unless deep nesting would make that too long. */
export function blobOf(area: unknown): Uint8Array {
  const indented = new TextEncoder().encode(`${JSON.stringify(area, null, 2)}\n`);
  return indented.length <= LIMITS.areaTextBytes ? indented : new TextEncoder().encode(JSON.stringify(area));
}
