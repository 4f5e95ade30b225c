import { expect, it } from 'vitest';
import { blobProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';
import { newStorage } from '../../support/storage.js';
import { providerSuite } from '../suite.js';

providerSuite(() => {
  const storage = newStorage();
  return {
    connect: () => blobProvider(storage),
    stored: (name) => storage.download(`${name}.json`).then(JSON.parse, () => undefined),
    edit: (name, area) => storage.upload(`${name}.json`, area),
  };
});

it('reports a wrong account key as an outage, and does not show the key', async () => {
  const { storage, container } = newStorage();
  const wrong = storage.replace(/AccountKey=[^;]+/, 'AccountKey=c2VjcmV0LXdyb25n');
  const service = inProcess({ provider: blobProvider({ storage: wrong, container }) });
  const { body, text } = await service('GET', '/areas/a');
  expect(body).toMatchObject({ status: 503, detail: expect.stringContaining('Check CONCENTRATE_STORAGE') });
  expect(text + service.logs).not.toContain('c2VjcmV0');
});
