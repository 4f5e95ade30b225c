/** The config that `run` starts a program with: from the service or a cache file, and with its secrets. */
import { resolve } from 'node:path';
import { isReference } from '../areas/secrets/key-vault-reference.js';
import { type JsonObject, jsonEqual } from '../base/json.js';
import { toPointer } from '../base/pointer.js';
import type { Answer } from '../client/client.js';
import { timedOut } from '../client/failure.js';
import { withDeadline } from '../client/timing.js';
import { azureCredential } from '../host/sign-in.js';
import { CacheFile, cacheWarning, mayStartFromCache, START_TIMEOUT_MS } from '../loader/sources/cache-file.js';
import { KeyVault } from '../loader/sources/key-vault.js';
import { copyOut, mapLeaves } from '../loader/values.js';
import type { Context } from './command.js';
import { connect, serviceUrl, warnIfStale } from './connect.js';
import * as flag from './flags.js';
import { nameLines } from './output/name-list.js';

export const CONFIG_FLAGS = {
  revision: flag.revision,
  keyVault: flag.toggle('--key-vault', 'pass secrets in place of Key Vault references, read with your Azure identity'),
  cacheFile: flag.text('--cache-file <path>', 'keep the config there, to start from while the service is down'),
};

/**
 * Calls `start` with the area's config, and only then writes the cache file. It starts on that file instead if the
 * service is down, or if the newest config fails before the program runs, as one with a missing secret does.
 */
export async function startWithConfig<T>(
  context: Context<typeof CONFIG_FLAGS>,
  name: string,
  start: (config: JsonObject) => Promise<T>,
): Promise<T> {
  const { io, flags, terminal } = context;
  const [client, url, { revision, cacheFile }] = [connect(context), serviceUrl(context), flags];
  if (cacheFile === '') throw new Error('--cache-file is empty. Give it a path, or leave it out.');
  const cache = cacheFile ? new CacheFile(resolve(io.cwd, cacheFile), url, name, terminal.warn) : undefined;
  const saved = await cache?.read();
  const cached = revision === undefined || saved?.revision === revision ? saved : undefined;
  const startOn = async (config: JsonObject): Promise<T> => start(await withSecrets(context, config));
  const ask = (signal?: AbortSignal): Promise<Answer<JsonObject>> =>
    terminal.progress('Reading...', client.get(name, { revision, signal }).answer());
  const ms = flags.timeout ? Math.ceil(flags.timeout * 1000) : START_TIMEOUT_MS;
  let answer: Answer<JsonObject>;
  try {
    answer = await (cached
      ? withDeadline(ms, undefined, () => timedOut({ base: url, writes: false }, ms), ask)
      : ask());
  } catch (error) {
    if (!cached || !mayStartFromCache(error)) throw error;
    terminal.warn(cacheWarning(cached, error));
    return startOn(cached.config);
  }
  const config = warnIfStale(context, answer);
  try {
    const started = await startOn(config);
    await cache?.write(config, revision ?? answer.revision);
    return started;
  } catch (refusal) {
    if (!cached || jsonEqual(cached.config, config)) throw refusal;
    const started = await startOn(cached.config).catch(() => Promise.reject(refusal));
    terminal.warn(cacheWarning(cached, refusal, true));
    return started;
  }
}

async function withSecrets(context: Context<typeof CONFIG_FLAGS>, config: JsonObject): Promise<JsonObject> {
  const { io, flags, terminal } = context;
  const places: string[] = [];
  mapLeaves(config, (leaf, path) => isReference(leaf) && places.push(toPointer(path)));
  if (places.length === 0) return config;
  if (!flags.keyVault) {
    const lead = 'warning: Without --key-vault, Key Vault references are passed as text:';
    terminal.notes(nameLines(lead, places, 'changed'));
    return config;
  }
  const vault = new KeyVault({ credential: await azureCredential(io.env) }, serviceUrl(context));
  const sealed = await terminal.progress('Reading secrets...', vault.resolve(config, new AbortController().signal));
  return copyOut(sealed, 'real') as JsonObject;
}
