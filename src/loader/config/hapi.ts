import type { SourceEntry } from '../source.js';
import type { Config } from './config-types.js';
import { loadConfig, type StandardOptions } from './load-config.js';

/** The part of a Hapi server that the plugin uses. */
interface HapiServer {
  decorate(type: 'server' | 'request', name: string, value: never): void;
  ext(event: 'onPostStop', method: () => Promise<void>): void;
}

export interface HapiOptions extends StandardOptions<unknown> {
  /** In place of the standard order. */
  sources?: readonly SourceEntry[] | undefined;
  /** A config that is loaded already. It stays open when the server stops. */
  config?: Config<unknown> | undefined;
}

/** Makes the config `server.config` and `request.config`. */
export const hapiPlugin = {
  name: 'concentrate-config',
  async register(server: HapiServer, { sources, config: given, ...options }: HapiOptions = {}): Promise<void> {
    const defaults = options.defaults || undefined;
    const config = given ?? (await (sources ? loadConfig(sources, { ...options, defaults }) : loadConfig(options)));
    if (!given) server.ext('onPostStop', () => config.close());
    server.decorate('server', 'config', config as never);
    server.decorate('request', 'config', config as never);
  },
};
