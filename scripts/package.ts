/** Packs the built Function App as a zip for `az`, and as a folder for `azd`, which makes its own zip. */
import { rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../src/base/problem.js';
import { packageFiles, ROOT, zip } from './package/files.js';
import { writeFiles } from './package/write-files.js';

const ZIP = join(ROOT, 'concentrate.zip');
const FOLDER = join(ROOT, '.cache/package');

try {
  // An earlier package must not be there to deploy if this one fails.
  for (const path of [ZIP, FOLDER]) await rm(path, { recursive: true, force: true });
  const { settings } = parseArgs({ options: { settings: { type: 'string' } } }).values;
  // npm runs scripts in the project's root, and says in INIT_CWD where the command was typed.
  const files = await packageFiles({ settings: settings && resolve(process.env.INIT_CWD ?? '.', settings) });
  const bytes = zip(files);
  await writeFile(ZIP, bytes);
  await writeFiles(FOLDER, files);
  console.log(`concentrate.zip: ${Object.keys(files).length} files, ${(bytes.length / 1e6).toFixed(2)} MB`);
} catch (error) {
  console.error(`${messageOf(error)}\nUsage: npm run package [-- --settings path/to/env.json]`);
  process.exitCode = 1;
}
