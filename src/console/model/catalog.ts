import type { GraphNode } from '../../api/types.js';

/** The areas that the caller may read, indexed for searching and for walking down the graph. */
export class Catalog {
  readonly nodes: readonly GraphNode[];
  readonly #byName = new Map<string, GraphNode>();
  readonly #children = new Map<string, string[]>();
  readonly #searchable: { node: GraphNode; name: string; all: string }[];

  constructor(nodes: readonly GraphNode[]) {
    this.nodes = nodes;
    for (const node of nodes) {
      this.#byName.set(node.area, node);
      for (const parent of node.parents) {
        const siblings = this.#children.get(parent);
        if (siblings) siblings.push(node.area);
        else this.#children.set(parent, [node.area]);
      }
    }
    this.#searchable = nodes.map((node) => ({
      node,
      name: fold(node.area),
      all: fold(`${node.area} ${node.description ?? ''}`),
    }));
  }

  /** Nothing, for an area that does not exist or that the caller may not read. */
  node(name: string): GraphNode | undefined {
    return this.#byName.get(name);
  }

  children(name: string): readonly string[] {
    return this.#children.get(name) ?? [];
  }

  descendantCount(name: string): number {
    const found = new Set([name]);
    for (const next of found) for (const child of this.children(next)) found.add(child);
    return found.size - 1;
  }

  /** Areas with every word of `query` in their name or description. The closer the name, the earlier. */
  search(query: string): readonly GraphNode[] {
    const wanted = fold(query).trim();
    if (wanted === '') return this.nodes;
    const words = wanted.split(/\s+/);
    const distance = (name: string): number => {
      if (name.startsWith(wanted)) return name === wanted ? 0 : 1;
      return words.every((word) => name.includes(word)) ? 2 : 3;
    };
    return this.#searchable
      .filter(({ all }) => words.every((word) => all.includes(word)))
      .map(({ node, name }) => ({ node, distance: distance(name) }))
      .sort((a, b) => a.distance - b.distance)
      .map(({ node }) => node);
  }
}

/** Text as a search sees it: without case or accents. */
export function fold(text: string): string {
  return text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();
}
