import type { HistoryChange, HistoryEntry } from '../../api/history.js';
import { type Area, sameArea } from '../../areas/area.js';
import type { Client } from '../../client/client.js';
import { type Context, command } from '../command.js';
import { connect, read } from '../connect.js';
import { problemOf } from '../failure.js';
import * as flag from '../flags.js';
import type { Writing } from '../write-areas.js';

const FLAGS = {
  format: flag.format('json', 'yaml'),
  prefix: flag.prefix,
  revision: flag.revision,
  prune: flag.toggle('--prune', 'also take out the areas that the store has removed or renamed'),
  manager: flag.text('--manager <name>', "only what has drifted from this manager's files").conflicts('revision'),
  json: flag.json,
};

const LOOK_BACK = 20;

type Exported = Writing & { areas: Area[] };

export const exportAreas = command({
  usage: 'export <dir>',
  summary: 'Bring a folder of area files up to date with the store.',
  flags: FLAGS,
  examples: ['export ./areas', 'export ./areas --format yaml --prefix orders-', 'export ./areas --manager platform'],
  async run(context, dir) {
    const { terminal, flags } = context;
    const client = connect(context);
    const { areas, ...writing } = await (flags.manager === undefined
      ? everything(context, client)
      : whatDrifted(context, client, dir, flags.manager));
    const { writeAreas } = await import('../write-areas.js');
    const renamedTo = (name: string): Promise<string | undefined> => presentName(client, name, flags.revision);
    const written = await writeAreas(context, areas, dir, { ...writing, renamedTo });
    const touched = [...written.changed, ...(written.deleted ?? []).map((file) => `${file} (deleted)`)];
    terminal.result(
      written,
      touched.map((text) => ({ text })),
    );
    if (touched.length > 0) return;
    if (flags.manager !== undefined) terminal.note('Nothing has drifted.');
    else terminal.note(areas.length === 0 ? 'There is no area to export.' : `${dir} is up to date.`);
  },
});

async function everything(context: Context<typeof FLAGS>, client: Client): Promise<Exported> {
  const { prefix, revision, prune } = context.flags;
  /** A file whose area was never stored, or which this key may not read, is no leftover. */
  const isGone = async (file: Area): Promise<boolean> => {
    const [last, ...earlier] = await changesOf(client, file.area, revision);
    if (last?.action !== 'remove') return false;
    if (prune) return true;
    if (last.managedBy === undefined || last.manager !== undefined) return false;
    // Unasked, only what history can give back is deleted: the file may be a new one under an old name.
    for (const { action, revision } of earlier) {
      if (action !== 'remove' && sameArea(file, await client.definition(file.area, { revision }))) return true;
    }
    return false;
  };
  return { areas: await read(context, client.definitions({ prefix, revision })), isGone };
}

async function whatDrifted(
  context: Context<typeof FLAGS>,
  client: Client,
  dir: string,
  manager: string,
): Promise<Exported> {
  const { findDrift } = await import('../plan/find-drift.js');
  const drifted = await findDrift(context, client, dir, manager);
  for (const { area, fileChanged, belongsTo } of drifted) {
    if (belongsTo !== undefined)
      context.terminal.warn(`${area} is left as it is: it belongs to the manager ${belongsTo}.`);
    if (fileChanged) context.terminal.warn(`This replaces an edit to the file of ${area} that was never applied.`);
  }
  const names = new Set(drifted.flatMap(({ area, belongsTo }) => (belongsTo === undefined ? area : [])));
  const minRevision = drifted.reduce((newest, { revision }) => Math.max(newest, revision), 0);
  const stored = names.size > 0 ? await read(context, client.definitions({ minRevision })) : [];
  return {
    areas: stored.filter(({ area }) => names.has(area)),
    isGone: async ({ area }) => names.has(area),
    isPartial: true,
  };
}

/** The last few under this name, newest first. */
async function changesOf(
  client: Client,
  name: string,
  upTo: number | undefined,
): Promise<(HistoryChange & Omit<HistoryEntry, 'changes'>)[]> {
  const page = { limit: LOOK_BACK, before: upTo === undefined ? undefined : upTo + 1 };
  const entries = await client.history(name, page).catch((error: unknown) => {
    if ([403, 404, 422].includes(problemOf(error)?.status ?? 0)) return [];
    throw error;
  });
  return entries.flatMap(({ changes, ...entry }) =>
    changes.flatMap((change) => (change.area === name ? { ...entry, ...change } : [])),
  );
}

/** Follows an area through its renames. It has no name if it was removed. */
async function presentName(client: Client, name: string, upTo: number | undefined): Promise<string | undefined> {
  const [last] = await changesOf(client, name, upTo);
  if (last?.action !== 'remove') return name;
  const [entry] = await client.history({ limit: 1, before: last.revision + 1 });
  const moved = entry?.changes.find((change: HistoryChange) => change.renamedFrom === name);
  return moved && presentName(client, moved.area, upTo);
}
