import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Area } from '../../areas/area.js';
import { onDisk } from '../../base/node/find-files.js';
import type { Client } from '../../client/client.js';
import { type Context, command } from '../command.js';
import { connect, warnIfStale } from '../connect.js';
import { problemOf } from '../failure.js';
import * as flag from '../flags.js';

export const types = command({
  usage: 'types <name>',
  summary: "Write TypeScript types for an area's config, from its schemas and values.",
  flags: {
    out: flag.text('--out <file>', 'write them there, and not to standard output'),
    check: flag.toggle('--check', 'write nothing, and exit 1 if that file is out of date'),
    revision: flag.revision,
  },
  examples: ['types orders-prod --out src/config.d.ts', 'types orders-prod --out src/config.d.ts --check'],
  async run(context, name) {
    const { flags, terminal, io } = context;
    if (flags.check && !flags.out) throw new Error('--check needs --out, which names the file to compare.');
    const text = await terminal.progress('Reading...', typesOf(context, connect(context), name));
    if (flags.out === undefined) return terminal.document(text);
    const file = { path: resolve(io.cwd, flags.out), label: flags.out };
    const found = onDisk(file, (path) => (existsSync(path) ? readFileSync(path, 'utf8') : undefined));
    // Git and editors on Windows may have added these.
    if (found?.replace(/^\uFEFF|\r/g, '') === text) return terminal.note(`${file.label} is up to date.`);
    if (flags.check) {
      throw new Error(`${file.label} is ${found === undefined ? 'missing' : 'out of date'}. Run this without --check.`);
    }
    onDisk(file, (path) => {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    });
    terminal.note(`Wrote ${file.label}.`);
  },
});

async function typesOf(
  context: Context<{ revision: typeof flag.revision }>,
  client: Client,
  name: string,
): Promise<string> {
  const answer = await client.get(name, { revision: context.flags.revision }).answer();
  const { revision } = answer;
  const { layers } = await client.explain(name, { revision });
  const definitionOf = (layer: string): Promise<Area | []> =>
    client.definition(layer, { revision }).catch((error: unknown) => {
      if (problemOf(error)?.status !== 403) throw error;
      context.terminal.warn(`This key may not read ${layer}, so any schema that it has is left out.`);
      return [];
    });
  const { declarationOf } = await import('../../formats/typescript/declaration.js');
  return declarationOf(name, (await Promise.all(layers.map(definitionOf))).flat(), warnIfStale(context, answer));
}
