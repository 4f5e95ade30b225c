import { type ParameterId, WHEN } from './parameters.js';
import type { RouteSpec } from './route.js';

const APP_CONFIGURATION = {
  method: 'GET',
  right: 'readSelected',
  givesWay: true,
  advice: `App Configuration's protocol is served for reading only. Write with "concentrate apply", the console, or PATCH /areas/{name}.`,
} as const;
const USUAL: ParameterId[] = ['apiVersion', 'select', 'minRevision'];
const SYNCED: ParameterId[] = [...USUAL, 'syncToken', 'ifNoneMatch'];

function ofrep(base: string, area: ParameterId, right: RouteSpec['right']): RouteSpec {
  return {
    method: 'POST',
    path: `${base}/ofrep/v1/evaluate/flags/{*key}`,
    right,
    parameters: [area, ...WHEN, 'ifNoneMatch'],
    withLastPart: [area, 'flagId', ...WHEN],
    givesWay: true,
    onlyReads: true,
    errors: 'ofrep',
  };
}

/** Those of other tools. A key is the rest of the path, since not every client escapes its slashes. */
export const PROTOCOL_ROUTES = {
  getSpringConfig: {
    method: 'GET',
    path: '/spring/{name}/{profiles}/{label?}',
    right: 'readSelected',
    parameters: ['apps', 'profiles', 'minRevision'],
    withLastPart: ['apps', 'profiles', 'label', 'minRevision'],
  },
  getKeyValues: {
    ...APP_CONFIGURATION,
    path: '/kv/{*key}',
    parameters: ['keyFilter', 'itemLabel', 'snapshot', ...SYNCED],
    withLastPart: ['itemKey', 'exactKey', 'itemLabel', ...SYNCED],
  },
  getSnapshot: { ...APP_CONFIGURATION, path: '/snapshots/{name}', parameters: ['snapshotName', ...USUAL] },
  getFeatureFlags: { ...APP_CONFIGURATION, path: '/ff', right: 'grant', parameters: SYNCED },
  evaluateFlags: ofrep('/areas/{name}', 'name', 'read'),
  evaluateFlagsAtRoot: ofrep('', 'areaHeader', 'readSelected'),
} satisfies Record<string, RouteSpec>;
