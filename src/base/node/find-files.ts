/** Synchronous: a command has nothing else to do meanwhile, and thousands of small files go several times faster. */
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS, MIB } from '../limits.js';
import { messageOf } from '../problem.js';

export interface FoundFile {
  path: string;
  /** The path as the user would type it, for messages. */
  label: string;
}

const FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'this is a folder, where a file is needed',
  EEXIST: 'this is a file, where a folder is needed',
  ENOTDIR: 'a part of the path is a file, where a folder is needed',
};

/** Runs `access`, and words its failure for the user. */
export function onDisk<T>({ path, label }: FoundFile, access: (path: string) => T): T {
  try {
    return access(path);
  } catch (cause) {
    throw new Error(`${label}: ${FAULTS[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause)}.`, { cause });
  }
}

export function childOf(folder: FoundFile, name: string): FoundFile {
  return { path: join(folder.path, name), label: join(folder.label, name) };
}

export function isFolder(file: FoundFile): boolean {
  return onDisk(file, (path) => statSync(path).isDirectory());
}

export function readBytes(file: FoundFile): Uint8Array {
  return onDisk(file, (path) => {
    if (statSync(path).size <= LIMITS.applyBytes) return readFileSync(path);
    throw new Error(`the file is past the limit of ${LIMITS.applyBytes / MIB} MiB an apply`);
  });
}

/** Every file under a folder, sorted. Follows links, and enters neither hidden folders nor `node_modules`. */
export function findFiles(root: FoundFile, enters: (folder: FoundFile) => boolean = () => true): FoundFile[] {
  const visited = new Set<string>();
  const visit = (folder: FoundFile): FoundFile[] => {
    const real = onDisk(folder, (path) => realpathSync(path));
    if (visited.has(real)) return [];
    visited.add(real);
    return onDisk(folder, (path) => readdirSync(path).sort()).flatMap((name) => {
      const child = childOf(folder, name);
      // A broken link counts as a file, so that it is reported only if it is one that would be read.
      if (!(existsSync(child.path) && isFolder(child))) return [child];
      return !name.startsWith('.') && name !== 'node_modules' && enters(child) ? visit(child) : [];
    });
  };
  return visit(root);
}
