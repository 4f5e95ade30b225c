import { api } from '../../support/api.js';
import { atFileEnd } from '../../support/file-end.js';
import { startFunctionApp, startServe } from '../../support/processes.js';
import { newStorage, storageProxy } from '../../support/storage.js';

/**
 * Three processes on one new store: the built Function App, and two of `concentrate serve`. Each instance is an
 * `api` with its `process`, and the `proxy` through which it reaches Azurite.
 */
export async function startCluster(maxStaleMs) {
  const storage = newStorage();
  const start = async (host = startServe) => {
    const proxy = await storageProxy();
    atFileEnd(proxy.close);
    const env = { ...storage.env, CONCENTRATE_STORAGE: proxy.storage, CONCENTRATE_MAX_STALE_MS: String(maxStaleMs) };
    const process = await host(env);
    return Object.assign(api(process.url), { process, proxy });
  };
  return { storage, start, instances: await Promise.all([start(startFunctionApp), start(), start()]) };
}

export function times(count, make) {
  return Promise.all(Array.from({ length: count }, (_, n) => make(n)));
}

export function revisionOf({ headers }) {
  return Number(headers['concentrate-revision']);
}

/** A response, with the milliseconds that it took. */
export async function timed(send) {
  const started = performance.now();
  return { ...(await send()), ms: performance.now() - started };
}
