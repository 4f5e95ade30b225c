/** The deploying workflow's conditions, over the files that it really hashes. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { packageFiles } from '../../scripts/package/files.js';
import { root, scratchFolder } from '../support/processes.js';

const read = (path) => readFileSync(join(root, path), 'utf8');
const workflow = parse(read('examples/github-actions/deploy.yml'));
const step = (name) => workflow.jobs.deploy.steps.find((one) => one.name === name);

/** A checkout after `npm run package`. */
const CHECKOUT = Object.fromEntries([
  ...Object.entries(await packageFiles()).map(([path, bytes]) => [`.cache/package/${path}`, bytes]),
  ...readdirSync(join(root, 'infra'), { recursive: true })
    .filter((path) => path.includes('.'))
    .map((path) => [`infra/${path.replaceAll('\\', '/')}`, read(`infra/${path}`)]),
  ['README.md', 'Ours'],
]);

/** The expressions that this workflow uses mean the same in JavaScript. */
function evaluate(expression, { event = 'push', files = CHECKOUT, deployed = '' } = {}) {
  const hashFiles = (...globs) => {
    const hashed = Object.keys(files).filter((path) =>
      globs.some((glob) => path.startsWith(glob.replace(/\*\*$/, ''))),
    );
    return hashed.reduce((hash, path) => hash.update(files[path]), createHash('sha256')).digest('hex');
  };
  const github = { event_name: event };
  const steps = { [step('Ask what is deployed').id]: { outputs: { fingerprint: deployed } } };
  return runInNewContext((expression ?? 'true').replace(/^\$\{\{|\}\}$/g, ''), { github, steps, hashFiles });
}

const deployed = evaluate(step('Deploy').env.FINGERPRINT);

it.each([
  ['README.md', false],
  ['.cache/package/dist/app/index.mjs', true],
  ['.cache/package/host.json', true],
  ['infra/modules/storage.bicep', true],
  ['infra/main.bicepparam', true],
  ['infra/grants.json', true],
])('a push that changes %s deploys: %s', (path, deploys) => {
  expect(Object.keys(CHECKOUT)).toContain(path);
  expect(evaluate(step('Deploy').if, { files: { ...CHECKOUT, [path]: 'changed' }, deployed })).toBe(deploys);
});

it('deploys what has not changed on the first run, and on a run by hand', () => {
  expect(evaluate(step('Deploy').if, { deployed: '' })).toBe(true);
  expect(evaluate(step('Deploy').if, { deployed, event: 'workflow_dispatch' })).toBe(true);
});

it('builds on the Node that the template deploys', () => {
  const version = Number(/^param nodeVersion .* = '(\d+)'$/m.exec(read('infra/main.bicep'))[1]);
  const steps = Object.values(workflow.jobs).flatMap((job) => job.steps);
  expect(steps.flatMap((one) => one.with?.['node-version'] ?? [])).toEqual([version]);
});

describe.skipIf(process.platform === 'win32' || !existsSync('/bin/bash'))('its scripts, in bash', () => {
  /** `az` keeps the resource group's one tag in a file, and whatever names `$FAILING` fails. */
  const TOOLS = `
    curl() { [ "$FAILING" != curl ]; }
    az() {
      case "$*" in
        "$FAILING"*) return 1 ;;
        'group update '*) echo "$6" > tag ;;
        'group show '*) read -r tag < tag; echo "\${tag#"$6="}" ;;
      esac
    }`;

  it.each([
    ['nothing', false],
    ['deployment group create', true],
    ['functionapp deployment', true],
    ['curl', true],
  ])('after a deployment in which %s fails, the next push deploys: %s', (failing, again) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'tag'), `tags.concentrateDeployed=${deployed}\n`);
    const env = { GROUP: 'any group', FINGERPRINT: deployed, FAILING: failing, GITHUB_OUTPUT: 'output', PATH: cwd };
    const run = (name) =>
      spawnSync('/bin/bash', ['--norc', '-eo', 'pipefail', '-c', `${TOOLS}\n${step(name).run}`], { cwd, env });
    expect([run('Deploy').status, run('Ask what is deployed').status]).toEqual([again ? 1 : 0, 0]);
    const [, found] = /^fingerprint=(.*)$/m.exec(readFileSync(join(cwd, 'output'), 'utf8'));
    expect(evaluate(step('Deploy').if, { deployed: found })).toBe(again);
  });
});
