import type { Unrouted } from '../../src/http/core.js';
import type { Ask } from './history.js';

const ROUTES: Record<string, (ask: Ask) => [method: string, path: string, body?: unknown]> = {
  read: ({ name }) => ['GET', `/areas/${name}`],
  definition: ({ name }) => ['GET', `/areas/${name}/definition`],
  definitions: () => ['GET', '/definitions'],
  list: () => ['GET', '/areas'],
  history: () => ['GET', '/history'],
  areaHistory: ({ name }) => ['GET', `/areas/${name}/history`],
  create: ({ area }) => ['POST', '/areas', area],
  replace: ({ name, area }) => ['PUT', `/areas/${name}`, area],
  patch: ({ name, patch }) => ['PATCH', `/areas/${name}`, patch],
  remove: ({ name }) => ['DELETE', `/areas/${name}`],
  apply: ({ set, remove, manager, onDrift, prune }) => ['POST', '/apply', { set, remove, manager, onDrift, prune }],
  rollback: ({ name, revision }) => ['POST', name ? `/areas/${name}/rollback` : '/rollback', { revision }],
  revert: ({ revision }) => ['POST', '/revert', { revision }],
  rename: ({ name, to, keepAlias }) => ['POST', `/areas/${name}/rename`, { to, keepAlias }],
  flag: ({ name, flag }) => ['POST', `/areas/${name}/flags`, flag],
  erase: ({ text }) => ['POST', '/erase', { text }],
  reconcile: () => ['POST', '/reconcile'],
};

export function isRead(ask: Ask): boolean {
  return ROUTES[ask.kind](ask)[0] === 'GET';
}

export function requestFor(ask: Ask, message: string, key?: string): Unrouted {
  const [method, path, body] = ROUTES[ask.kind](ask);
  const {
    revision,
    minRevision,
    wait,
    upsert,
    dryRun,
    expectRevision,
    known,
    before,
    after,
    inherited,
    allowRemovals,
  } = ask;
  const params =
    method === 'GET'
      ? { revision, minRevision, wait, before, after, inherited }
      : { upsert, dryRun, expectRevision, message, allowRemovals };
  if (/history/i.test(ask.kind)) params.limit = ask.limit ?? 1000;
  const query = new URLSearchParams(Object.entries(params).filter(([, value]) => value !== undefined));
  const headers = {
    host: 'localhost',
    authorization: key && `Bearer ${key}`,
    [method === 'GET' ? 'if-none-match' : 'if-match']: known?.etag,
  };
  return {
    method,
    url: `http://localhost${path}?${query}`,
    query,
    params: {},
    headers: { get: (name) => headers[name] ?? null },
    arrayBuffer: async () => new TextEncoder().encode(JSON.stringify(body)).buffer,
  };
}
