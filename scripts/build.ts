import { execFile } from 'node:child_process';
import { chmod, copyFile, readFile, rm, writeFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { fingerprintOfSources, isBuilt, recordBuild } from './build-stamp.js';
import { COMMAND, DEV_TOOLS, FUNCTION_APP, LIBRARY } from './builds.js';

async function buildCommand(): Promise<void> {
  await build(COMMAND);
  const cli = 'dist/lib/cli.js';
  await writeFile(cli, `#!/usr/bin/env node\n${await readFile(cli, 'utf8')}`);
  await chmod(cli, 0o755);
  await copyFile('node_modules/commander/LICENSE', 'dist/lib/cli/commander.LICENSE');
}

async function buildTypes(): Promise<void> {
  const tsc = ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'];
  await promisify(execFile)(process.execPath, tsc).catch((error: { stdout: string }) => {
    throw new Error(`The type declarations could not be built.\n${error.stdout}`);
  });
}

// `npm ci`, `npm start`, each suite and `npm pack` all ask for a build, and may do so while another uses it.
if (!isBuilt()) {
  await rm('dist', { recursive: true, force: true });
  const sources = fingerprintOfSources();
  await Promise.all([build(FUNCTION_APP), build(LIBRARY), buildCommand(), build(DEV_TOOLS), buildTypes()]);
  recordBuild(sources);
}
