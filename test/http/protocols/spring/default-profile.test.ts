import { expect, it } from 'vitest';
import { unavailable } from '../../../../src/providers/provider.js';
import { memoryProvider } from '../../../../src/server.js';
import { inProcess } from '../../../support/api.js';

async function withGrant(read) {
  const provider = memoryProvider();
  const grants = [
    { name: 'admin', key: 'admin', write: ['*'] },
    { name: 'app', key: 'app', read },
  ];
  const service = inProcess({ provider, grants, maxStaleMs: 0 });
  await service.as('admin').set({ area: 'shop', config: { a: 1 } }, { area: 'shop-prod', config: { b: 2 } });
  const source = async (path) => (await service.as('app').read(path)).propertySources[0].source;
  return { provider, service, source };
}

it.each([['shop-prod'], ['shop-*'], ['*-prod']])(
  "answers Spring Boot's first request for a grant on %s",
  async (read) => {
    const { provider, source } = await withGrant([read]);
    expect([await source('/spring/shop/default'), await source('/spring/shop/prod')]).toEqual([{}, { b: 2 }]);
    provider.journal.read = () => Promise.reject(unavailable('down.'));
    expect([await source('/spring/shop/default'), await source('/spring/shop/prod')]).toEqual([{}, { b: 2 }]);
  },
);

it('still refuses another app, and a profile that the grant does not cover', async () => {
  const { service } = await withGrant(['shop-prod']);
  for (const path of ['/spring/bank/default', '/spring/sho/default', '/spring/shop/dev']) {
    expect((await service.as('app')('GET', path)).status).toBe(403);
  }
});

it('logs the areas that it left out once, and not at every poll', async () => {
  const { service, source } = await withGrant(['shop-prod']);
  for (const profile of ['default', 'prod', 'default', 'prod']) await source(`/spring/shop/${profile}`);
  expect(service.logs.filter((line) => line.includes('/spring'))).toEqual([
    'warn /spring left out shop, which app may not read.',
  ]);
});
