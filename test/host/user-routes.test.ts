/** What a user's code does to what it is given stays with that request. */
import { describe, expect, it } from 'vitest';
import { listening } from '../client/wiring.js';
import { api, inProcess } from '../support/api.js';

function scribble(value) {
  if (typeof value !== 'object' || value === null) return;
  for (const child of Object.values(value)) scribble(child);
  if (Array.isArray(value)) value.push('scribbled');
  else value.scribbled = true;
}

const routes = [
  {
    route: 'default',
    handle({ query, params }) {
      const seen = { query: [...query], params: { ...params } };
      query.set('format', 'yaml');
      scribble(params);
      return { jsonBody: seen };
    },
  },
  {
    route: 'scribble/{area}',
    async handle({ params }, { resolve }) {
      const config = await resolve(params.area);
      const body = JSON.stringify(config);
      scribble(config);
      return { body };
    },
  },
  { route: 'wrong', handle: () => ({ body: { not: 'text' } }) },
];

describe.each([
  ['a listener', async (service) => api((await listening(service.listener)).url)],
  ['fetch', api],
])('through %s', (_, reach) => {
  const start = (options = {}) => reach(inProcess({ routes, ...options }).service);

  it("a default that a route sets on its query is that request's alone", async () => {
    const call = await start();
    await call.set({ area: 'a', config: { n: 1 } });
    for (const _ of [1, 2]) expect(await call.read('/default')).toEqual({ query: [], params: {} });
    expect(await call.read('/areas/a')).toEqual({ n: 1 });
  });

  it('so is one that an auth module sets', async () => {
    const auth = ({ query, headers }) => {
      if (headers.get('x-trial')) query.set('dryRun', 'true');
      return { name: 'anyone', write: ['*'] };
    };
    const call = await start({ auth });
    await call.ok('POST', '/areas', { area: 'tried' }, { 'x-trial': '1' });
    await call.ok('POST', '/areas', { area: 'made' });
    expect(await call.read('/areas')).toEqual(['made']);
  });

  it('a config that a route changes is served unchanged afterwards', async () => {
    const call = await start();
    const flags = { plain: true, some: { enabled: true, rollout: 10 } };
    await call.set({ area: 'a', expand: true, config: { db: { hosts: ['h'] }, copy: `\${db}` }, flags });
    const { text } = await call('GET', '/scribble/a');
    for (const path of ['/scribble/a', '/areas/a']) expect((await call('GET', path)).text).toBe(text);
  });

  it('a body that cannot be sent fails that request, and no other', async () => {
    const call = await start();
    expect((await call('GET', '/wrong')).body).toMatchObject({ code: 'internal_error' });
    expect(await call.read('/areas')).toEqual([]);
  });
});
