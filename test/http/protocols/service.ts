import { expect } from 'vitest';
import { api } from '../../support/api.js';
import { atFileEnd } from '../../support/file-end.js';
import { startFunctionApp } from '../../support/processes.js';
import { newStorage, storageProxy } from '../../support/storage.js';

export const KEY = 'the-key-of-every-app';

export const GRANTS = [
  { name: 'admin', key: 'admin-key', write: ['*'] },
  { name: 'apps', key: KEY, read: ['*'] },
];

export const USERS = Array.from({ length: 2000 }, (_, n) => `user-${n}`);

/** The built Function App on Azurite, behind a proxy that can take storage away. */
export async function startService() {
  const proxy = await storageProxy();
  atFileEnd(proxy.close);
  const env = {
    ...newStorage().env,
    CONCENTRATE_STORAGE: proxy.storage,
    CONCENTRATE_KEYS: JSON.stringify(GRANTS),
    CONCENTRATE_MAX_STALE_MS: '500',
  };
  let app = await startFunctionApp(env);
  const { url } = app;
  const admin = api(url).as('admin-key');
  const health = async () => (await admin('GET', '/health')).body.status;
  return {
    url,
    admin,
    output: () => app.output(),
    connectionString: (name?: string) => `Endpoint=${url};Id=${name ? `${name}:` : ''}${KEY};Secret=AA==`,

    /** Calls `meanwhile` while storage is down for a warm instance, while there is none, and for a new one. */
    async outage(meanwhile) {
      proxy.fault = () => 'refuse';
      try {
        await expect.poll(health, { timeout: 15_000 }).toBe('stale');
        await meanwhile();
        await app.stop();
        await meanwhile();
        app = await startFunctionApp({ ...env, PORT: new URL(url).port });
        await meanwhile();
      } finally {
        proxy.fault = () => undefined;
      }
      await expect.poll(health, { timeout: 15_000 }).toBe('ok');
    },
  };
}
