/** What the app settings must say for the service to be safe on the real Functions host. */
import { LIMITS, MIB } from '../../src/base/limits.js';
import { functionsLimits, HOST_BODY_SETTING } from '../../src/host/functions-limits.js';
import { appSettings, property, type Rule } from './deployment.js';

/** Measured on the real host: 230 MB idle, and up to 744 MB with a body of 30 MiB. */
const IDLE_MB = 230;
const MB_PER_BODY_MIB = (744 - IDLE_MB) / 30;

export const HOST_RULES: Rule[] = [
  {
    promise: "the largest body fits an instance's memory, and the service's own limit is under the host's",
    faults(deployment) {
      const settings = appSettings(deployment);
      const path = 'properties.functionAppConfig.scaleAndConcurrency.instanceMemoryMB';
      const memoryMB = Number(property(deployment, 'Microsoft.Web/sites', path));
      const hostMiB = Number(settings[HOST_BODY_SETTING]) / MIB;
      const ownMiB = (functionsLimits(settings).bodyLimit?.bytes ?? LIMITS.applyBytes) / MIB;
      if (!(IDLE_MB + hostMiB * MB_PER_BODY_MIB < memoryMB)) return [`${hostMiB} MiB is too much for ${memoryMB} MB`];
      return ownMiB < hostMiB ? [] : [`the service takes ${ownMiB} MiB, and the host ${hostMiB}`];
    },
    breakages: [
      [HOST_BODY_SETTING, 'UNREAD'],
      [`"${HOST_BODY_SETTING}","value":"`, `"${HOST_BODY_SETTING}","value":"1`],
    ],
  },
  {
    promise: 'the service makes no container',
    faults(deployment) {
      const value = appSettings(deployment).CONCENTRATE_CREATE_CONTAINERS;
      return value === 'false' ? [] : [`CONCENTRATE_CREATE_CONTAINERS is ${value}`];
    },
    breakages: [['"CONCENTRATE_CREATE_CONTAINERS","value":"false"', '"CONCENTRATE_CREATE_CONTAINERS","value":"true"']],
  },
  {
    promise: 'the host is given its storage by URL, which works in every cloud',
    faults(deployment) {
      const settings = appSettings(deployment);
      const missing = ['blob', 'queue', 'table'].filter(
        (kind) => !settings[`AzureWebJobsStorage__${kind}ServiceUri`]?.includes(`.${kind}.`),
      );
      return [
        ...missing.map((kind) => `it has no URL for the ${kind} service`),
        ...('AzureWebJobsStorage__accountName' in settings ? ['an account name means the public cloud'] : []),
      ];
    },
    breakages: [
      ['__queueServiceUri', '__queue'],
      ['__credential', '__accountName'],
    ],
  },
];
