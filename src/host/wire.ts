import { Core } from '../http/core.js';
import { coldBlobProvider } from '../providers/blob/cold.js';
import type { Provider } from '../providers/provider.js';
import { badSetting } from './bad-setting.js';
import { connectionString, EMULATOR } from './emulator.js';
import type { HostLimits } from './functions-limits.js';
import type { Env, Settings } from './settings.js';
import { azureCredential } from './sign-in.js';

/** Puts the service together. Each part is loaded only if the settings ask for it, since cold starts are paid for. */
export async function wire(settings: Settings, env: Env, loopback: boolean, limits: HostLimits = {}): Promise<Core> {
  const { mode, maxStaleMs, cacheMb, grants, entra } = settings;
  const auth = settings.auth && (await (await import('./user-modules.js')).loadAuth(settings.auth));
  const routes = settings.routes && (await (await import('./user-modules.js')).loadRoutes(settings.routes));
  const provider = await providerFor(settings, env);
  return new Core({ provider, mode, maxStaleMs, cacheMb, grants, entra, auth, routes, loopback, ...limits });
}

async function providerFor(settings: Settings, env: Env): Promise<Provider> {
  switch (settings.provider.value) {
    case 'blob':
      return blob(settings, env);
    case 'json-local':
      return jsonLocal(settings);
    case 'memory':
      return (await import('../providers/memory.js')).memoryProvider();
    default: {
      const { loadProvider, meansJsonLocal } = await import('./user-modules.js');
      if (meansJsonLocal(settings.provider)) return jsonLocal(settings);
      const custom = await loadProvider(settings.provider);
      return (await import('../providers/custom.js')).customProvider(custom);
    }
  }
}

async function jsonLocal(settings: Settings): Promise<Provider> {
  return (await import('../providers/file/json-local.js')).jsonLocalProvider(settings);
}

async function blob({ storage, container, createContainers, azuritePort }: Settings, env: Env): Promise<Provider> {
  const wanted = 'a connection string, or an https URL such as https://<account>.blob.core.windows.net';
  if (!storage) throw badSetting('CONCENTRATE_STORAGE', `must be set for the blob provider, to ${wanted}.`);
  const signsIn = /^https?:/i.test(storage.value) && !/[?&]sig=/.test(storage.value);
  if (signsIn && !(/^https:/i.test(storage.value) && URL.canParse(storage.value)))
    throw badSetting(storage.name, `must be ${wanted}.`);
  const credential = signsIn ? await azureCredential(env) : undefined;
  try {
    return await coldBlobProvider({
      storage: EMULATOR.test(storage.value) ? connectionString(azuritePort) : storage.value,
      container,
      createContainers,
      credential,
      // A managed identity's first token can take seconds, which start-up can use.
      signInEarly: Boolean(env.IDENTITY_ENDPOINT),
    });
  } catch {
    // The SDK's message may quote the account key.
    throw badSetting(storage.name, `must be ${wanted}.`);
  }
}
