import { isAbsolute, normalize, relative, sep } from 'node:path';
import type { FoundFile } from '../base/node/find-files.js';

const WILDCARDS: Record<string, string> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*' };

/**
 * Gives the test for one `--exclude`. It is a path as messages show it or from the imported folder, or else a bare name,
 * which is looked for at any depth. What is inside a folder goes with it.
 */
export function excludedBy(pattern: string, root: FoundFile): (file: FoundFile) => boolean {
  const text = withSlashes(normalize(pattern)).replace(/\/$/, '');
  const body = text.replace(/\*\*\/|\*\*?|[^\w/]/g, (found) => WILDCARDS[found] ?? `\\${found}`);
  const whole = new RegExp(`^${body}(?:/|$)`, 's');
  const inside = pattern.includes('/') || pattern.includes(sep) ? whole : new RegExp(`(?:^|/)${body}(?:/|$)`, 's');
  return ({ path, label }) => {
    if (isAbsolute(pattern)) return whole.test(withSlashes(path));
    // A bare name means something inside the imported folder, even if that folder has the same name.
    return inside.test(withSlashes(relative(root.path, path))) || (inside === whole && whole.test(withSlashes(label)));
  };
}

/** The flags that leave out just these files, to be pasted into a shell. */
export function excludeFlags(labels: string[]): string {
  const paths = labels
    .map(withSlashes)
    .map((path) => (path.includes('/') && !path.startsWith('-') ? path : `./${path}`));
  const word = (path: string): string => (/^[\w@+=:,./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`);
  return paths.map((path) => `--exclude ${word(path)}`).join(' ');
}

function withSlashes(path: string): string {
  return path.replaceAll(sep, '/');
}
