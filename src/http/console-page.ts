/** In a bundle, scripts/build-console.ts puts the page itself in place of this module. From source it is read. */
import { readFile } from 'node:fs/promises';
import { Problem } from '../base/problem.js';

export interface ConsolePage {
  html: string;
  /** Its content security policy, which names its script and styles by their hashes. */
  policy: string;
  etag: string;
}

export async function readPage(): Promise<ConsolePage> {
  try {
    return JSON.parse(await readFile(new URL('../../dist/console.json', import.meta.url), 'utf8'));
  } catch (cause) {
    throw new Problem('internal_error', 'The console is not built. Run "npm run build".', {}, { cause });
  }
}
