import type { DetailedResult } from '../../api/history.js';
import type { Area } from '../../areas/area.js';
import type { Client, WriteOptions } from '../../client/client.js';
import { command } from '../command.js';
import { connect } from '../connect.js';
import * as flag from '../flags.js';
import { applying, commitPlan, type Plannable, writeAtOnce } from '../plan/commit-plan.js';
import { detailed, planOf } from '../plan/make-plan.js';
import { readAreas } from '../read-areas.js';

type Write = (options: WriteOptions) => Promise<DetailedResult>;

export const set = command({
  usage: 'set <file>',
  summary: 'Create or replace the areas in a file, or on standard input (-).',
  flags: { encoding: flag.encoding, ...flag.WRITE },
  examples: ['set areas/orders.yaml -m "Raise the pool"', 'set - < areas/orders.yaml'],
  async run(context, path) {
    const { areas, warnings, locate } = await readAreas(context, path);
    if (areas.length === 0) throw new Error(`${path} holds no area.`);
    const client = connect(context);
    const plannable = { ...applying(client, () => ({ set: areas, remove: [] })), warnings };
    await writeAtOnce(context, plannable, (options) => client.apply({ set: areas }, options)).catch(locate);
  },
});

export const remove = command({
  usage: 'remove <name>',
  summary: 'Remove an area. Its history stays.',
  flags: flag.WRITE,
  examples: ['remove orders-staging'],
  async run(context, name) {
    const client = connect(context);
    const write: Write = (options) => client.remove(name, options);
    await writeAtOnce(context, restoring(client, write, 0, name), write);
  },
});

export const rollback = command({
  usage: 'rollback [name]',
  summary: 'Return one area, or all of them, to an earlier revision.',
  flags: {
    to: flag.wholeNumber('--to <n>', 'the revision to go back to').makeOptionMandatory(),
    yes: flag.toggle('-y, --yes', 'do not ask before the whole store is rolled back, or the area removed'),
    ...flag.WRITE,
  },
  examples: ['rollback orders-prod --to 3', 'rollback --to 3 --dry-run'],
  async run(context, name?: string) {
    const { flags, terminal } = context;
    const client = connect(context);
    const to = Number(flags.to);
    const write: Write = (options) =>
      name === undefined ? client.rollback(to, options) : client.rollback(name, to, options);
    const plannable = restoring(client, write, to, name);
    // A script that rolls back needs no --yes, so only a terminal is asked: about the store, or before a removal.
    if (!terminal.interactive || flags.yes || flags.dryRun) return writeAtOnce(context, plannable, write);
    if (name === undefined) return commitPlan(context, plannable);
    const { changes } = await terminal.progress('Planning...', write({ dryRun: true }));
    const removes = changes.some(({ action }) => action === 'remove');
    await (removes ? commitPlan(context, plannable) : writeAtOnce(context, plannable, write));
  },
});

export const revert = command({
  usage: 'revert <revision>',
  summary: 'Undo one revision, and keep the work that came after it.',
  flags: flag.ASKED_WRITE,
  examples: ['revert 12', 'revert 12 --dry-run'],
  async run(context, text) {
    const [client, revision] = [connect(context), flag.revisionOf(text)];
    const write: Write = async (options) => {
      const result = await client.revert(revision, options);
      // "No changes" would hide that the text is gone for good.
      if (result.changes.length === 0 && (await client.revision(revision)).erasure) {
        throw new Error(`Revision ${revision} erased a text from history, which cannot be undone.`);
      }
      return result;
    };
    await commitPlan(context, reporting(client, write));
  },
});

export const rename = command({
  usage: 'rename <name> <to>',
  summary: 'Give an area another name, in its children too.',
  flags: {
    keepAlias: flag.toggle(
      '--keep-alias',
      'keep the old name as an area that extends the new, for apps that still read it',
    ),
    ...flag.ASKED_WRITE,
  },
  examples: ['rename orders checkout --keep-alias'],
  async run(context, name, to) {
    const [client, { keepAlias }] = [connect(context), context.flags];
    await commitPlan(
      context,
      reporting(client, (options) => client.rename(name, to, { ...options, keepAlias })),
    );
  },
});

/** For a write whose report has the definitions. */
function reporting(client: Client, write: Write): Plannable {
  return {
    plan: async () => planOf(client, await write({ dryRun: true })),
    store: ({ result }, options) => write({ ...options, expectRevision: result.revision }),
  };
}

/** For a write that puts one area, or all of them, back as they were at revision `to`. At 0 there were none. */
function restoring(client: Client, write: Write, to: number, prefix?: string): Plannable {
  const at = async (revision: number): Promise<Area[]> =>
    revision === 0 ? [] : client.definitions({ revision, prefix });
  return {
    ...reporting(client, write),
    async plan() {
      const result = await write({ dryRun: true });
      return planOf(client, result, detailed(result, await at(result.revision), await at(to)));
    },
  };
}
