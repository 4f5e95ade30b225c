/** Tells whether `dist` is whole, and is what the sources would build now. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = join('dist', 'stamp');
const SOURCES = [
  ...['src', 'functions', 'scripts', 'package.json', 'area.schema.json', 'tsconfig.json', 'tsconfig.types.json'],
  // What is installed, which is not always what the lock file says.
  'node_modules/.package-lock.json',
];

function filesAt(path: string): string[] {
  if (!existsSync(path) || path === STAMP) return [];
  return statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesAt(join(path, name))) : [path];
}

function fingerprint(paths: string[]): string {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesAt).sort()) hash.update(`${file}\0`).update(readFileSync(file));
  return hash.digest('hex');
}

export const fingerprintOfSources = (): string => fingerprint(SOURCES);

const stampOf = (sources: string): string => `${sources} ${fingerprint(['dist'])}\n`;

export function isBuilt(): boolean {
  return existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stampOf(fingerprintOfSources());
}

/** `sources` is from before the build, so that an edit made meanwhile is built next time. */
export function recordBuild(sources: string): void {
  writeFileSync(STAMP, stampOf(sources));
}
