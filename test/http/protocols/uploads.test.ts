import { expect, test } from 'vitest';
import { api } from '../../support/api.js';
import { startFunctionApp } from '../../support/processes.js';
import { newStorage } from '../../support/storage.js';
import { GRANTS } from './service.js';

test('a blob that is found under a label is read only with a grant for that spelling', async () => {
  const storage = newStorage();
  const grants = [...GRANTS, { name: 'narrow', key: 'narrow-key', read: ['orders', 'orders-test'] }];
  const { url } = await startFunctionApp({ ...storage.env, CONCENTRATE_KEYS: JSON.stringify(grants) });
  await api(url).as('admin-key').set({ area: 'orders' });
  await storage.upload('orders-Test.json', { config: { hidden: 1 } });
  const narrow = api(url, { authorization: 'HMAC-SHA256 Credential=orders:narrow-key' });
  expect((await narrow('GET', '/kv?label=Test')).status).toBe(403);
});
