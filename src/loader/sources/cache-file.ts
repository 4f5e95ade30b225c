import { readFile } from 'node:fs/promises';
import { isObject, type JsonObject } from '../../base/json.js';
import { replaceFile } from '../../base/node/whole-file.js';
import { messageOf } from '../../base/problem.js';
import { ConcentrateError, isOutage } from '../../client/error.js';
import { isMissing } from './paths.js';

export interface Cached {
  config: JsonObject;
  revision: number | undefined;
  savedAt: string;
}

/** How long a start waits for the service when it could go on without it. */
export const START_TIMEOUT_MS = 5000;

/** The service's own 401, 403 or 404 is its verdict. A cache must not keep a revoked key or a removed area working. */
export function mayStartFromCache(error: unknown): boolean {
  if (!(error instanceof ConcentrateError)) return false;
  // `not_found` is about the route, as when an ingress rewrites the path, and says nothing of the area.
  const isVerdict = error.code.startsWith('invalid_') || [401, 403, 404].includes(error.status);
  return !isVerdict || error.code === 'not_found' || isOutage(error);
}

export function cacheWarning({ savedAt }: Cached, cause: unknown, refused = false): string {
  return `starting from the cache of ${savedAt}${refused ? ', as the newest config is refused' : ''}: ${messageOf(cause)}`;
}

/** The last good answer of the service, with its Key Vault references unresolved. Its faults are only warnings. */
export class CacheFile {
  readonly #path: string;
  readonly #origin: { host: string; area: string };
  readonly #warn: (message: string) => void;

  constructor(path: string, url: string | URL, area: string, warn: (message: string) => void) {
    this.#path = path;
    // A gateway may tell services apart by path. A port, on the other hand, often changes from one start to the next.
    const { hostname, pathname } = new URL(url);
    this.#origin = { host: hostname + pathname.replace(/\/+$/, ''), area };
    this.#warn = warn;
  }

  async read(): Promise<Cached | undefined> {
    let saved: unknown;
    try {
      saved = JSON.parse(await readFile(this.#path, 'utf8'));
    } catch (error) {
      if (isMissing(error)) return undefined;
      if (!(error instanceof SyntaxError)) return this.#ignore(messageOf(error));
    }
    if (!isObject(saved) || !isObject(saved.config)) return this.#ignore('it is damaged');
    // Starting on the settings of another environment would be worse than not starting.
    if (saved.host !== this.#origin.host || saved.area !== this.#origin.area) {
      return this.#ignore('it is from another service or area');
    }
    const revision = typeof saved.revision === 'number' ? saved.revision : undefined;
    return { config: saved.config, revision, savedAt: String(saved.savedAt) };
  }

  async write(config: JsonObject, revision: number | undefined): Promise<void> {
    const text = JSON.stringify({ ...this.#origin, savedAt: new Date().toISOString(), revision, config });
    await replaceFile(this.#path, text, 0o600).catch((error: unknown) => {
      this.#warn(`the cache file ${this.#path} could not be written: ${messageOf(error)}`);
    });
  }

  #ignore(reason: string): undefined {
    this.#warn(`the cache file ${this.#path} is not used: ${reason}.`);
  }
}
