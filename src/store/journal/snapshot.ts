import { Layering } from '../../areas/layers.js';
import type { MergeMode } from '../../areas/merge.js';
import { foldCase } from '../../areas/names.js';

/** Bytes of a journal entry. */
export interface Span {
  revision: number;
  offset: number;
  length: number;
}

/** What the index knows of an area: enough to order layers and find descendants without loading a document. */
export interface Row extends Span {
  name: string;
  /** Of the area's blob. */
  digest: string;
  parents: readonly string[];
  template: boolean;
  hasSchema: boolean;
  hasFlags: boolean;
  expands: boolean;
  /** The blob is somebody's upload, kept as they wrote it. */
  adopted: boolean;
  /** `true` if it is too long for the index, and must be read from the document. */
  description: string | true | undefined;
}

/** A removed area stays in the index, for its history and to tell a leftover blob from an upload. */
export interface Tombstone {
  name: string;
  revision: number;
  removed: true;
}

export type Slot = Row | Tombstone;

/** Says whose an area is. It has drifted only if its slot is of a later revision. */
export interface Claim {
  name: string;
  manager: string;
  /** The last revision at which the manager's apply left the area as its files said. */
  revision: number;
  /** The fingerprint of the area's file then. It is empty if the manager removed the area. */
  file: string;
}

/** A set of slots and claims, with lookups that are built when a write first needs them. */
export class Table {
  readonly slots: ReadonlyMap<string, Slot>;
  readonly claims: ReadonlyMap<string, Claim>;
  #children: Map<string, string[]> | undefined;
  #folds: Map<string, string[]> | undefined;

  /** Of two slots or claims with one name, the later counts. */
  constructor(items: Iterable<Slot | Claim>) {
    const [slots, claims] = [new Map<string, Slot>(), new Map<string, Claim>()];
    for (const item of items) {
      if ('manager' in item) claims.set(item.name, item);
      else slots.set(item.name, item);
    }
    this.slots = slots;
    this.claims = claims;
  }

  items(): (Slot | Claim)[] {
    return [...this.slots.values(), ...this.claims.values()];
  }

  children(name: string): readonly string[] {
    this.#children ??= this.#group((row) => row.parents);
    return this.#children.get(name) ?? [];
  }

  namesakes(name: string): readonly string[] {
    this.#folds ??= this.#group((row) => [foldCase(row.name)]);
    return this.#folds.get(foldCase(name)) ?? [];
  }

  #group(keysOf: (row: Row) => readonly string[]): Map<string, string[]> {
    const groups = new Map<string, string[]>();
    for (const slot of this.slots.values()) {
      for (const key of 'removed' in slot ? [] : keysOf(slot)) {
        const group = groups.get(key);
        if (group) group.push(slot.name);
        else groups.set(key, [slot.name]);
      }
    }
    return groups;
  }
}

/** The full index that some entry holds. `span` is absent before the first. */
export interface Base {
  span: Span | undefined;
  table: Table;
}

/** The index of the store at one revision: a shared base, and the few slots written since. It never changes. */
export class Snapshot {
  static readonly empty = new Snapshot('', '', 0, { span: undefined, table: new Table([]) }, new Table([]));

  #rows: readonly Row[] | undefined;

  constructor(
    /** The id of the store's first write. It tells this store's blobs from another's. */
    readonly store: string,
    /** The id of this revision's entry. */
    readonly id: string,
    readonly revision: number,
    readonly base: Base,
    readonly recent: Table,
    /** The stored format of this revision's entry. No later entry has a lower one. */
    readonly format = 1,
    /** The last revision that erased a text from history. */
    readonly erasedAt: number | undefined = undefined,
    /** No later revision, up to this one, moved an area to another name. */
    readonly renamedAt = revision,
  ) {}

  slot(name: string): Slot | undefined {
    return this.recent.slots.get(name) ?? this.base.table.slots.get(name);
  }

  row(name: string): Row | undefined {
    const slot = this.slot(name);
    return slot && !('removed' in slot) ? slot : undefined;
  }

  claim(name: string): Claim | undefined {
    return this.recent.claims.get(name) ?? this.base.table.claims.get(name);
  }

  /** Removed areas too. */
  claimedBy(manager: string): string[] {
    const names = new Set([...this.base.table.claims.keys(), ...this.recent.claims.keys()]);
    return [...names].filter((name) => this.claim(name)?.manager === manager);
  }

  /** The rows of names that are known to exist. */
  rowsOf(names: Iterable<string>): Row[] {
    return [...names].flatMap((name) => this.row(name) ?? []);
  }

  *slots(): Generator<Slot> {
    for (const slot of this.base.table.slots.values()) if (!this.recent.slots.has(slot.name)) yield slot;
    yield* this.recent.slots.values();
  }

  /** Every area, in name order. */
  rows(): readonly Row[] {
    this.#rows ??= [...this.slots()].filter((slot): slot is Row => !('removed' in slot)).sort(byName);
    return this.#rows;
  }

  /** Orders the layers of this revision's areas. It remembers its work, so keep it for as long as a request lasts. */
  layering(mode: MergeMode, label?: (name: string) => string): Layering {
    return new Layering((name) => this.row(name)?.parents, mode, label);
  }

  /** The rows of an area's layers, winner first, or none if there is no such area. `layering` is this snapshot's. */
  layersOf(name: string, layering: Layering): Row[] {
    return this.row(name) ? this.rowsOf(layering.of(name)) : [];
  }

  children(name: string): string[] {
    return this.#find((table) => table.children(name));
  }

  /** These areas and all that descend from them, in name order. */
  withDescendants(names: readonly string[]): string[] {
    const found = new Set(names);
    for (const name of found) for (const child of this.children(name)) found.add(child);
    return [...found].sort();
  }

  /** The areas whose names equal this one but for case. */
  namesakes(name: string): string[] {
    return this.#find((table) => table.namesakes(name)).filter((other) => other !== name);
  }

  /** The next revision, as it would be with these slots and claims written. */
  with(items: Iterable<Slot | Claim>): Snapshot {
    return new Snapshot(
      this.store,
      '',
      this.revision + 1,
      this.base,
      new Table([...this.recent.items(), ...items]),
      this.format,
      this.erasedAt,
    );
  }

  #find(lookup: (table: Table) => readonly string[]): string[] {
    return [...lookup(this.base.table).filter((name) => !this.recent.slots.has(name)), ...lookup(this.recent)];
  }
}

export function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : Number(a.name > b.name);
}

export function bytesOf(rows: readonly Span[]): number {
  return rows.reduce((sum, { length }) => sum + length, 0);
}
