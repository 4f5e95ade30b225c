/**
 * Lets processes on one machine take turns at a file.
 *
 * A lock is taken from a holder that is dead or has stood still for long, and the latter may yet wake up. So a holder
 * writes a draft, checks that the lock is still its own, and only then renames the draft; and each new holder deletes
 * the drafts that it finds before it reads. Wherever the old holder was stopped, its check or its rename then fails.
 */
import { randomUUID } from 'node:crypto';
import { readFile, rm, stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createFile, discardDrafts, replaceFile } from '../../base/node/whole-file.js';
import { CALL_TIMEOUT_MS, unavailable } from '../provider.js';
import { codeOf, ifPresent, onDisk } from './disk.js';

const ABANDONED_MS = 30_000;

export interface Lock {
  /** Replaces a file, unless the lock has been lost. */
  replace(path: string, content: string | Uint8Array): Promise<void>;
}

/** Runs `work` while no other process holds the lock file `path`, which guards `file`. */
export async function withLock<T>(path: string, file: string, work: (lock: Lock) => Promise<T>): Promise<T> {
  const token = `${process.pid} ${randomUUID()}`;
  const deadline = Date.now() + CALL_TIMEOUT_MS;
  while (!(await onDisk(createFile(path, token)))) {
    if (Date.now() > deadline) throw unavailable('another process holds the lock in the journal folder. Try again.');
    if (await isAbandoned(path)) await rm(path, { force: true });
    else await sleep(5);
  }
  const isHeld = async (): Promise<boolean> => (await ifPresent(readFile(path, 'utf8'))) === token;
  const requireHeld = async (): Promise<void> => {
    if (!(await isHeld())) throw unavailable('another process took over the lock in the journal folder. Try again.');
  };
  try {
    await onDisk(discardDrafts(file));
    return await work({ replace: (target, content) => onDisk(replaceFile(target, content, undefined, requireHeld)) });
  } finally {
    if (await isHeld()) await rm(path, { force: true });
  }
}

async function isAbandoned(path: string): Promise<boolean> {
  const [holder, stats] = await Promise.all([ifPresent(readFile(path, 'utf8')), ifPresent(stat(path))]);
  if (holder === undefined || stats === undefined) return false;
  try {
    process.kill(Number.parseInt(holder, 10), 0);
  } catch (error) {
    if (codeOf(error) === 'ESRCH') return true;
  }
  return Date.now() - stats.mtimeMs > ABANDONED_MS;
}
