import { WHEN, WRITE } from './parameters.js';
import type { RouteSpec } from './route.js';

export const AREA_ROUTES = {
  getArea: {
    method: 'GET',
    path: '/areas/{name}',
    right: 'read',
    parameters: ['names', 'format', ...WHEN, 'wait', 'ifNoneMatch'],
  },
  listAreas: { method: 'GET', path: '/areas', right: 'grant', parameters: ['prefix', ...WHEN] },
  createArea: { method: 'POST', path: '/areas', right: 'writeSome', parameters: [...WRITE, 'report'] },
  replaceArea: {
    method: 'PUT',
    path: '/areas/{name}',
    right: 'write',
    parameters: ['name', 'upsert', ...WRITE, 'report', 'ifMatch', 'ifAbsent'],
  },
  patchArea: {
    method: 'PATCH',
    path: '/areas/{name}',
    right: 'write',
    parameters: ['name', ...WRITE, 'report', 'ifMatch'],
  },
  removeArea: { method: 'DELETE', path: '/areas/{name}', right: 'write', parameters: ['name', ...WRITE, 'ifMatch'] },
  getDefinition: {
    method: 'GET',
    path: '/areas/{name}/definition',
    right: 'read',
    parameters: ['name', ...WHEN, 'ifNoneMatch'],
  },
  explainArea: { method: 'GET', path: '/areas/{name}/explain', right: 'read', parameters: ['names', ...WHEN] },
  renameArea: {
    method: 'POST',
    path: '/areas/{name}/rename',
    right: 'write',
    parameters: ['name', ...WRITE, 'ifMatch'],
    fields: ['to', 'keepAlias'],
    givesWay: true,
  },
  // The id is in the body, since a path cannot carry every id through the Functions host.
  setFlag: {
    method: 'POST',
    path: '/areas/{name}/flags',
    right: 'write',
    parameters: ['name', ...WRITE, 'ifMatch'],
    fields: ['id', 'enabled', 'rollout', 'fields'],
    givesWay: true,
  },
} satisfies Record<string, RouteSpec>;
