import { type JsonObject, jsonEqual } from '../../base/json.js';
import { messageOf } from '../../base/problem.js';
import { createClient } from '../../client/client.js';
import type { AreaNames, Client, Conditional } from '../../client/client-types.js';
import { ConcentrateError, isOutage } from '../../client/error.js';
import { timedOut } from '../../client/failure.js';
import { retryAfterMs } from '../../client/retry.js';
import { backoffMs, pause, withDeadline } from '../../client/timing.js';
import type { CallOptions, ClientOptions } from '../../client/transport.js';
import { SHORTEST_LONG_POLL_MS } from '../../client/watch.js';
import { ConfigError } from '../config-error.js';
import { type Extras, withExtras } from '../extras.js';
import type { Lazy, SourceContext, SourceOptions } from '../source.js';
import { backgroundFetch } from './background-fetch.js';
import { type Cached, CacheFile, cacheWarning, mayStartFromCache, START_TIMEOUT_MS } from './cache-file.js';
import { KeyVault, type KeyVaultOptions } from './key-vault.js';
import { absolutePath } from './paths.js';

export interface RemoteOptions extends SourceOptions, Omit<ClientOptions, 'url' | 'key' | 'overloadWaitMs'> {
  url: Lazy<string | URL | undefined>;
  key?: Lazy<string | undefined>;
  area: Lazy<AreaNames | undefined>;
  /** How often to ask for a change. Default 30,000; 0 for never. */
  refreshMs?: number | undefined;
  /** Hold a request open, to hear of a change at once. */
  longPoll?: boolean | undefined;
  /** Keeps the last good config, to start from when the service is down or its newest config is refused. */
  cacheFile?: string | URL | undefined;
  /** Start empty if the service is down or has no such area, and keep asking. */
  optional?: boolean | undefined;
  /** How long a start waits for the service when it could go on without it. Default 5,000. */
  startTimeoutMs?: number | undefined;
  /** `false` leaves references as text. */
  keyVault?: KeyVaultOptions | false | undefined;
}

type Settled = RemoteOptions & ClientOptions & { area: string };

/** One config of the area, with the secrets that it refers to. */
interface Version {
  config: JsonObject;
  revision: number | undefined;
  vault: KeyVault | undefined;
}

const LONG_POLL_SECONDS = 50;

/** One load of `remote()`, and the refreshes that follow it. */
export class RemoteArea {
  readonly #options: Settled;
  readonly #context: SourceContext;
  readonly #client: Client;
  readonly #cache: CacheFile | undefined;
  /** What the app has, or will start on if nothing is offered. */
  #running: Version;
  /** The service's newest config, until the app has taken it. */
  #offered: Version | undefined;
  #etag: string | undefined;
  #failures = 0;
  /** Until then the app is waiting, so a request must keep the process alive. */
  #started = false;

  constructor(options: Settled, context: SourceContext) {
    const { url, area, cacheFile, keyVault, credential } = options;
    const background = backgroundFetch(options.fetch);
    this.#options = options;
    this.#context = context;
    this.#client = createClient({
      ...options,
      fetch: (target, init) => (this.#started ? background : (options.fetch ?? fetch))(target, init),
    });
    this.#cache = cacheFile ? new CacheFile(absolutePath(cacheFile, context.cwd), url, area, context.warn) : undefined;
    const vault = keyVault === false ? undefined : new KeyVault({ credential, fetch: options.fetch, ...keyVault }, url);
    this.#running = { config: {}, revision: undefined, vault };
  }

  async start(): Promise<JsonObject> {
    const cached = this.#context.reloading ? undefined : await this.#cache?.read();
    await (this.#context.reloading ? this.#askAgain() : this.#askOrFallBack(cached));
    this.#context.onAccepted(() => {
      this.#started = true;
      if (this.#options.refreshMs !== 0 || this.#options.longPoll) void this.#keepFresh();
    });
    const offered = this.#offered;
    if (!offered || !cached || jsonEqual(offered.config, cached.config)) return this.#values(offered ?? this.#running);
    const lastGood = (refusal: unknown): Promise<JsonObject> => {
      this.#context.onAccepted(() => this.#context.warn(cacheWarning(cached, refusal, true)));
      return this.#values(this.#version(cached));
    };
    // A reference that cannot be resolved is a refusal too.
    return this.#values(offered, { lastGood }).catch((refusal: unknown) =>
      lastGood(refusal).catch(() => Promise.reject(refusal)),
    );
  }

  /** A reload has values to keep, so it falls back on nothing. But an optional area may still be missing. */
  async #askAgain(): Promise<void> {
    try {
      await this.#ask({});
    } catch (error) {
      if (!(this.#options.optional && error instanceof ConcentrateError && error.code === 'area_not_found'))
        throw error;
    }
  }

  async #askOrFallBack(cached: Cached | undefined): Promise<void> {
    const { url, optional, startTimeoutMs = START_TIMEOUT_MS } = this.#options;
    if (!cached && !optional) return this.#ask({});
    const late = (): Error => timedOut({ base: String(url), writes: false }, startTimeoutMs);
    try {
      await withDeadline(startTimeoutMs, this.#context.signal, late, (signal) => this.#ask({ signal }));
    } catch (error) {
      const usable = mayStartFromCache(error);
      if (!usable && !(optional && error instanceof ConcentrateError && error.status === 404)) throw error;
      const fallback = usable ? cached : undefined;
      this.#context.warn(fallback ? cacheWarning(fallback, error) : `starting with no values: ${messageOf(error)}`);
      if (fallback) this.#running = this.#version(fallback);
      this.#failures = 1;
    }
  }

  async #ask(options: CallOptions & Pick<Conditional, 'waitSeconds'>): Promise<void> {
    const request = { signal: this.#context.signal, ...options, ifNoneMatch: this.#etag };
    const { value, etag, revision } = await this.#client.get(this.#options.area, request).answer();
    if (value === undefined) return;
    [this.#offered, this.#etag] = [this.#version({ config: value, revision }), etag];
  }

  #version({ config, revision }: Omit<Version, 'vault'>): Version {
    return { config, revision, vault: this.#running.vault?.fork() };
  }

  async #keepFresh(): Promise<void> {
    const { signal } = this.#context;
    let delay = this.#delay(0);
    for (;;) {
      await pause(delay, signal, { background: true });
      const started = Date.now();
      try {
        const changed = await this.#refresh();
        this.#failures = 0;
        delay = this.#delay(changed ? 0 : started + SHORTEST_LONG_POLL_MS - Date.now());
      } catch (error) {
        if (signal.aborted) return;
        this.#report(error);
        // Only an outage is likely to end before the next turn.
        this.#failures = isOutage(error) ? this.#failures + 1 : 0;
        const refused = error instanceof ConcentrateError;
        delay = Math.max(retryAfterMs(error), this.#delay(refused ? this.#interval : SHORTEST_LONG_POLL_MS));
      }
    }
  }

  /** The loop is its own retry, and its pauses do not keep the process alive as the client's would. */
  async #refresh(): Promise<boolean> {
    const [before, running] = [this.#etag, this.#running];
    try {
      await this.#ask({ retries: 0, waitSeconds: this.#options.longPoll ? LONG_POLL_SECONDS : undefined });
      if (this.#offered) await this.#offer(this.#offered);
    } finally {
      // Secrets are rotated whether or not the service answers, and the app takes what it says.
      if (running === this.#running && running.vault?.due && !this.#context.signal.aborted) {
        await this.#offer(running).catch((error: unknown) => this.#report(error));
      }
    }
    return this.#etag !== before;
  }

  async #offer(version: Version): Promise<void> {
    await this.#context.update(await this.#values(version));
  }

  async #values(version: Version, extras: Extras = {}): Promise<JsonObject> {
    const { config, revision, vault } = version;
    const values = (await vault?.resolve(config, this.#context.signal, this.#started ? 0 : undefined)) ?? config;
    return withExtras(values, { ...extras, revision, keep: () => this.#accepted(version) });
  }

  /** Only now is the cache written, so that a config that the app refused never becomes its fallback. */
  async #accepted(version: Version): Promise<void> {
    this.#running = version;
    if (version !== this.#offered) return;
    this.#offered = undefined;
    await this.#cache?.write(version.config, version.revision);
  }

  get #interval(): number {
    return this.#options.refreshMs || 30_000;
  }

  #delay(betweenLongPolls: number): number {
    if (this.#failures > 0) return backoffMs(this.#failures, 500, this.#interval);
    return this.#options.longPoll ? Math.max(0, betweenLongPolls) : this.#interval * (1 - Math.random() / 10);
  }

  #report(cause: unknown): void {
    if (this.#context.signal.aborted) return;
    const message = `The refresh of ${this.#options.area} failed: ${messageOf(cause)}`;
    const isOurs = cause instanceof ConcentrateError || cause instanceof ConfigError;
    this.#context.report(isOurs ? cause : new ConfigError('source_failed', message, { cause }));
  }
}
