/**
 * Does what a page tells its reader to do, in a scratch folder that stands for a built checkout.
 *
 * - A block whose first line is a comment that names a file is saved as that file.
 * - In a `console` block, a line after `$ ` is typed, and the other lines are what must be printed. `…` stands for
 *   any text. A command must fail if its output begins with `error:`, and succeed otherwise.
 * - `console terminal=NAME` is a terminal of its own, whose command keeps running. A later block of that name gives
 *   what it prints next.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { heldPort } from '../support/ports.js';
import { root, scratchFolder } from '../support/processes.js';
import { blocksOf } from './pages.js';

const WAIT = { timeout: 45_000 };
const ENDED = /\0(\d+)\n$/;
/** Times and digests. */
const VARYING = /\d{4}-\d\d-\d\d \d\d:\d\d UTC|(?<=Digest: )\w+/g;

function checkout() {
  const folder = scratchFolder();
  for (const name of ['package.json', 'examples']) cpSync(join(root, name), join(folder, name), { recursive: true });
  for (const name of ['dist', 'node_modules']) symlinkSync(join(root, name), join(folder, name));
  mkdirSync(join(folder, 'bin'));
  writeFileSync(join(folder, 'bin/concentrate'), '#!/bin/sh\nexec node dist/lib/cli.js "$@"\n', { mode: 0o755 });
  return folder;
}

function openTerminal(cwd, env) {
  const shell = spawn('sh', { cwd, env, detached: true, stdio: ['pipe', 'pipe', 'ignore'] });
  const closed = once(shell, 'close');
  onTestFinished(async () => {
    process.kill(-shell.pid);
    await closed;
  });
  const terminal = {
    unread: '',
    type: (command) => shell.stdin.write(`{ ${command}\n} </dev/null 2>&1; printf '\\0%s\\n' $?\n`),
  };
  shell.stdout.setEncoding('utf8').on('data', (text) => {
    terminal.unread += text;
  });
  return terminal;
}

function patternOf(output) {
  const parts = output.replace(VARYING, '…').split(/…\n?/);
  return new RegExp(`^${parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('[^]*')}$`);
}

async function runToEnd(terminal, command, output) {
  terminal.type(command);
  await expect.poll(() => terminal.unread, { ...WAIT, message: command }).toMatch(ENDED);
  const [printed, code] = terminal.unread.split(ENDED);
  expect(printed, command).toMatch(patternOf(output));
  expect(Number(code), `${command}\n${printed}`).toBe(output.startsWith('error:') ? 1 : 0);
}

async function watch(terminal, command, output) {
  if (command) terminal.type(command);
  await expect.poll(() => terminal.unread, { ...WAIT, message: command }).toMatch(patternOf(output));
}

/** Gives the commands that were run. The usual ports are swapped for free ones, in the page and in the settings. */
export async function follow(markdown) {
  const [port, azuritePort] = [String(await heldPort()), String(await heldPort())];
  const cwd = checkout();
  const env = {
    PATH: [join(cwd, 'bin'), process.env.PATH].join(delimiter),
    HOME: cwd,
    PORT: port,
    AZURITE_PORT: azuritePort,
    CONCENTRATE_URL: `http://127.0.0.1:${port}`,
    // Otherwise `npm start` would build again, under the feet of other tests.
    npm_config_ignore_scripts: 'true',
    npm_config_offline: 'true',
    npm_config_update_notifier: 'false',
  };
  const terminals = {};
  const commands = [];
  const page = markdown.replace(/\b(?:7071|10000)\b/g, (usual) => (usual === '7071' ? port : azuritePort));
  for (const { info, text } of blocksOf(page)) {
    const file = /^(?:#|\/\/) (\S+\.\w+)\n/.exec(text)?.[1];
    if (file) {
      mkdirSync(dirname(join(cwd, file)), { recursive: true });
      writeFileSync(join(cwd, file), text);
    }
    if (!info.startsWith('console')) continue;
    const name = /terminal=(\w+)/.exec(info)?.[1] ?? '';
    terminals[name] ??= openTerminal(cwd, env);
    for (const step of text.split(/^(?=\$ )/m)) {
      const [, command, output] = /^(?:\$ (.*)\n)?([\s\S]*)$/.exec(step);
      await (name ? watch : runToEnd)(terminals[name], command, output);
      terminals[name].unread = '';
      if (command) commands.push(command);
    }
  }
  return commands;
}
