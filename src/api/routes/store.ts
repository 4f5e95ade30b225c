import { WHEN, WRITE } from './parameters.js';
import type { RouteSpec } from './route.js';

/** Those of the store as a whole, and of the service. */
export const STORE_ROUTES = {
  listDefinitions: { method: 'GET', path: '/definitions', right: 'grant', parameters: ['prefix', ...WHEN] },
  getGraph: { method: 'GET', path: '/graph', right: 'grant', parameters: ['prefix', ...WHEN] },
  searchAreas: {
    method: 'GET',
    path: '/search',
    right: 'grant',
    parameters: ['q', 'matches', 'prefix', ...WHEN],
    givesWay: true,
  },
  applyChanges: {
    method: 'POST',
    path: '/apply',
    right: 'writeSome',
    parameters: WRITE,
    fields: ['set', 'remove', 'manager', 'onDrift', 'prune', 'prefix', 'expectPlan'],
  },
  reconcileStore: {
    method: 'POST',
    path: '/reconcile',
    right: 'writeAll',
    parameters: ['dryRun', 'message', 'messageHeader', 'allowRemovals'],
  },
  whoami: { method: 'GET', path: '/whoami', right: 'grant', parameters: [], givesWay: true },
  getHealth: { method: 'GET', path: '/health', right: 'none', parameters: [] },
  getOpenApi: { method: 'GET', path: '/openapi.json', right: 'none', parameters: [] },
  getConsole: { method: 'GET', path: '/console', right: 'none', parameters: ['ifNoneMatch'] },
  redirectToConsole: { method: 'GET', path: '/', right: 'none', parameters: [] },
} satisfies Record<string, RouteSpec>;
