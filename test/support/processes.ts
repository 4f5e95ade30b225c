import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { atFileEnd } from './file-end.js';
import { heldPort } from './ports.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** An empty folder that goes when the test file ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'concentrate-'));
  atFileEnd(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

/** A child gets none of the developer's own settings. Its port stays held once it has stopped. */
async function environment(env) {
  return { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, PORT: String(await heldPort()), ...env };
}

function supervise(child) {
  atFileEnd(() => child.kill('SIGKILL'));
  let output = '';
  const record = (chunk) => {
    output += chunk;
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', record);
  const exited = once(child, 'exit').then(async ([code]) => {
    if (!child.stderr.readableEnded) await once(child.stderr, 'end');
    return code;
  });
  return {
    child,
    exited,
    output: () => output,
    failed: () => exited.then((code) => Promise.reject(new Error(`Exited with ${code}: ${output}`))),
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
  };
}

/** The built Function App in `folder`, in a process of its own, through the real `@azure/functions` library. */
export async function startFunctionApp(env, folder = root) {
  const options = { cwd: folder, env: await environment(env), silent: true, execArgv: [] };
  const app = supervise(fork(join(root, 'dist/dev/run-app.mjs'), options));
  const [{ url, functions }] = await Promise.race([once(app.child, 'message'), app.failed()]);
  const fireTimer = (name) => {
    app.child.send(name);
    return once(app.child, 'message');
  };
  // The host replaces a worker that has crashed, in silence. A test that expects a crash takes it out of this list.
  const crashes = [];
  app.child.on('message', ({ crash }) => crash && crashes.push(crash));
  atFileEnd(() => {
    if (crashes.length > 0) throw new Error(`The Function App crashed: ${crashes.join('\n')}`);
  });
  return { ...app, url, functions, fireTimer, crashes };
}

/** Runs a built script, until it has printed the URL that it serves. */
export async function startServing(script, args, env, cwd = scratchFolder()) {
  const server = supervise(
    spawn(process.execPath, [join(root, script), ...args], { cwd, env: await environment(env) }),
  );
  const url = await Promise.race([
    server.failed(),
    new Promise((resolve) => {
      const look = () => {
        const found = /http:\/\/[\d.]+:\d+/.exec(server.output());
        if (found) resolve(found[0]);
      };
      for (const stream of [server.child.stdout, server.child.stderr]) stream.on('data', look);
    }),
  ]);
  return { ...server, url };
}

/** The built `concentrate serve`. */
export function startServe(env, cwd) {
  return startServing('dist/lib/cli.js', ['serve'], env, cwd);
}
