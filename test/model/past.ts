/** What one area was at each earlier revision, and so what its histories and its past reads give. */
import { isDeepStrictEqual } from 'node:util';
import { configOf } from './resolve.js';
import { nameIn, type State } from './state.js';

type CanRead = (name: string) => boolean;

export interface Past {
  /** What it was called. Nothing while it had lost its name, and before it began. */
  name?: string;
  /** The area is not that old, and this is only whatever had the name that was asked for. */
  byName?: boolean;
  /** A former name is one that the caller may not read. */
  hidden?: boolean;
  /** It begins later, on a name that a rename leaves empty here. */
  unborn?: boolean;
}

/** By revision, for the area that is `asked` in the last of `states`. */
export function pastOf(states: State[], asked: string, canRead: CanRead = () => true): Past[] {
  const past: Past[] = [];
  let id = states.at(-1).holder[asked];
  /** What holds for all that is earlier, once the area cannot be followed any further. */
  let rest: Past | undefined;
  for (const { revision, moves, written, areas } of states.toReversed()) {
    const name = nameIn(states[revision], id);
    past[revision] = rest ?? { name };
    if (rest || !name || revision === 0) continue;
    const earlier = states[revision - 1];
    if (moves[name]) {
      if (!canRead(earlier.lastName[id])) rest = { hidden: true };
    } else if (earlier.holder[name] && earlier.holder[name] !== id) {
      // A removed area that comes back under another name leaves its past to this one too.
      if (written[name] < revision) id = earlier.holder[name];
      else if (name === asked) rest = { name, byName: true };
      else [rest, past[revision].unborn] = [{}, !areas[name]];
    }
  }
  return past;
}

/** The name under which a read of `asked` at `revision` finds an area, if it does. */
export function nameForRead(states: State[], asked: string, revision: number, canRead?: CanRead): string | undefined {
  const { areas } = states[revision];
  return [asked, pastOf(states, asked, canRead)[revision].name].find((name) => areas[name]);
}

/** Newest first, each with the area's name then. With `inherited`, those that changed its resolved config. */
export function historyOf(states: State[], asked: string, inherited: boolean, canRead?: CanRead): [number, string][] {
  const past = pastOf(states, asked, canRead);
  const configs = states.map(({ areas, revision }) => {
    const { name } = past[revision];
    return inherited && areas[name] ? configOf(areas, name) : {};
  });
  const isListed = ({ revision, written }: State): boolean =>
    inherited
      ? !isDeepStrictEqual(configs[revision], configs[revision - 1])
      : written[past[revision].name] === revision && !past[revision].unborn;
  return states
    .slice(1)
    .filter(isListed)
    .map(({ revision }): [number, string] => [revision, past[revision].name ?? past[revision - 1].name])
    .reverse();
}

export function pageOf<T extends [number, ...unknown[]]>(
  entries: T[],
  { before = Infinity, after = 0, limit = Infinity },
): T[] {
  return entries.filter(([revision]) => revision < before && revision > after).slice(0, limit);
}
