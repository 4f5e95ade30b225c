import { resolve } from 'node:path';
import type { Warning } from '../../api/types.js';
import { type Area, parentsOf } from '../../areas/area.js';
import { warnOfSecrets } from '../../areas/secrets/written.js';
import { NO_PAUSE } from '../../base/pause.js';
import { parseConditionalName } from '../../formats/spring/conditions.js';
import { command } from '../command.js';
import { connect } from '../connect.js';
import * as flag from '../flags.js';
import { warningLines } from '../output/change-lines.js';
import { applying, commitPlan } from '../plan/commit-plan.js';

const FORMATS = ['json', 'yaml', 'toml', 'ini', 'env', 'properties', 'kvset'] as const;

export const importConfig = command({
  usage: 'import <path>',
  summary: 'Make areas from the config that an app already has.',
  flags: {
    name: flag.text('--name <name>', "the app's area, by default named after the file or folder"),
    extend: flag.names('--extend <parent>', "a parent for the app's area; may be repeated"),
    from: flag.oneOf('--from <format>', 'the format of a file whose name does not tell', FORMATS),
    encoding: flag.encoding,
    exclude: flag.repeated('--exclude <path>', 'a file or folder to leave out; may hold * and **, and may be repeated'),
    out: flag.text('--out <dir>', 'write area files there, and call no service').conflicts('dryRun'),
    ...flag.ASKED_WRITE,
  },
  examples: [
    'import ./config --name orders',
    'import .env --name worker --extend base --yes',
    'import kvset.json --name orders',
    'import ./src --out ./areas',
    'import . --exclude legacy --encoding windows-1252',
  ],
  async run(context, path) {
    const { terminal, flags, io } = context;
    const notes: string[] = [];
    const note = (text: string): void => {
      notes.push(text);
      terminal.note(`note: ${text}`, 'changed');
    };
    const { name, extend, from: format, encoding, exclude } = flags;
    const { importAreas } = await import('../../import/import-areas.js');
    const areas = await importAreas(
      { path: resolve(io.cwd, path), label: path },
      { name, extend, format, encoding, exclude, note },
    );

    if (flags.out !== undefined) {
      const { writeAreas } = await import('../write-areas.js');
      const written = await writeAreas(context, areas, flags.out, { over: overStored });
      // These files are on their way into git, and no service has seen them.
      const warnings: Warning[] = [];
      for (const area of areas) await warnOfSecrets(undefined, area, NO_PAUSE, (warning) => warnings.push(warning));
      terminal.result(
        { ...written, notes, ...(warnings.length > 0 && { warnings }) },
        written.changed.map((text) => ({ text })),
      );
      return terminal.notes(warningLines({ warnings }));
    }
    const client = connect(context);
    const plannable = applying(client, (stored) => ({
      set: areas.map((area) => overStored(area, stored.get(area.area))),
      remove: outdated(areas, [...stored.keys()]),
    }));
    await commitPlan(context, plannable, { notes });
  },
});

/** An app's files know nothing of schemas, descriptions or parents added since, so importing again must keep those. */
function overStored(imported: Area, stored: Area | undefined): Area {
  if (!stored) return imported;
  const hasParents = parentsOf(imported).every((parent) => parentsOf(stored).includes(parent));
  const unset = imported.unset && { unset: [...new Set([...(stored.unset ?? []), ...imported.unset])] };
  return {
    ...stored,
    ...imported,
    ...(hasParents && stored.extend !== undefined && { extend: stored.extend }),
    ...unset,
  };
}

/** A Spring document that has moved in its file gets a new area, and `/spring` would go on serving the old one too. */
function outdated(imported: Area[], stored: string[]): string[] {
  const names = new Set<string | undefined>(imported.map(({ area }) => area));
  return stored.filter((name) => !names.has(name) && names.has(parseConditionalName(name)?.over));
}
