import { describe, expect, test } from 'vitest';
import { unavailable } from '../../../src/providers/provider.js';
import { memoryProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';
import { conformanceTo } from './conformance.js';

const { operations, check } = conformanceTo(await inProcess().read('/openapi.json'));

const BASE = {
  area: 'base',
  template: true,
  description: 'What every app shares.',
  schema: { properties: { pool: { maximum: 50 } } },
  config: { pool: 5, debug: true },
};
const ORDERS = { area: 'orders', extend: 'base', unset: ['/debug'], config: { pool: 20, hosts: ['a'] } };
const FLAGGED = { area: 'flagged', flags: { dark: true, beta: { enabled: true, rollout: 10 } } };
const OFREP = 'POST /areas/flagged/ofrep/v1/evaluate/flags';
const as = (key) => ({ authorization: `Bearer ${key}` });

/** A store at revision 2, whose storage starts to throw `storage.fault` once that is set. */
async function newStore() {
  const provider = memoryProvider();
  const storage = { fault: undefined, areas: provider.areas };
  const failing =
    (method) =>
    (...args) =>
      storage.fault ? Promise.reject(storage.fault) : provider.journal[method](...args);
  const journal = { ...provider.journal, read: failing('read'), create: failing('create') };
  const grants = [
    { name: 'admin', key: 'admin', write: ['*'] },
    { name: 'owner', key: 'owner', write: ['base'] },
  ];
  const call = inProcess({ provider: { ...provider, journal }, grants, maxStaleMs: 0 });
  await call.as('admin').set(BASE);
  await call.as('admin').set(ORDERS, FLAGGED, { area: 'clash', config: { a: { b: 1 }, a__b: 2 } });
  return { call, storage };
}

type Exchange = [status: number, request: string, body?: unknown, headers?: Record<string, string>];

const EXCHANGES: Exchange[] = [
  [200, 'GET /areas?prefix=o&revision=2&minRevision=1'],
  [200, 'GET /areas/orders'],
  [200, 'GET /areas/orders,base?format=yaml&revision=2'],
  [200, 'GET /areas/orders?format=env&minRevision=2'],
  [200, 'GET /areas/orders?format=properties'],
  [200, 'GET /areas/orders?wait=0.5', undefined, { 'if-none-match': '"other"' }],
  [304, 'GET /areas/orders', undefined, { 'if-none-match': '*' }],
  [200, 'GET /areas/base/definition?revision=1'],
  [304, 'GET /areas/base/definition', undefined, { 'if-none-match': '*' }],
  [200, 'GET /areas/orders/explain'],
  [200, 'GET /areas/orders/history?limit=1&before=9'],
  [200, 'GET /areas/orders/history?inherited=true'],
  [200, 'GET /history/2'],
  [200, 'GET /search?q=o&limit=1'],
  [200, 'GET /whoami'],
  [200, 'GET /areas/orders?format=env-file'],
  [200, 'GET /areas/orders?format=configmap'],
  [200, 'GET /definitions'],
  [200, 'GET /graph'],
  [200, 'GET /history'],
  [200, 'GET /spring/orders/default'],
  [200, 'GET /spring/orders/a,b/2'],
  [200, 'GET /kv?api-version=2023-11-01&key=*&label=orders&minRevision=2'],
  [200, 'GET /kv?snapshot=orders@2&$select=key,value'],
  [304, 'GET /kv?label=orders', undefined, { 'if-none-match': '*' }],
  [200, 'GET /kv/hosts?label=orders'],
  [304, 'GET /kv/hosts?label=orders', undefined, { 'if-none-match': '*' }],
  [200, 'GET /ff'],
  [200, 'POST /ofrep/v1/evaluate/flags', {}, { 'concentrate-area': 'flagged' }],
  [200, 'POST /ofrep/v1/evaluate/flags/beta', { context: { targetingKey: 'a' } }, { 'concentrate-area': 'flagged' }],
  [200, 'GET /snapshots/orders@2'],
  [200, `${OFREP}/beta?revision=2`, { context: { targetingKey: 'ada', groups: ['staff'], plan: 'free' } }],
  [200, `${OFREP}?minRevision=2`, { context: {} }],
  [304, OFREP, {}, { 'if-none-match': '*' }],
  [200, 'GET /health'],
  [200, 'GET /openapi.json'],
  [200, 'GET /console'],
  [304, 'GET /console', undefined, { 'if-none-match': '*' }],
  [302, 'GET /'],

  [200, 'POST /areas?message=hello&expectRevision=2', { area: 'new', extend: ['orders', 'base'] }],
  [200, 'POST /areas?report=true', 'area: new', { 'content-type': 'application/yaml' }],
  [200, 'PUT /areas/new?upsert=true&dryRun=true', { config: { a: 1 } }],
  [200, 'PUT /areas/orders', ORDERS, { 'if-match': '*' }],
  [200, 'PATCH /areas/orders', { hosts: null }, { 'content-type': 'application/merge-patch+json' }],
  [200, 'DELETE /areas/orders'],
  [200, 'POST /areas/orders/rollback', { revision: 1, message: 'undo' }],
  [200, 'POST /rollback?dryRun=true', { revision: 0, expectRevision: 2 }],
  [200, 'POST /apply', { set: [{ ...ORDERS, config: { pool: 1, added: null } }], remove: ['clash'] }],
  [200, 'POST /apply', { set: [{ ...BASE, config: { more: 1 } }] }, as('owner')],
  [200, 'POST /revert', { revision: 2 }],
  [200, 'POST /areas/orders/flags?dryRun=true', { id: 'beta', rollout: 5 }],
  [200, 'POST /areas/orders/rename', { to: 'shop', keepAlias: true }],
  [200, 'POST /reconcile'],
  [200, 'POST /erase', { text: 'long enough' }],

  [404, 'GET /areas/-bad'],
  [400, 'GET /areas/orders?format=xml'],
  [400, 'GET /areas?minRevision=99'],
  [400, 'POST /areas', ORDERS],
  [400, 'POST /areas', '{"area": '],
  [401, 'GET /graph', undefined, as('wrong')],
  [403, 'GET /areas/orders', undefined, as('owner')],
  [403, 'POST /reconcile', undefined, as('owner')],
  [400, 'GET /kv?label=orders&tags=a%3Db'],
  [404, 'GET /kv/missing?label=orders'],
  [404, 'GET /snapshots/orders@1'],
  [400, `${OFREP}/dark`, '{'],
  [401, OFREP, {}, as('wrong')],
  [404, `${OFREP}/missing`, {}],
  [404, 'GET /areas/missing'],
  [404, 'GET /areas?revision=99'],
  [404, 'GET /spring/orders/default/develop'],
  [404, 'POST /apply', { remove: ['missing'] }],
  [409, 'DELETE /areas/base'],
  [412, 'PATCH /areas/orders', { pool: 1 }, { 'if-match': '"other"' }],
  [412, 'POST /apply', { expectRevision: 1 }],
  [413, 'PATCH /areas/orders', { text: 'x'.repeat(2 ** 20) }],
  [422, 'PUT /areas/base', { extend: 'orders' }],
  [422, 'PUT /areas/orders', { extend: 'missing' }],
  [422, 'PATCH /areas/orders', { pool: 51 }],
  [422, 'GET /areas/clash?format=env'],
];

async function exchange(call, [status, line, body, headers]: Exchange) {
  const [method, url] = line.split(' ');
  const response = await call(method, url, body, { ...as('admin'), ...headers });
  expect(response.status, response.text).toBe(status);
  const request = { method, url, body, headers };
  const { operation, faults } = check(request, response);
  expect(faults).toEqual([]);
  return { request, response, operation };
}

describe('a real answer is as described', () => {
  test.each(EXCHANGES)('%i for %s', async (...one) => {
    await exchange((await newStore()).call, one);
  });

  test('in an outage, and when the service fails', async () => {
    const { call, storage } = await newStore();
    await exchange(call, [200, 'GET /areas/orders']);
    storage.fault = unavailable('it is down.');
    const { response } = await exchange(call, [200, 'GET /areas/orders']);
    expect(response.headers).toHaveProperty('concentrate-stale');
    expect((await exchange(call, [200, 'GET /health'])).response.body).toEqual({ status: 'stale' });
    await exchange(call, [200, `${OFREP}/dark`, {}]);
    await exchange(call, [503, OFREP.replace('flagged', 'missing'), {}]);
    await exchange(call, [503, 'GET /areas/missing']);
    await exchange(call, [503, 'DELETE /areas/orders']);
    storage.fault = new Error('a bug');
    await exchange(call, [500, 'DELETE /areas/orders']);
  });

  test('for a reconcile that rejects a blob', async () => {
    const { call, storage } = await newStore();
    await storage.areas.write([{ name: 'broken', content: { bytes: Buffer.from('{') } }], 0);
    expect((await exchange(call, [200, 'POST /reconcile'])).response.body.rejected).toHaveLength(1);
  });

  test('for a success of every operation, HEAD included', async () => {
    const succeeded = new Set();
    for (const [status, line, ...rest] of EXCHANGES.filter(([status]) => status < 400)) {
      for (const request of new Set([line, line.replace('GET', 'HEAD')])) {
        succeeded.add((await exchange((await newStore()).call, [status, request, ...rest])).operation);
      }
    }
    expect(succeeded).toEqual(new Set(operations.map(({ operationId }) => operationId)));
  });
});

test.each([
  ['status', { status: 418 }, '418 is not described'],
  ['field', { text: '{"status": "ok", "uptime": 1}' }, 'additional properties'],
  ['value', { text: '{"status": "fine"}' }, 'allowed values'],
  ['set of headers', { headers: { 'content-type': 'application/json' } }, 'concentrate-revision is missing'],
])('an answer with another %s is noticed', async (_, change, fault) => {
  const { request, response } = await exchange(inProcess(), [200, 'GET /health']);
  expect(check(request, { ...response, ...change }).faults).toEqual([expect.stringContaining(fault)]);
});
