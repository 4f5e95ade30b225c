import { open, readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { createFile, discardDrafts, modeOf } from '../../base/node/whole-file.js';
import { decodeMark, encodeMark, entryName, MARK_NAME, revisionOfEntry } from '../containers.js';
import { digestOf, type JournalStorage, type Mark, unavailable } from '../provider.js';
import { ifPresent, onDisk } from './disk.js';
import { withLock } from './lock.js';

/** The journal of the file `source`, with a file for each entry. */
export function folderJournal(folder: string, source: string): JournalStorage {
  const markPath = join(folder, MARK_NAME);
  const readMark = async (): Promise<Mark | undefined> => {
    const bytes = await ifPresent(readFile(markPath));
    return bytes && decodeMark(bytes, digestOf(bytes));
  };
  const readWhole: JournalStorage['readWhole'] = async (revision) => {
    const bytes = await ifPresent(readFile(join(folder, entryName(revision))));
    return bytes && { bytes, version: digestOf(bytes) };
  };
  return {
    async newest() {
      const names = (await ifPresent(readdir(folder))) ?? [];
      const revision = names.reduce((highest, name) => Math.max(highest, revisionOfEntry(name) ?? 0), 0);
      return revision === 0 ? undefined : { revision };
    },
    read: (revision, offset, length) => ifPresent(readRange(join(folder, entryName(revision)), offset, length)),
    async create(revision, bytes) {
      // An entry with nothing before it would leave a journal that cannot be opened.
      if (revision > 1 && !(await ifPresent(stat(join(folder, entryName(revision - 1)))))) {
        throw unavailable(
          'the journal folder was removed. Restart the service, and it begins a new one from the file.',
        );
      }
      // Entries hold the same values as the file, so they are no easier to read than it is.
      return onDisk(createFile(join(folder, entryName(revision)), bytes, await modeOf(source)));
    },
    readWhole,
    overwrite: (revision, bytes, _hint, replaces) =>
      withLock(join(folder, 'lock'), source, async (lock) => {
        if ((await readWhole(revision))?.version !== replaces) return false;
        const path = join(folder, entryName(revision));
        // A process that died while it wrote this entry has left a copy.
        await onDisk(discardDrafts(path));
        await lock.replace(path, bytes);
        return true;
      }),
    readMark,
    writeMark: (revision, replaces, notes) =>
      withLock(join(folder, 'lock'), source, async (lock) => {
        if ((await readMark())?.version !== replaces) return undefined;
        await lock.replace(markPath, encodeMark(revision, notes));
        return readMark();
      }),
  };
}

async function readRange(path: string, offset: number, length: number): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, offset);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}
