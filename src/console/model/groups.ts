/** What areas' names say about them: `orders-prod-eu` is one of `orders`, and a peer of `orders-dev-eu`. */
import type { GraphNode } from '../../api/types.js';

/** A list of no more than this is taken in at a glance. */
const SHORT_LIST = 24;
const SMALLEST_GROUP = 3;

export type ListRow = ({ node: GraphNode; inGroup: boolean } | { group: string; size: number; isOpen: boolean }) & {
  /** Its place among its siblings, from 1, and how many those are. */
  place: number;
  siblings: number;
};

/** Words are at the even places, and what parts them at the odd. */
function partsOf(name: string): string[] {
  return name.split(/([-_. ]+)/);
}

export function groupOf(name: string): string {
  return partsOf(name)[0] ?? name;
}

export function flatRows(nodes: readonly GraphNode[], inGroup = false): ListRow[] {
  return nodes.map((node, at) => ({ node, inGroup, place: at + 1, siblings: nodes.length }));
}

/** Areas of no group come first, since those tend to be the shared ones. */
export function groupedRows(nodes: readonly GraphNode[], open: ReadonlySet<string>): ListRow[] {
  if (nodes.length <= SHORT_LIST) return flatRows(nodes);
  const byWord = new Map<string, GraphNode[]>();
  for (const node of nodes) {
    const word = groupOf(node.area);
    if (!byWord.get(word)?.push(node)) byWord.set(word, [node]);
  }
  const groups = [...byWord].filter(([, members]) => members.length >= SMALLEST_GROUP);
  const loose = nodes.filter(({ area }) => (byWord.get(groupOf(area))?.length ?? 0) < SMALLEST_GROUP);
  const siblings = loose.length + groups.length;
  return [
    ...flatRows(loose).map((row) => ({ ...row, siblings })),
    ...groups.flatMap(([group, members], at) => [
      { group, size: members.length, isOpen: open.has(group), place: loose.length + at + 1, siblings },
      ...(open.has(group) ? flatRows(members, true) : []),
    ]),
  ];
}

/** The sets of areas whose names differ from `name` in one word, or have one word more. `*` stands for that word. */
export function peersOf(nodes: readonly GraphNode[], name: string): { pattern: string; areas: string[] }[] {
  const own = partsOf(name);
  const sets = new Map<string, string[]>();
  for (const { area } of nodes) {
    const parts = partsOf(area);
    const [at, ...more] = parts.flatMap((part, index) => (part === own[index] ? [] : [index]));
    const isPeer = parts.length === own.length && own.length > 1 && more.length === 0 && (at ?? 1) % 2 === 0;
    const isLonger = parts.length === own.length + 2 && at === own.length;
    if (!isPeer && !isLonger) continue;
    const pattern = parts.with(isPeer ? (at ?? 0) : -1, '*').join('');
    if (!sets.get(pattern)?.push(area)) sets.set(pattern, [area]);
  }
  return [...sets].map(([pattern, areas]) => ({ pattern, areas })).sort((a, b) => a.areas.length - b.areas.length);
}
