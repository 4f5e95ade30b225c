import { type ParameterId, WRITE } from './parameters.js';
import type { RouteSpec } from './route.js';

const PAGE: ParameterId[] = ['limit', 'before', 'after', 'minRevision'];

export const HISTORY_ROUTES = {
  getAreaHistory: {
    method: 'GET',
    path: '/areas/{name}/history',
    right: 'read',
    parameters: ['name', 'inherited', ...PAGE],
  },
  getHistory: { method: 'GET', path: '/history', right: 'grant', parameters: PAGE },
  getRevision: {
    method: 'GET',
    path: '/history/{revision}',
    right: 'grant',
    parameters: ['revisionNumber'],
    givesWay: true,
  },
  rollbackArea: {
    method: 'POST',
    path: '/areas/{name}/rollback',
    right: 'write',
    parameters: ['name', ...WRITE, 'ifMatch'],
    fields: ['revision'],
  },
  // A lesser right would let a refusal tell which areas have changed.
  rollbackStore: { method: 'POST', path: '/rollback', right: 'writeAll', parameters: WRITE, fields: ['revision'] },
  revertRevision: {
    method: 'POST',
    path: '/revert',
    right: 'writeSome',
    parameters: WRITE,
    fields: ['revision'],
    givesWay: true,
  },
  eraseText: {
    method: 'POST',
    path: '/erase',
    right: 'writeAll',
    parameters: WRITE,
    fields: ['text', 'from'],
    givesWay: true,
  },
} satisfies Record<string, RouteSpec>;
