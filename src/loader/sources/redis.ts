import { parseConfig } from '../../formats/parse/parse.js';
import { ConfigError } from '../config-error.js';
import { checkOptions } from '../options.js';
import { defineSource, SOURCE_OPTIONS, type Source, type SourceOptions } from '../source.js';
import { asJson } from '../values.js';

type SetWithExpiry = (key: string, seconds: number, value: string) => Promise<unknown>;

/** What node-redis and ioredis share, but for the spelling of one command. */
export type RedisClient = {
  get(key: string): Promise<string | Uint8Array | null>;
  set(key: string, value: string): Promise<unknown>;
} & ({ setEx: SetWithExpiry } | { setex: SetWithExpiry });

export interface RedisOptions extends SourceOptions {
  /** The Redis key that holds the config, as one JSON text. Default `config`. */
  key?: string | undefined;
  /** How long a saved config lasts. By default, for good. */
  ttlSeconds?: number | undefined;
}

/** The client stays the caller's to connect and close. A key that is missing, or has expired, is empty. */
export function redis(client: RedisClient, options: RedisOptions = {}): Source {
  checkOptions('redis', options, ['key', 'ttlSeconds', ...SOURCE_OPTIONS]);
  const { key = 'config', ttlSeconds } = options;
  if (ttlSeconds !== undefined && !(Number.isInteger(ttlSeconds) && ttlSeconds > 0)) {
    throw new ConfigError('invalid_argument', `redis: ttlSeconds is ${ttlSeconds}. Give a whole number above 0.`);
  }
  return defineSource(`redis:${key}`, options, {
    load: async () => parseConfig((await client.get(key)) ?? '', { format: 'json', source: `The Redis key ${key}` }),
    async save(values) {
      const text = JSON.stringify(asJson(values));
      if (ttlSeconds === undefined) await client.set(key, text);
      else if ('setEx' in client) await client.setEx(key, ttlSeconds, text);
      else await client.setex(key, ttlSeconds, text);
    },
  });
}
