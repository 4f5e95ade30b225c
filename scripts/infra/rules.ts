import { isObject, type Json, jsonEqual } from '../../src/base/json.js';
import { messageOf } from '../../src/base/problem.js';
import { VARIABLES } from '../../src/host/settings.js';
import { DEFAULT_CONTAINER, journalContainer } from '../../src/providers/containers.js';
import { appSettings, type Deployment, property, type Rule, resources } from './deployment.js';
import { HOST_RULES } from './host-rules.js';

const ACCOUNT = 'Microsoft.Storage/storageAccounts';
const BLOBS = `${ACCOUNT}/blobServices`;
const SITE = 'Microsoft.Web/sites';
const ROLES = {
  'Storage Blob Data Owner': 'b7e6dc6d-f1e8-4753-8033-0f276bb0955b',
  'Storage Table Data Contributor': '0a9a7e1f-b9d0-4cc4-a60d-0319b160aaa3',
  'Monitoring Metrics Publisher': '3913510d-42f4-4e42-8a64-420c390055eb',
};
const NOT_ON_FLEX = {
  settings:
    /^(FUNCTIONS_(WORKER_RUNTIME|EXTENSION_VERSION)|WEBSITE_(RUN_FROM_PACKAGE|CONTENT|NODE_DEFAULT_VERSION)|SCM_DO_BUILD_DURING_DEPLOYMENT|ENABLE_ORYX_BUILD)/i,
  siteConfig: ['linuxFxVersion', 'alwaysOn', 'ftpsState', 'functionAppScaleLimit', 'use32BitWorkerProcess'],
};

export const RULES: Rule[] = [
  ...HOST_RULES,
  {
    promise: 'every CONCENTRATE_* setting is one that the code reads',
    faults: (deployment) =>
      Object.keys(appSettings(deployment))
        .filter((name) => /^CONCENTRATE_/i.test(name) && !Object.hasOwn(VARIABLES, name))
        .map((name) => `nothing reads ${name}`),
    breakages: [['CONCENTRATE_STORAGE', 'CONCENTRATE_STORE']],
  },
  {
    promise: 'the containers are those that the code and the platform use',
    faults(deployment) {
      const areas = appSettings(deployment).CONCENTRATE_CONTAINER ?? DEFAULT_CONTAINER;
      const packageUrl = property(deployment, SITE, 'properties.functionAppConfig.deployment.storage.value');
      const used = [areas, journalContainer(areas), /([a-z0-9-]+)\W*$/.exec(String(packageUrl))?.[1]];
      const made = resources(deployment, `${BLOBS}/containers`).map(({ name }) => String(name).split('/').at(-1));
      return [
        ...used.filter((name) => !made.includes(name)).map((name) => `${name} is used but not made`),
        ...made.filter((name) => !used.includes(name)).map((name) => `${name} is made but not used`),
      ];
    },
    breakages: [
      ['/default/', '/default/old-'],
      ['-journal"', '-log"'],
      ['/default/app-package"', '/default/package"'],
    ],
  },
  {
    promise: 'nothing that Flex Consumption forbids is set',
    faults(deployment) {
      const siteConfig = property(deployment, SITE, 'properties.siteConfig');
      return [
        ...Object.keys(appSettings(deployment)).filter((name) => NOT_ON_FLEX.settings.test(name)),
        ...NOT_ON_FLEX.siteConfig.filter((name) => isObject(siteConfig) && name in siteConfig),
        ...resources(deployment, `${SITE}/slots`).map(({ name }) => `the slot ${name}`),
      ].map((name) => `${name} is not supported`);
    },
    breakages: [
      ['"NODE_ENV"', '"FUNCTIONS_WORKER_RUNTIME"'],
      ['"NODE_ENV"', '"WEBSITE_CONTENTSHARE"'],
      ['"siteConfig":{', '"siteConfig":{"alwaysOn":false,'],
      [`"${SITE}/basicPublishingCredentialsPolicies"`, `"${SITE}/slots"`],
    ],
  },
  {
    promise: 'the identity has three roles and no more',
    faults(deployment) {
      const given = resources(deployment, 'Microsoft.Authorization/roleAssignments').map(({ properties }) =>
        isObject(properties) ? String(properties.roleDefinitionId).slice(-36) : '',
      );
      const right = jsonEqual(given.toSorted(), Object.values(ROLES).toSorted());
      return right ? [] : [`it has ${given.join(', ')}, and needs ${Object.keys(ROLES).join(', ')}`];
    },
    breakages: [[ROLES['Storage Blob Data Owner'], '8e3af657-a8ff-443c-a75c-2fe8c4bcb635']],
  },
  {
    promise: "the host may write its diagnostic events to the account's tables",
    faults(deployment) {
      const role = ROLES['Storage Table Data Contributor'];
      const isGiven = resources(deployment, 'Microsoft.Authorization/roleAssignments').some(
        ({ id, properties }) => String(id).includes(`/${ACCOUNT}/`) && JSON.stringify(properties).includes(role),
      );
      return isGiven ? [] : ['the identity is no Storage Table Data Contributor on the account'];
    },
    breakages: [
      [ROLES['Storage Table Data Contributor'], '76199698-9eea-4c19-bc75-cec21354c6b6'],
      [`/${ACCOUNT}/`, `/${SITE}/`],
    ],
  },
  {
    promise: 'no setting or output holds an account key, and no output holds a grant',
    faults: (deployment) => [
      ...(/listKeys\(|AccountKey=/i.test(JSON.stringify(deployment)) ? ['an account key is used'] : []),
      ...(/sha256|ConnectionString/i.test(JSON.stringify(deployment.outputs)) ? ['an output tells too much'] : []),
    ],
    breakages: [
      ['"managedidentity"', `"[listKeys('account', '2024-01-01').keys[0].value]"`],
      ['.defaultHostName', '.ConnectionString'],
    ],
  },
  fixed('shared keys are off', ACCOUNT, 'properties.allowSharedKeyAccess', false, true),
  fixed('public blob access is off', ACCOUNT, 'properties.allowBlobPublicAccess', false, true),
  fixed('storage needs TLS 1.2', ACCOUNT, 'properties.minimumTlsVersion', 'TLS1_2', 'TLS1_0'),
  fixed('blobs are versioned', BLOBS, 'properties.isVersioningEnabled', true, false),
  fixed('deleted blobs can be restored', BLOBS, 'properties.deleteRetentionPolicy.enabled', true, false),
  fixed('the app answers HTTPS only', SITE, 'properties.httpsOnly', true, false),
];

function fixed(promise: string, type: string, path: string, right: Json, wrong: Json): Rule {
  const key = JSON.stringify(path.split('.').at(-1));
  return {
    promise,
    faults(deployment) {
      const value = property(deployment, type, path);
      return value === right ? [] : [`${path} is ${JSON.stringify(value)}`];
    },
    breakages: [[`${key}:${JSON.stringify(right)}`, `${key}:${JSON.stringify(wrong)}`]],
  };
}

/** The rule's faults in this deployment; or, if it has none, the breakages that the rule fails to notice. */
export function judge(rule: Rule, deployment: Deployment): string[] {
  try {
    const faults = rule.faults(deployment);
    if (faults.length > 0) return faults;
    const text = JSON.stringify(deployment);
    return rule.breakages
      .filter(([find, replace]) => rule.faults(JSON.parse(text.replaceAll(find, replace))).length === 0)
      .map(([find, replace]) => `this check still passes when ${find} becomes ${replace}`);
  } catch (error) {
    return [messageOf(error)];
  }
}
