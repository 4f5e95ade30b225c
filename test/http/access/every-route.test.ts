import { describe, expect, it } from 'vitest';
import { ROUTES } from '../../../src/api/routes/index.js';
import { api } from '../../support/api.js';
import { startFunctionApp, startServe } from '../../support/processes.js';

const GRANTS = [
  { name: 'admin', write: ['*'] },
  { name: 'stranger', write: ['other'] },
  { name: 'reader', read: ['*'] },
  { name: 'planner', plan: ['*'] },
  { name: 'team', write: ['vault*'] },
].map((grant) => ({ ...grant, key: `${grant.name}-key` }));

/** For each right that a grant can lack, the callers who come nearest to having it. */
const LACKING = {
  read: ['stranger'],
  readSelected: ['stranger'],
  write: ['stranger', 'reader', 'planner'],
  writeSome: ['reader', 'planner'],
  writeAll: ['team', 'reader', 'planner'],
};

const PARAMS = { name: 'vault', revision: '1', profiles: 'prod', label: '1', key: 'hidden' };
const QUERIES = { searchAreas: '?q=hidden', getKeyValues: '?label=vault' };

/** Each route, with and without an optional last part, aimed at the area `vault`. */
const REQUESTS = Object.entries(ROUTES).flatMap(([id, { method, path, right, withLastPart }]) =>
  (withLastPart ? [path, path.replace(/\/[^/]+$/, '')] : [path]).map((template) => {
    const params = id === 'getSnapshot' ? { name: 'vault@1' } : PARAMS;
    const url = template.replace(/\{\*?(\w+)\??\}/g, (_, name) => params[name]) + (QUERIES[id] ?? '');
    const send = (call) => call(method, url, method === 'GET' ? undefined : {}, { 'concentrate-area': 'vault' });
    return { title: `${method} ${template}`, right, send };
  }),
);

it('leaves open only the routes that hold no config', () => {
  const open = REQUESTS.filter(({ right }) => right === 'none').map(({ title }) => title);
  expect(open).toEqual(['GET /health', 'GET /openapi.json', 'GET /console', 'GET /']);
});

describe.each([
  ['concentrate serve', startServe],
  ['the Function App', startFunctionApp],
])('%s', async (_, start) => {
  const { url } = await start({ CONCENTRATE_PROVIDER: 'memory', CONCENTRATE_KEYS: JSON.stringify(GRANTS) });
  const anonymous = api(url);
  const admin = anonymous.as('admin-key');
  await admin.set({ area: 'vault', config: { hidden: 1 }, flags: { hidden: true } }, { area: 'other' });

  it.each(REQUESTS)('$title refuses no key, and a key without the right $right', async ({ right, send }) => {
    for (const call of [anonymous, anonymous.as('wrong-key')]) {
      expect(right === 'none' ? [200, 302] : [401]).toContain((await send(call)).status);
    }
    if (right === 'none') return;
    if (right === 'grant') {
      const { status, text } = await send(anonymous.as('stranger-key'));
      expect([status, text]).toEqual([200, expect.not.stringMatching(/vault|"hidden"/)]);
      return;
    }
    for (const name of LACKING[right]) {
      expect((await send(anonymous.as(`${name}-key`))).body, name).toMatchObject({ code: 'forbidden' });
    }
    expect((await admin('GET', '/areas/vault')).headers['concentrate-revision']).toBe('1');
  });

  it('lets the same requests past the check with a key that has every right', async () => {
    for (const { title, send } of REQUESTS) expect([401, 403], title).not.toContain((await send(admin)).status);
  });
});
