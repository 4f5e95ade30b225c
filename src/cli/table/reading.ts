import { OUTPUT_FORMATS } from '../../formats/render/render.js';
import { get, watch } from '../commands/get.js';
import * as flag from '../options.js';
import type { CommandSpec } from './command-spec.js';

export const READING: CommandSpec[] = [
  {
    usage: 'list',
    summary: 'List the names of the areas.',
    options: [flag.prefix, flag.revision, flag.json],
    examples: ['list', 'list --prefix orders-'],
    load: async () => (await import('../commands/read.js')).list,
  },
  {
    usage: 'get <name> [key]',
    summary: 'Print the resolved config of an area, or one value of it.',
    options: [
      flag.format(...OUTPUT_FORMATS),
      flag.revision,
      flag.option('--definition', 'print the area as stored, not resolved'),
      flag.jsonOrFormat,
    ],
    examples: [
      'get orders-prod',
      'get orders-prod db.host',
      'get orders-prod --format env > .env',
      'get orders,prod --revision 3',
    ],
    load: async () => get,
  },
  {
    usage: 'explain <name>',
    summary: 'Show each value with its layer, and what it overrides.',
    options: [flag.revision, flag.json],
    examples: ['explain orders-prod'],
    load: async () => (await import('../commands/read.js')).explain,
  },
  {
    usage: 'search <text>',
    summary: 'Find the areas that set a key or hold a value, in any letter case.',
    options: [flag.prefix, flag.wholeNumber('--limit <n>', 'at most this many', [1, 1000]), flag.revision, flag.json],
    examples: ['search db.host', 'search old-db.internal --prefix orders'],
    load: async () => (await import('../commands/search.js')).search,
  },
  {
    usage: 'diff <a> <b>',
    summary: 'Compare two resolved configs. Either may be NAME@REVISION.',
    options: [flag.json],
    examples: ['diff orders-staging orders-prod', 'diff orders-prod@3 orders-prod'],
    load: async () => (await import('../commands/read.js')).compare,
  },
  {
    usage: 'graph',
    summary: 'Show which areas extend which.',
    options: [flag.format('tree', 'mermaid'), flag.revision, flag.jsonOrFormat],
    examples: ['graph', 'graph --format mermaid'],
    load: async () => (await import('../commands/graph.js')).graph,
  },
  {
    usage: 'history [name]',
    summary: 'List the revisions of an area or of the store, newest first.',
    options: [
      flag.wholeNumber('--limit <n>', 'at most this many, by default 50', [1, 1000]),
      flag.wholeNumber('--before <n>', 'only revisions below this one'),
      flag.wholeNumber('--after <n>', 'only revisions above this one'),
      flag.option('--inherited', "every revision that changed the area's resolved config, with its differences"),
      flag.json,
    ],
    examples: ['history', 'history orders-prod --limit 5', 'history orders-prod --inherited'],
    load: async () => (await import('../commands/history.js')).history,
  },
  {
    usage: 'show <revision>',
    summary: 'Show what one revision changed, and whom that reached.',
    options: [flag.json],
    examples: ['show 12'],
    load: async () => (await import('../commands/history.js')).show,
  },
  {
    usage: 'watch <name>',
    summary: 'Print the resolved config now, and again whenever it changes.',
    options: [flag.format(...OUTPUT_FORMATS), flag.jsonOrFormat],
    examples: ['watch orders-prod --format yaml', 'watch orders-prod --json'],
    load: async () => watch,
  },
];
