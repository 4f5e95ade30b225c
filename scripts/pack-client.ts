/** `npm run pack:client [-- --out FOLDER]`: writes `concentrate-client-<version>.tgz`, as `npm pack` would. */
import { execFileSync } from 'node:child_process';
import { mkdir, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../src/base/problem.js';
import { clientFiles } from './package/client.js';
import { ROOT } from './package/files.js';
import { writeFiles } from './package/write-files.js';

const FOLDER = join(ROOT, '.cache/client');

try {
  const { out } = parseArgs({ options: { out: { type: 'string' } } }).values;
  // npm says where the command was typed, and where its own script is. On Windows, `npm` itself would need a shell.
  const { INIT_CWD = '.', npm_execpath: npm } = process.env;
  if (!npm) throw new Error('This must be run by npm.');
  const destination = out === undefined ? ROOT : resolve(INIT_CWD, out);
  await rm(FOLDER, { recursive: true, force: true });
  await writeFiles(FOLDER, await clientFiles());
  await mkdir(destination, { recursive: true });
  const pack = [npm, 'pack', FOLDER, '--loglevel', 'warn', '--pack-destination', destination];
  execFileSync(process.execPath, pack, { stdio: 'inherit' });
} catch (error) {
  console.error(`${messageOf(error)}\nUsage: npm run pack:client [-- --out FOLDER]`);
  process.exitCode = 1;
}
