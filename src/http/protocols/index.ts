/** The routes of other tools' protocols. */
import { type Operation, READ } from '../exchange.js';
import { getSpringConfig } from './spring/reads.js';

type Handle = Operation['handle'];

/** Keeps a protocol's code out of a cold read of any other route. Once it is loaded, it can answer at once. */
function onFirstUse(load: () => Promise<Handle>): Handle {
  let handle: Handle | undefined;
  const first: Handle = async (context) => {
    handle = await load();
    return handle(context);
  };
  return (context) => (handle ?? first)(context);
}

const APP_CONFIGURATION = {
  methods: READ,
  givesWay: true,
  advice: `App Configuration's protocol is served for reading only. Write with "concentrate apply", the console, or PATCH /areas/{name}.`,
} as const;

const OFREP: Omit<Operation, 'route'> = {
  methods: ['POST'],
  givesWay: true,
  onlyReads: true,
  errorFields: ({ fields, status, message }, { key }) => ({
    key: key || undefined,
    errorCode: fields.errorCode ?? (key && status === 404 ? 'FLAG_NOT_FOUND' : 'GENERAL'),
    errorDetails: message,
  }),
  handle: onFirstUse(async () => (await import('./ofrep/reads.js')).evaluateFlags),
};

/** By the names of their triggers. A key is the rest of the path, since not every client escapes its slashes. */
export const protocolOperations = {
  getSpringConfig,
  getKeyValues: {
    ...APP_CONFIGURATION,
    route: 'kv/{*key}',
    handle: onFirstUse(async () => (await import('./app-configuration/reads.js')).readKeyValues),
  },
  getSnapshot: {
    ...APP_CONFIGURATION,
    route: 'snapshots/{name}',
    handle: onFirstUse(async () => (await import('./app-configuration/reads.js')).readSnapshot),
  },
  getFeatureFlags: {
    ...APP_CONFIGURATION,
    route: 'ff',
    handle: onFirstUse(async () => (await import('./app-configuration/reads.js')).readFeatureFlags),
  },
  evaluateFlags: { ...OFREP, route: 'areas/{name}/ofrep/v1/evaluate/flags/{*key}' },
  evaluateFlagsAtRoot: { ...OFREP, route: 'ofrep/v1/evaluate/flags/{*key}' },
} satisfies Record<string, Operation>;
