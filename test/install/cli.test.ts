import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { root, scratchFolder } from '../support/processes.js';

const INSTALL_MS = 600_000;

const run = async (cwd, command, args, env = process.env) =>
  (await promisify(execFile)(command, args, { cwd, env })).stdout;

async function tarball() {
  const folder = scratchFolder();
  await run(root, 'npm', ['pack', '--pack-destination', folder]);
  return join(folder, readdirSync(folder)[0]);
}

/** A repository of the working tree as it is now, so that the test covers what is not committed yet. */
async function gitUrl() {
  const folder = scratchFolder();
  const files = await run(root, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0').filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(folder, file));
  }
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  await run(folder, 'git', ['init', '--quiet']);
  await run(folder, 'git', ['add', '--all']);
  await run(folder, 'git', [...settings.flatMap((setting) => ['-c', setting]), 'commit', '--quiet', '-m', 'Test']);
  return `git+${pathToFileURL(folder)}`;
}

async function firstMatch(stream, pattern) {
  let seen = '';
  for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
    seen += chunk;
    if (pattern.test(seen)) return pattern.exec(seen)[0];
  }
  throw new Error(`The output ended without ${pattern}: ${seen}`);
}

test.each([
  ['npm pack', tarball],
  ['a git URL', gitUrl],
])(
  'installed in an empty folder from %s, every command works against its own serve',
  async (_, source) => {
    const cwd = scratchFolder();
    await run(cwd, 'npm', ['install', '--prefix', cwd, '--no-audit', '--no-fund', '--prefer-offline', await source()]);
    const bin = join(cwd, 'node_modules/.bin/concentrate');
    const env = { PATH: process.env.PATH };
    const background = (...args) => {
      const child = spawn(bin, args, { cwd, env });
      onTestFinished(() => void child.kill('SIGKILL'));
      return child;
    };
    const concentrate = (line) => run(cwd, bin, line.split(' '), env);

    expect(await concentrate('--version')).toBe(`${manifest.version}\n`);
    expect(existsSync(join(cwd, 'node_modules/concentrate-config/area.schema.json'))).toBe(true);
    const server = background('serve', '--port', '0');
    env.CONCENTRATE_URL = await firstMatch(server.stderr, /http:\/\/127\.0\.0\.1:\d+(?=\n)/);

    cpSync(join(root, 'examples/areas'), join(cwd, 'areas'), { recursive: true });
    mkdirSync(join(cwd, 'config'));
    writeFileSync(join(cwd, 'config/default.toml'), 'port = 80');
    writeFileSync(join(cwd, 'config/production.yml'), 'port: 443');
    writeFileSync(join(cwd, 'extra.json'), '{"config": {"n": 1}}');
    for (const [line, expected] of [
      ['validate areas', 'all valid'],
      ['plan areas', '+ orders-prod'],
      ['apply areas --yes', 'Stored as revision 1'],
      ['import config --name web --yes', 'Stored as revision 2'],
      ['list', 'web-production'],
      ['get web-production --format properties', 'port=443'],
      ['explain web-production', 'overrides 80 of web'],
      ['diff web web-production', '80 -> 443'],
      ['graph', '└── web-production'],
      ['set extra.json', '1 created'],
      ['remove extra', '1 removed'],
      ['rollback extra --to 3', '1 created'],
      ['history extra', '- extra'],
      ['export out --format yaml', 'web.yaml'],
      ['plan out --prune', 'No changes'],
      ['run web -- node -p process.env.port', '80'],
      ['key ci', '"sha256"'],
      ['patch web port=81', 'Stored as revision 6'],
      ['get web port', '81'],
      ['export out', 'web.yaml'],
      ['search port', 'web-production'],
      ['show 6', '80 -> 81'],
      ['revert 6 --yes', '81 -> 80'],
      ['promote web-production web port --yes', '80 -> 443'],
      ['flag web beta --on', 'flags/beta/enabled'],
      ['rename web site --yes', 'renamed from web'],
      ['rename site web --yes', 'renamed from site'],
      ['revert 9 --yes', '- flags/beta'],
      ['revert 8 --yes', '443 -> 80'],
      ['apply areas --manager git --yes', '8 claimed'],
      ['drift areas --manager git', 'Nothing has drifted'],
      ['types web', 'port: number;'],
      ['whoami', 'may write *'],
    ]) {
      expect(await concentrate(line), line).toContain(expected);
    }
    expect(await firstMatch(background('watch', 'web', '--json').stdout, /.*\n/)).toBe('{"port":80}\n');

    server.kill('SIGTERM');
    expect(await once(server, 'exit')).toEqual([0, null]);
    expect(existsSync(join(cwd, 'areas.json'))).toBe(true);
  },
  INSTALL_MS,
);
