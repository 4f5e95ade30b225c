import { randomUUID } from 'node:crypto';
import { type JournalStorage, type Mark, unavailable } from '../provider.js';
import { codeOf } from './disk.js';

const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG'];

function isFull(error: unknown): boolean {
  return NO_ROOM.includes(codeOf((error as Error).cause ?? {}) ?? '');
}

/**
 * Lets the file be served while the disk has no room for the entry that takes it in. Such an entry holds nothing that
 * the file does not, so it can wait in memory, and the mark with it. No other is accepted until they are on the disk.
 */
export function outlastFullDisk(disk: JournalStorage): JournalStorage {
  const waiting = new Map<number, Uint8Array>();
  let mark: Mark | undefined;

  /** False if another process has taken one of their numbers. The store then finds that its journal was replaced. */
  const flush = async (): Promise<boolean> => {
    for (const [revision, bytes] of waiting) {
      const created = await disk.create(revision, bytes, '');
      if (created) waiting.delete(revision);
      else waiting.clear();
      if (waiting.size === 0) mark = undefined;
      if (!created) return false;
    }
    return true;
  };
  const readMark = async (): Promise<Mark | undefined> => mark ?? disk.readMark();
  return {
    newest: async () => (waiting.size > 0 ? { revision: Math.max(...waiting.keys()) } : disk.newest()),
    read: async (revision, offset, length) =>
      waiting.get(revision)?.subarray(offset, offset + length) ?? disk.read(revision, offset, length),
    async create(revision, bytes, hint, adopted) {
      if (waiting.has(revision)) return false;
      try {
        if (!(await flush()))
          throw unavailable('another process wrote the journal while the disk was full. Restart the service.');
        return await disk.create(revision, bytes, hint);
      } catch (error) {
        if (!adopted || !isFull(error)) throw error;
        waiting.set(revision, bytes);
        return true;
      }
    },
    async readWhole(revision) {
      await flush();
      return disk.readWhole(revision);
    },
    overwrite: (...entry) => disk.overwrite(...entry),
    readMark,
    async writeMark(revision, replaces, notes) {
      if (waiting.size === 0) return disk.writeMark(revision, replaces, notes);
      if ((await readMark())?.version !== replaces) return undefined;
      mark = { ...notes, revision, version: randomUUID() };
      return mark;
    },
  };
}
