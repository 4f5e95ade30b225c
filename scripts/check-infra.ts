/** Compiles and lints infra/ with the real Bicep compiler, and holds what it would deploy against the code. */
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isObject } from '../src/base/json.js';
import { messageOf } from '../src/base/problem.js';
import { readSettings } from '../src/host/settings.js';
import type { Grant } from '../src/http/access/grants.js';
import { findBicep, run } from './infra/bicep.js';
import { appSettings, type Deployment, expand, property, resources } from './infra/deployment.js';
import { judge, RULES } from './infra/rules.js';

const INFRA = 'infra';

/** The type keeps this list complete: a new field of a grant has to be added here, and so to the template. */
const GRANT_FIELDS = {
  name: 'ci',
  sha256: 'a'.repeat(64),
  oid: '33333333-3333-3333-3333-333333333333',
  role: 'Config.Read',
  read: ['*'],
  plan: ['*'],
  write: ['orders-*', 'café'],
  expires: '2030-01-31T00:00:00Z',
} satisfies Required<Omit<Grant, 'key'>>;
const { sha256, oid, role, ...rights } = GRANT_FIELDS;
const GRANTS = [{ sha256 }, { oid }, { role }].map((proof) => ({ ...rights, ...proof }));

const grantsParameter = (grants: object[]): string => `param grants = json('''${JSON.stringify(grants)}''')`;

const EVERY_OPTION = `${grantsParameter(GRANTS)}
param name = 'eighteen-character'
param entraAudiences = ['client-id', 'api://client-id']
param nodeVersion = '22'
param lockStorage = true
param instanceMemoryMB = 2048
param maximumInstances = 40
param alwaysReadyInstances = 1
param httpConcurrency = 500
param storageRedundancy = 'ZRS'
param retentionDays = 7
param dailyLogGB = '1.5'
param settings = { CONCENTRATE_MAX_STALE_MS: '5000', CONCENTRATE_CONTAINER: 'team-areas' }
param tags = { team: 'platform' }`;

function report(promise: string, faults: string[]): void {
  console.log([`${faults.length === 0 ? 'ok  ' : 'FAIL'}  ${promise}`, ...faults].join('\n        '));
  if (faults.length > 0) process.exitCode = 1;
}

function expectSame(promise: string, found: unknown, wanted: unknown): void {
  report(promise, isDeepStrictEqual(found, wanted) ? [] : [JSON.stringify(found)]);
}

function locksOf(deployment: Deployment): string[] {
  return resources(deployment, 'Microsoft.Authorization/locks').map(({ id, properties }) => {
    const scope = /Microsoft\.Storage\/(\w+)\/[^/]+\/providers\//.exec(String(id))?.[1];
    return `${isObject(properties) && properties.level} on ${scope}`;
  });
}

/** The service's own reading of the settings, less those that only Azure can fill in. */
function settingsOf(deployment: Deployment): ReturnType<typeof readSettings> {
  const known = Object.entries(appSettings(deployment)).filter(([, value]) => !/^(\[\w+\(|@Microsoft\.)/.test(value));
  return readSettings({ ...Object.fromEntries(known), CONCENTRATE_SETTINGS: undefined }, '.');
}

function refusal(bicep: string, parameters: string, reason: string): string[] {
  try {
    expand(bicep, INFRA, parameters);
    return ['it was accepted'];
  } catch (error) {
    return messageOf(error).includes(reason) ? [] : [messageOf(error)];
  }
}

async function checkInfra(): Promise<void> {
  const bicep = findBicep(join(process.cwd(), '.cache/bicep'));
  console.log(run(bicep, ['--version']).output);

  const lint = run(bicep, ['lint', '--pattern', `${INFRA}/**/*.bicep*`]);
  report('the templates and parameters have no warnings', lint.ok && lint.output === '' ? [] : [lint.output]);
  if (process.exitCode) return;

  const yours = expand(bicep, INFRA);
  const full = expand(bicep, INFRA, EVERY_OPTION);
  for (const rule of RULES) report(rule.promise, [...new Set([yours, full].flatMap((one) => judge(rule, one)))]);
  report(
    'the service accepts the settings and grants of main.bicepparam',
    await settingsOf(yours).then(
      () => [],
      (error: unknown) => [messageOf(error)],
    ),
  );

  const { grants, entra, maxStaleMs } = await settingsOf(full);
  const read = [grants, entra?.audiences, maxStaleMs];
  expectSame('grants, audiences and settings reach the service unchanged', read, [
    GRANTS,
    ['client-id', 'api://client-id'],
    5000,
  ]);

  const plain = expand(bicep, INFRA, '');
  const nodeOf = (one: Deployment): unknown =>
    property(one, 'Microsoft.Web/sites', 'properties.functionAppConfig.runtime.version');
  expectSame('Node is 24 unless nodeVersion says otherwise', [plain, full].map(nodeOf), ['24', '22']);
  expectSame('lockStorage puts a delete lock on the storage account', [plain, full].map(locksOf), [
    [],
    ['CanNotDelete on storageAccounts'],
  ]);
  report(
    'a key in the clear is refused',
    refusal(bicep, "param grants = [{ name: 'ci', key: 'k' }]", '"key" is not allowed'),
  );
  report('an Entra grant with no audience is refused', refusal(bicep, grantsParameter(GRANTS), 'needs entraAudiences'));
}

await checkInfra().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
