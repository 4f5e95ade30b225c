import type { GraphNode } from '../../api/types.js';
import { command } from '../command.js';
import { connect, read } from '../connect.js';
import * as flag from '../flags.js';
import type { Line } from '../output/terminal.js';

export const graph = command({
  usage: 'graph',
  summary: 'Show which areas extend which.',
  flags: { format: flag.format('tree', 'mermaid'), revision: flag.revision, json: flag.jsonOrFormat },
  examples: ['graph', 'graph --format mermaid'],
  async run(context) {
    const nodes = await read(context, connect(context).graph({ revision: context.flags.revision }));
    context.terminal.result(nodes, context.flags.format === 'mermaid' ? mermaid(nodes) : tree(nodes));
  },
});

/** Parents above their children. An area with several parents shows under each, and is unfolded under the first. */
function tree(nodes: GraphNode[]): Line[] {
  const children = new Map(nodes.map(({ area }): [string, GraphNode[]] => [area, []]));
  for (const node of nodes) for (const parent of node.parents) children.get(parent)?.push(node);
  const lines: Line[] = [];
  const shown = new Set<string>();
  const visit = ({ area, template }: GraphNode, lead: string, indent: string): void => {
    if (shown.has(area)) {
      lines.push({ text: `${lead}${area} (see above)`, tone: 'faint' });
      return;
    }
    shown.add(area);
    lines.push({ text: `${lead}${area}${template ? ' (template)' : ''}` });
    const own = children.get(area) ?? [];
    for (const child of own) {
      const last = child === own.at(-1);
      visit(child, indent + (last ? '└── ' : '├── '), indent + (last ? '    ' : '│   '));
    }
  };
  const roots = nodes.filter(({ parents }) => !parents.some((parent) => children.has(parent)));
  for (const node of roots) visit(node, '', '');
  return lines;
}

/** Names go in labels only: as ids, some (`end`) would be Mermaid's keywords. */
function mermaid(nodes: GraphNode[]): Line[] {
  const names = new Set(nodes.flatMap(({ area, parents }) => [area, ...parents]));
  const ids = new Map([...names].map((name, index) => [name, `n${index}`]));
  const boxes = [...ids].map(
    ([name, id]) => `  ${id}["${name.replace(/["_<>&#]/g, (mark) => `#${mark.charCodeAt(0)};`)}"]`,
  );
  const arrows = nodes.flatMap(({ area, parents }) =>
    parents.map((parent) => `  ${ids.get(parent)} --> ${ids.get(area)}`),
  );
  return ['flowchart TD', ...boxes, ...arrows].map((text) => ({ text }));
}
