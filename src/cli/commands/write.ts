import type { DetailedResult } from '../../api/history.js';
import type { Area } from '../../areas/area.js';
import type { Client, WriteOptions } from '../../client/client.js';
import { connect } from '../connect.js';
import type { Context } from '../context.js';
import { revisionOf } from '../options.js';
import { applying, commitPlan, type Proposal, writeAtOnce } from '../plan/commit-plan.js';
import { detailed, planOf } from '../plan/make-plan.js';
import { readAreas } from '../read-areas.js';

type Write = (options: WriteOptions) => Promise<DetailedResult>;

export async function set(context: Context, path: string): Promise<void> {
  const { areas, warnings, locate } = await readAreas(context, path);
  if (areas.length === 0) throw new Error(`${path} holds no area.`);
  const client = connect(context);
  const proposal = { ...applying(client, () => ({ set: areas, remove: [] })), warnings };
  await writeAtOnce(context, client, proposal, (options) => client.apply({ set: areas }, options)).catch(locate);
}

export async function remove(context: Context, name: string): Promise<void> {
  const client = connect(context);
  const write: Write = (options) => client.remove(name, options);
  await writeAtOnce(context, client, restoring(client, write, 0, name), write);
}

export async function rollback(context: Context, name?: string): Promise<void> {
  const { flags, terminal } = context;
  const client = connect(context);
  const to = Number(flags.to);
  const write: Write = (options) =>
    name === undefined ? client.rollback(to, options) : client.rollback(name, to, options);
  const proposal = restoring(client, write, to, name);
  // A script that rolls back needs no --yes, so only a terminal is asked: about the store, or before a removal.
  if (!terminal.interactive || flags.yes || flags.dryRun) return writeAtOnce(context, client, proposal, write);
  if (name === undefined) return commitPlan(context, client, proposal);
  const { changes } = await terminal.progress('Planning...', write({ dryRun: true }));
  const removes = changes.some(({ action }) => action === 'remove');
  await (removes ? commitPlan(context, client, proposal) : writeAtOnce(context, client, proposal, write));
}

export async function revert(context: Context, text: string): Promise<void> {
  const [client, revision] = [connect(context), revisionOf(text)];
  const write: Write = async (options) => {
    const result = await client.revert(revision, options);
    // "No changes" would hide that the text is gone for good.
    if (result.changes.length === 0 && (await client.revision(revision)).erasure) {
      throw new Error(`Revision ${revision} erased a text from history, which cannot be undone.`);
    }
    return result;
  };
  await commitPlan(context, client, proposing(client, write));
}

export async function rename(context: Context, name: string, to: string): Promise<void> {
  const [client, { keepAlias }] = [connect(context), context.flags];
  await commitPlan(
    context,
    client,
    proposing(client, (options) => client.rename(name, to, { ...options, keepAlias })),
  );
}

/** For a write whose report has the definitions. */
function proposing(client: Client, write: Write): Proposal {
  return {
    plan: async () => planOf(client, await write({ dryRun: true })),
    store: ({ result }, options) => write({ ...options, expectRevision: result.revision }),
  };
}

/** For a write that puts one area, or all of them, back as they were at revision `to`. At 0 there were none. */
function restoring(client: Client, write: Write, to: number, prefix?: string): Proposal {
  const at = async (revision: number): Promise<Area[]> =>
    revision === 0 ? [] : client.definitions({ revision, prefix });
  return {
    ...proposing(client, write),
    async plan() {
      const result = await write({ dryRun: true });
      return planOf(client, result, detailed(result, await at(result.revision), await at(to)));
    },
  };
}
