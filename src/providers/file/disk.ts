/** The disk as a provider needs it: failures become outages. */
import { accessSync, constants } from 'node:fs';
import { Problem } from '../../base/problem.js';
import { unavailable } from '../provider.js';

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

/** Gives `undefined` for a file that is not there, and `storage_unavailable` for any other failure. */
export async function ifPresent<T>(work: Promise<T>): Promise<T | undefined> {
  return onDisk(work.catch((error) => (codeOf(error) === 'ENOENT' ? undefined : Promise.reject(error))));
}

export async function onDisk<T>(work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw unavailable(`a file could not be used (${codeOf(error)}). Check the disk and its permissions.`, error);
  }
}

/** A folder that does not exist yet gets the benefit of the doubt. */
export function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch (error) {
    return codeOf(error) === 'ENOENT';
  }
}
