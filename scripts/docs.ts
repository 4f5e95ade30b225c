/** `npm run docs`: rewrites the manual's generated tables from the source. */
import { readFileSync, writeFileSync } from 'node:fs';
import { GENERATED_PAGES, regenerate } from './docs/pages.js';

for (const page of GENERATED_PAGES) {
  const file = new URL(`../${page}`, import.meta.url);
  const before = readFileSync(file, 'utf8');
  const after = await regenerate(page, before);
  if (after === before) continue;
  writeFileSync(file, after);
  console.log(`Updated ${page}`);
}
