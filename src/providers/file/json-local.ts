import { stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { getOwn } from '../../base/json.js';
import { entryName } from '../containers.js';
import { memoryJournal } from '../memory.js';
import type { AreaBlob, Provider } from '../provider.js';
import { valueBlob } from '../value-blob.js';
import { AreaMapFile } from './area-map-file.js';
import { ifPresent, isWritable } from './disk.js';
import { folderJournal } from './folder-journal.js';
import { outlastFullDisk } from './full-disk.js';
import { withLock } from './lock.js';

export interface JsonLocalOptions {
  /** The file of areas. Its journal is the folder `<source>.journal`. */
  source: string;
}

export function jsonLocalProvider(options: JsonLocalOptions): Provider {
  const source = resolve(options.source);
  const folder = `${source}.journal`;
  const file = new AreaMapFile(source);
  const read = async (name: string): Promise<AreaBlob | undefined> => {
    const value = getOwn((await file.read()).areas, name);
    return value === undefined ? undefined : valueBlob(name, value);
  };
  // In a read-only folder, such as a mounted ConfigMap, the file can still be served.
  const volatile = !isWritable(dirname(source));
  return {
    journal: volatile ? memoryJournal() : outlastFullDisk(folderJournal(folder, source)),
    volatile,
    local: { editToken: () => file.token() },
    areas: {
      read,
      async *others() {
        yield { name: basename(source), bytes: Buffer.from(await file.comments()) };
      },
      wasBlank: () => file.wasBlank,
      list: async () => Object.entries((await file.read()).areas).map(([name, value]) => valueBlob(name, value)),
      write: (writes, revision) =>
        withLock(join(folder, 'lock'), source, async (lock) => {
          // A later entry proves that these writes were made. Making them again could undo that entry.
          if (await ifPresent(stat(join(folder, entryName(revision + 1))))) return [];
          const content = await file.read();
          const holds = writes.filter(({ name, replaces }) => {
            const value = getOwn(content.areas, name);
            return (value === undefined ? undefined : valueBlob(name, value).version) === replaces;
          });
          if (holds.length > 0) await file.write(content, holds, lock);
          const made = new Set(holds);
          return writes.filter((write) => !made.has(write)).map(({ name }) => name);
        }),
    },
  };
}
