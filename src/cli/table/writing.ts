import * as flag from '../options.js';
import type { CommandSpec } from './command-spec.js';

export const WRITING: CommandSpec[] = [
  {
    usage: 'set <file>',
    summary: 'Create or replace the areas in a file, or on standard input (-).',
    options: [flag.encoding, flag.message, flag.dryRun, flag.json],
    examples: ['set areas/orders.yaml -m "Raise the pool"', 'set - < areas/orders.yaml'],
    load: async () => (await import('../commands/write.js')).set,
  },
  {
    usage: 'patch <name> [key=value...]',
    summary: "Set or remove keys of an area's own config.",
    options: [
      flag.repeated('--remove <key>', 'a key to take out; may be repeated'),
      flag.option('--string', 'keep every value as text, even one that looks like a number or JSON'),
      flag.message,
      flag.dryRun,
      flag.json,
    ],
    examples: ['patch orders-prod db.pool=30 -m "Black Friday"', 'patch orders-prod --remove db.pool'],
    load: async () => (await import('../commands/patch.js')).patch,
  },
  {
    usage: 'promote <from> <to> <key...>',
    summary: "Write one area's resolved values into another's own config.",
    options: [flag.yes, flag.message, flag.dryRun, flag.json],
    examples: ['promote orders-staging orders-prod timeoutMs cache'],
    load: async () => (await import('../commands/patch.js')).promote,
  },
  {
    usage: 'flag <name> <id>',
    summary: 'Turn a feature flag on or off in an area, or roll it out.',
    options: [
      flag.option('--on', 'enable it, and keep its rollout and conditions').conflicts('off'),
      flag.option('--off', 'disable it for everybody'),
      flag.rollout,
      flag.message,
      flag.dryRun,
      flag.json,
    ],
    examples: ['flag orders-prod newCheckout --rollout 10', 'flag orders-prod newCheckout --off'],
    load: async () => (await import('../commands/flag.js')).setFlag,
  },
  {
    usage: 'rename <name> <to>',
    summary: 'Give an area another name, in its children too.',
    options: [
      flag.option('--keep-alias', 'keep the old name as an area that extends the new, for apps that still read it'),
      flag.yes,
      flag.message,
      flag.dryRun,
      flag.json,
    ],
    examples: ['rename orders checkout --keep-alias'],
    load: async () => (await import('../commands/write.js')).rename,
  },
  {
    usage: 'remove <name>',
    summary: 'Remove an area. Its history stays.',
    options: [flag.message, flag.dryRun, flag.json],
    examples: ['remove orders-staging'],
    load: async () => (await import('../commands/write.js')).remove,
  },
  {
    usage: 'revert <revision>',
    summary: 'Undo one revision, and keep the work that came after it.',
    options: [flag.yes, flag.message, flag.dryRun, flag.json],
    examples: ['revert 12', 'revert 12 --dry-run'],
    load: async () => (await import('../commands/write.js')).revert,
  },
  {
    usage: 'rollback [name]',
    summary: 'Return one area, or all of them, to an earlier revision.',
    options: [
      flag.wholeNumber('--to <n>', 'the revision to go back to').makeOptionMandatory(),
      flag.option('-y, --yes', 'do not ask before the whole store is rolled back, or the area removed'),
      flag.message,
      flag.dryRun,
      flag.json,
    ],
    examples: ['rollback orders-prod --to 3', 'rollback --to 3 --dry-run'],
    load: async () => (await import('../commands/write.js')).rollback,
  },
  {
    usage: 'erase',
    summary: 'Erase a text, given on standard input, from all of history.',
    options: [flag.yes, flag.message, flag.dryRun, flag.json],
    examples: ['erase -m "Incident 42"', 'erase --dry-run < leaked.txt', 'erase --yes < leaked.txt'],
    refusesArguments: true,
    load: async () => (await import('../commands/erase.js')).erase,
  },
];
