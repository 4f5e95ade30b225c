/**
 * What a name meant at another revision. An area is the same area across its renames, and across being removed and
 * made again. History, past reads, rollbacks and reverts all ask here.
 *
 * An area is at a *place*: its name, or `name@revision` if another area was moved onto its name in that revision.
 */
import { groupBy } from '../../base/group-by.js';
import { PARALLEL_CALLS } from '../../providers/provider.js';
import type { Rights } from '../caller.js';
import type { Header, StoredChange } from './entry.js';
import type { Journal } from './journal.js';
import type { Snapshot } from './snapshot.js';

/** The moves of one revision take place at once. */
export interface Move {
  from: string;
  to: string;
  /** The revision also writes the name that is left, so that whatever it holds from then on is another area. */
  vacates: boolean;
  /** The entry does not record it. */
  inferred?: true;
}

/** How far an area has been followed back. */
export interface Trace {
  /** The name that was asked for. */
  name: string;
  place: string;
  /** The area is not that old, and `place` is only the same name, as others had it. */
  byName?: true;
  /** Why there is nothing earlier: the area began here, or came from a name that the caller may not read. */
  ended?: 'new' | 'hidden';
}

export function nameOf(place: string): string {
  return place.split('@', 1)[0] ?? place;
}

/** The revision in which the area at this place lost its name, if it has. */
export function displacedAt(place: string): number | undefined {
  const [, revision] = place.split('@');
  return revision === undefined ? undefined : Number(revision);
}

/** How a change records the place that its area comes from. Earlier releases take `renamedFrom` for a name. */
export function recordOfMove(from: string | undefined): Pick<StoredChange, 'renamedFrom' | 'revives'> {
  if (from === undefined) return {};
  return displacedAt(from) === undefined ? { renamedFrom: from } : { revives: from };
}

/** The moves of a revision up to `now`'s. */
export async function movesOf(journal: Journal, header: Header, now: Snapshot): Promise<Move[]> {
  const recorded = recordedMoves(header);
  const mayReturn = header.index.renamedAt === undefined && header.changes.some(({ action }) => action === 'remove');
  if (recorded.length > 0 || !mayReturn) return recorded;
  const returns = RETURNS.get(header) ?? (await returnsIn(journal, header, now));
  RETURNS.set(header, returns);
  return returns;
}

/** Finding one return can take finding those before it. */
const RETURNS = new WeakMap<Header, Move[]>();

/**
 * Earlier releases recorded no move when a rollback undid a rename. It shows as a revision that removes the area, and is
 * the first to write a name that the area had left.
 */
async function returnsIn(journal: Journal, { revision, changes }: Header, now: Snapshot): Promise<Move[]> {
  const removed = new Set(changes.flatMap(({ area, action }) => (action === 'remove' ? area : [])));
  const before = await journal.at(revision - 1, now);
  const wasFreeOrAlias = ({ area, previous }: StoredChange): boolean =>
    before.row(area)?.parents.some((parent) => removed.has(parent)) ?? previous > 0;
  const written = changes.filter((change) => change.action !== 'remove' && wasFreeOrAlias(change));
  const moves: Move[] = [];
  for (const [previous, group] of groupBy(written, ({ previous }) => previous)) {
    const names = new Set(group.map(({ area }) => area));
    const left = (await movesOf(journal, await journal.header(previous), now)).filter(({ from }) => names.has(from));
    const since = new Renames(journal, previous);
    for (const { from: to, to: next } of left) {
      await since.follow([next], before);
      const from = since.placeOf(next);
      if (removed.delete(from)) moves.push({ from, to, vacates: true, inferred: true });
    }
  }
  return moves;
}

function recordedMoves({ changes }: Header): Move[] {
  const moved = changes.filter(({ renamedFrom, revives }) => renamedFrom ?? revives);
  const written = new Set(moved.length > 0 ? changes.map(({ area }) => area) : []);
  return moved.map(({ area: to, renamedFrom, revives = '' }) => {
    const from = renamedFrom ?? revives;
    return { from, to, vacates: written.has(from) };
  });
}

/** To a caller who may not read the former name, a renamed area is simply new. */
export function readableFormer({ area, renamedFrom, revives }: StoredChange, rights: Rights): string | undefined {
  const former = nameOf(renamedFrom ?? revives ?? area);
  return former !== area && rights.canRead(former) ? former : undefined;
}

/** Where the area that is at `place` just before a revision is just after it. */
export function stepForward(place: string, revision: number, moves: readonly Move[]): string {
  const own = moves.find(({ from }) => from === place);
  return own?.to ?? (moves.some(({ to }) => to === place) ? `${place}@${revision}` : place);
}

/** Takes a trace from just after a revision to just before it. */
export function stepBack(trace: Trace, revision: number, moves: readonly Move[], rights: Rights): Trace {
  const { name, place } = trace;
  if (trace.byName || trace.ended) return trace;
  if (displacedAt(place) === revision) return { name, place: nameOf(place) };
  const { from, inferred } = moves.find(({ to }) => to === place) ?? {};
  if (from !== undefined && rights.canRead(nameOf(from))) return { name, place: from };
  // A move that is only inferred must not cut a caller off from what it may read under this name.
  if (from !== undefined && !inferred) return { ...trace, ended: 'hidden' };
  if (!moves.some(({ from, vacates }) => vacates && from === place)) return trace;
  return place === name ? { name, place, byName: true } : { ...trace, ended: 'new' };
}

/** Follows the area that is `name` at `now` back to the revision `then`. */
export async function traceBack(
  journal: Journal,
  name: string,
  [then, now]: [then: number, now: Snapshot],
  rights: Rights,
): Promise<Trace> {
  const renames = new Renames(journal, then);
  if ((now.slot(name)?.revision ?? 0) > then) await renames.follow([name], now);
  return renames.pastOf(name, rights);
}

/** The moves since one revision. It answers for the names that it has followed, up to the snapshot that it was given. */
export class Renames {
  readonly #journal: Journal;
  readonly #since: number;
  readonly #moves = new Map<number, Move[]>();
  #oldestFirst: [revision: number, moves: Move[]][] = [];
  #readUpTo: number;
  /** Entries up to this one do not say where the last rename is, so they are searched name by name. */
  #unmarked: number;
  readonly #searched = new Set<string>();

  constructor(journal: Journal, since: number) {
    this.#journal = journal;
    this.#since = since;
    this.#readUpTo = since;
    this.#unmarked = since;
  }

  /** Reads only what earlier calls have not. So a write can call it before it takes its turn, and again in its turn. */
  async follow(names: Iterable<string>, now: Snapshot): Promise<void> {
    for (let at = now.renamedAt; at > this.#readUpTo; ) {
      const header = await this.#journal.header(at);
      if (header.index.renamedAt === undefined) {
        this.#unmarked = at;
        this.#searched.clear();
        break;
      }
      await this.#keep(header, now);
      at = Math.min(header.index.renamedAt, at - 1);
    }
    this.#readUpTo = Math.max(this.#readUpTo, now.revision);
    if (this.#unmarked > this.#since) await this.#search(new Set(names), now);
    this.#oldestFirst = [...this.#moves].sort(([a], [b]) => a - b);
  }

  /** Where the area is now that was at `place` just after `revision`. */
  placeOf(place: string, revision = this.#since): string {
    let at = place;
    for (const [made, moves] of this.#oldestFirst) if (made > revision) at = stepForward(at, made, moves);
    return at;
  }

  pastOf(name: string, rights: Rights): Trace {
    const start: Trace = { name, place: name };
    return this.#oldestFirst.reduceRight((trace, [made, moves]) => stepBack(trace, made, moves, rights), start);
  }

  /** Reads every write of these names, and of the names that moves join them to. */
  async #search(names: Set<string>, now: Snapshot): Promise<void> {
    for (;;) {
      const size = names.size;
      for (const { from, to } of [...this.#moves.values()].flat()) {
        if (names.has(nameOf(from)) || names.has(to)) names.add(nameOf(from)).add(to);
      }
      const wanted = new Set([...names].filter((name) => !this.#searched.has(name)));
      if (wanted.size > 0) await this.#readWrites(wanted, await this.#journal.at(this.#unmarked, now));
      else if (names.size === size) return;
      for (const name of wanted) this.#searched.add(name);
    }
  }

  async #readWrites(names: ReadonlySet<string>, last: Snapshot): Promise<void> {
    const found = new Set([...names].map((name) => last.slot(name)?.revision ?? 0));
    const pending = [...found].filter((revision) => revision > this.#since);
    while (pending.length > 0) {
      const wave = pending.splice(0, PARALLEL_CALLS).map((revision) => this.#journal.header(revision));
      for (const header of await Promise.all(wave)) {
        await this.#keep(header, last);
        for (const { area, previous } of header.changes) {
          if (!names.has(area) || previous <= this.#since || found.has(previous)) continue;
          found.add(previous);
          pending.push(previous);
        }
      }
    }
  }

  async #keep(header: Header, now: Snapshot): Promise<void> {
    const moves = await movesOf(this.#journal, header, now);
    if (moves.length > 0) this.#moves.set(header.revision, moves);
  }
}
