import { expect, test } from 'vitest';
import { inProcess } from '../../support/api.js';

test('every protocol reads a renamed area at a revision from before its rename', async () => {
  const service = inProcess();
  await service.set(
    { area: 'cart', config: { n: 1 }, flags: { f: true } },
    { area: 'cart-prod', extend: 'cart', config: { m: 2 } },
  );
  expect((await service.read('/spring/basket/prod/1')).propertySources[0].source).toEqual({});
  await service.ok('POST', '/areas/cart/rename', { to: 'basket' });
  await service.ok('POST', '/areas/cart-prod/rename', { to: 'basket-prod' });
  await service.set({ area: 'basket' });
  expect((await service.read('/snapshots/basket@1')).status).toBe('ready');
  expect((await service.read('/kv?snapshot=basket@1&key=n')).items).toMatchObject([{ value: '1' }]);
  expect((await service.ok('POST', '/areas/basket/ofrep/v1/evaluate/flags/f?revision=1', {})).value).toBe(true);
  expect((await service.read('/spring/basket/prod/1')).propertySources[0].source).toMatchObject({ n: 1, m: 2 });
});
