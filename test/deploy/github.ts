/** A stand-in for GitHub: a real git repository, a runner for a workflow's own scripts, and a `gh` that keeps a file. */
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { root, scratchFolder } from '../support/processes.js';

const GIT = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'].flatMap((each) => [
  '-c',
  each,
]);

/** Each prints what its `--jq` would leave of GitHub's answer. */
const GH = `
  const fs = require('node:fs');
  const args = process.argv.slice(2);
  const flag = (name) => args[args.indexOf(name) + 1];
  const pulls = JSON.parse(fs.readFileSync(process.env.PULLS, 'utf8'));
  const print = (lines) => lines.forEach((line) => console.log(String(line).trimEnd()));
  const [, commit, issue] = /commits\\/(\\w+)\\/pulls|issues\\/(\\d+)\\/comments/.exec(args[1]) ?? [];
  const body = () => fs.readFileSync(flag('--body-file'), 'utf8');
  if (commit) print(pulls.filter((pull) => pull.mergedAs === commit).map((pull) => pull.number));
  else if (issue) print([pulls[issue - 1].comment ?? []].flat());
  else if (args[1] === 'comment') pulls[args[2] - 1].comment = body();
  else if (args[1] === 'close') pulls[args[2] - 1].state = 'closed';
  else if (args[1] === 'create') pulls.push({ number: pulls.length + 1, head: flag('--head'), body: body(), state: 'open' });
  else if (args[1] !== 'list') throw new Error('gh ' + args.join(' '));
  else print(pulls.filter((pull) => pull.state === 'open').map((pull) => pull.number + ' ' + pull.head));
  if (!commit && !issue && args[1] !== 'list') fs.writeFileSync(process.env.PULLS, JSON.stringify(pulls));`;

const TOOLS = {
  gh: `#!${process.execPath}\n${GH}`,
  az: '#!/bin/sh\necho "$SIGNED_IN"',
  // test/install has the real installation.
  npm: `#!/bin/sh\nmkdir -p "$3/node_modules/.bin" && ln -s '${join(root, 'dist/lib/cli.js')}' "$3/node_modules/.bin/concentrate"`,
};

/** `files` are the first commit. An identity in `vars` is the key that signing in gives. */
export function github(workflow, vars, files) {
  const home = scratchFolder();
  const [origin, desk, bin, pullsFile] = ['origin.git', 'desk', 'bin', 'pulls.json'].map((name) => join(home, name));
  const git = (cwd, ...args) => execFileSync('git', [...GIT, ...args], { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
  const pulls = () => JSON.parse(readFileSync(pullsFile, 'utf8'));
  const changePulls = (change) => {
    const all = pulls();
    change(all);
    writeFileSync(pullsFile, JSON.stringify(all));
  };
  const read = (path) => (existsSync(join(desk, path)) ? readFileSync(join(desk, path), 'utf8') : undefined);
  /** `null` deletes a file, and a pair replaces one text in it by another. */
  const commit = (edits, branch) => {
    for (const [path, edit] of Object.entries(edits)) {
      mkdirSync(dirname(join(desk, path)), { recursive: true });
      if (edit === null) rmSync(join(desk, path));
      else writeFileSync(join(desk, path), Array.isArray(edit) ? read(path).replace(...edit) : edit);
    }
    git(desk, 'add', '--all');
    git(desk, 'commit', '-m', 'Edit');
    git(desk, 'push', 'origin', `HEAD:refs/heads/${branch}`);
  };

  mkdirSync(bin);
  for (const [name, script] of Object.entries(TOOLS)) writeFileSync(join(bin, name), script, { mode: 0o755 });
  writeFileSync(pullsFile, '[]');
  git(home, 'init', '--bare', '--initial-branch=main', origin);
  git(home, 'init', '--initial-branch=main', desk);
  git(desk, 'remote', 'add', 'origin', origin);
  commit(files, 'main');

  async function run(event, { pull, inputs = {}, from = 'us/config' } = {}) {
    const temp = scratchFolder();
    const [cwd, summary, envFile, pathFile] = ['work', 'summary', 'env', 'path'].map((name) => join(temp, name));
    for (const file of [summary, envFile, pathFile]) writeFileSync(file, '');
    const pull_request = { number: pull?.number, head: { repo: { full_name: from } } };
    const steps = new Proxy({}, { get: (known, id) => known[id] ?? { outcome: 'skipped' } });
    const context = {
      github: { event_name: event, repository: 'us/config', event: { pull_request } },
      vars,
      inputs,
      steps,
    };
    // The expressions that the workflow uses mean the same in JavaScript, but for a hyphen in a name.
    const evaluate = (text) =>
      runInNewContext(text.replace(/^\$\{\{|\}\}$/g, '').replace(/\.(\w+-\w+)/, "['$1']"), {
        ...context,
        cancelled: () => false,
      });
    const filled = (fields = {}) =>
      Object.fromEntries(
        Object.entries(fields).map(([name, text]) => [name, /^\$\{\{/.test(text) ? (evaluate(text) ?? '') : text]),
      );
    const lines = (file) => readFileSync(file, 'utf8').split('\n').filter(Boolean);
    const outcome = { jobs: [], passed: true, log: '' };
    let signedIn = '';
    for (const [name, job] of Object.entries(workflow.jobs).filter(
      ([, job]) => event in workflow.on && evaluate(job.if),
    )) {
      outcome.jobs.push(name);
      for (const step of job.steps) {
        if (!(step.if ? evaluate(step.if) : outcome.passed)) continue;
        if (step.uses?.startsWith('azure/login')) signedIn = filled(step.with)['client-id'];
        if (step.uses?.startsWith('actions/checkout')) {
          git(temp, 'clone', origin, cwd);
          if (pull && !step.with?.ref) git(cwd, 'merge', `origin/${pull.head}`);
        }
        if (!step.run) continue;
        const env = {
          ...{ HOME: home, PULLS: pullsFile, SIGNED_IN: signedIn, RUNNER_TEMP: temp, GITHUB_REPOSITORY: 'us/config' },
          ...{
            GITHUB_STEP_SUMMARY: summary,
            GITHUB_ENV: envFile,
            GITHUB_PATH: pathFile,
            GITHUB_RUN_ID: pulls().length,
            GITHUB_RUN_ATTEMPT: 1,
          },
          PATH: [...lines(pathFile), bin, process.env.PATH].join(delimiter),
          ...filled({ ...workflow.env, ...job.env, ...step.env }),
          ...Object.fromEntries(lines(envFile).map((line) => line.split('='))),
        };
        const failed = await new Promise((done) =>
          execFile(
            '/bin/bash',
            ['--norc', '-eo', 'pipefail', '-c', step.run],
            { cwd, env },
            (error, stdout, stderr) => {
              outcome.log += stdout + stderr;
              done(Boolean(error));
            },
          ),
        );
        outcome.passed &&= !failed;
        steps[step.id] = { outcome: failed ? 'failure' : 'success' };
      }
    }
    return { ...outcome, summary: readFileSync(summary, 'utf8') };
  }

  return {
    run,
    read,
    pulls,
    /** Opens a pull request, and gives it with the plan that the workflow has put on it. */
    async propose(edits) {
      const pull = { number: pulls().length + 1, head: `edit-${pulls().length}`, state: 'open' };
      git(desk, 'switch', '--detach');
      commit(edits, pull.head);
      git(desk, 'switch', 'main');
      changePulls((all) => all.push(pull));
      return { ...(await run('pull_request', { pull })), ...pulls()[pull.number - 1] };
    },
    merge({ number, head }) {
      git(desk, 'fetch', 'origin');
      git(desk, 'merge', '--no-ff', `origin/${head}`);
      git(desk, 'push', 'origin', 'main');
      changePulls((all) =>
        Object.assign(all[number - 1], { state: 'merged', mergedAs: git(desk, 'rev-parse', 'HEAD') }),
      );
      return run('push');
    },
    push(edits) {
      commit(edits, 'main');
      return run('push');
    },
  };
}
