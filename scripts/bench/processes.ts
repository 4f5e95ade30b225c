/** The servers that are measured, each in a process of its own that ends with the benchmark. */
import { type ChildProcess, fork, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'esbuild';
import { heldPort } from '../../test/support/ports.js';
import { APP_BUNDLE } from '../bundle.js';

export interface Server {
  url: string;
  pid: number;
  stop(): Promise<unknown>;
}

export const scratch = mkdtempSync(join(tmpdir(), 'concentrate-bench-'));
const children = new Set<ChildProcess>();
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
});

export function isInstalled(command: string): boolean {
  return spawnSync(command, ['--version']).error === undefined;
}

async function running(child: ChildProcess, ready: Promise<string>): Promise<Server> {
  children.add(child);
  const exited = once(child, 'exit').finally(() => children.delete(child));
  const url = await Promise.race([
    ready,
    exited.then(() => Promise.reject(new Error(`${child.spawnargs.join(' ')} exited.`))),
  ]);
  const stop = (): Promise<unknown> => {
    child.kill('SIGKILL');
    return exited;
  };
  return { url, pid: child.pid ?? 0, stop };
}

function forked(script: string, cwd: string, env: Record<string, string>): Promise<Server> {
  const child = fork(script, { cwd, env, execArgv: [], stdio: 'ignore' });
  return running(
    child,
    once(child, 'message').then(([{ url }]) => url),
  );
}

export function startServe(env: Record<string, string>): Promise<Server> {
  const child = spawn(process.execPath, ['dist/lib/cli.js', 'serve', '--port', '0'], {
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const ready = new Promise<string>((found) => {
    child.stderr.on('data', (chunk) => {
      const url = /http:\/\/[\d.]+:\d+/.exec(String(chunk));
      if (url) found(url[0]);
    });
  });
  return running(child, ready);
}

export function startFunctionApp(env: Record<string, string>, folder = '.'): Promise<Server> {
  return forked(resolve('dist/dev/run-app.mjs'), folder, env);
}

/** Builds, as the service is built, a Function App whose one trigger returns `body`. Gives its folder. */
export async function buildConstantApp(body: string): Promise<string> {
  const folder = join(scratch, 'constant-app');
  const contents = `
    import { app } from '@azure/functions';
    const body = Buffer.from(${JSON.stringify(body)});
    const headers = { 'content-type': 'application/json; charset=utf-8' };
    app.http('constant', { route: 'areas/{name}', methods: ['GET'], handler: () => ({ headers, body }) });`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{"main": "stdin.mjs"}');
  await build({ ...APP_BUNDLE, stdin: { contents, resolveDir: '.' }, outdir: folder });
  return folder;
}

/** `node:http` and nothing else, sending these headers and this body. It sends its answers together, as the service does. */
export function startBare(headers: Record<string, string>, body: string): Promise<Server> {
  const script = join(scratch, 'bare.cjs');
  writeFileSync(
    script,
    `const [headers, body] = [${JSON.stringify(headers)}, Buffer.from(${JSON.stringify(body)})];
    const ready = [];
    const flush = () => {
      for (const response of ready.splice(0)) response.writeHead(200, headers).end(body);
    };
    const server = require('node:http').createServer((_, response) => {
      if (ready.push(response) === 1) setImmediate(flush);
    });
    server.listen(0, '127.0.0.1', () => process.send({ url: 'http://127.0.0.1:' + server.address().port }));`,
  );
  return forked(script, '.', {});
}

export async function startEtcd(): Promise<Server> {
  const [client, peer] = [await heldUrl(), await heldUrl()];
  const args = [
    ...['--data-dir', join(scratch, 'etcd'), '--listen-client-urls', client, '--advertise-client-urls', client],
    ...['--listen-peer-urls', peer, '--initial-advertise-peer-urls', peer, '--initial-cluster', `default=${peer}`],
  ];
  const healthy = async (): Promise<string> => {
    for (let attempt = 0; attempt < 200; attempt++) {
      if (
        await fetch(`${client}/health`).then(
          ({ ok }) => ok,
          () => false,
        )
      )
        return client;
      await sleep(100);
    }
    throw new Error('etcd did not become healthy.');
  };
  return running(spawn('etcd', args, { stdio: 'ignore' }), healthy());
}

async function heldUrl(): Promise<string> {
  return `http://127.0.0.1:${await heldPort()}`;
}
