import { toPointer } from '../../base/pointer.js';
import { ConfigError } from '../config-error.js';
import { locate, lookUp } from '../keys.js';
import type { ConfigReader, DeepReadonly, Key, Keys, Values } from '../source.js';

const MOST_CACHED_KEYS = 10_000;

/** Reads from one frozen value at a time. */
export class Reader<T = Values> implements ConfigReader<T> {
  #value: unknown;
  /** Only keys that were found, so that made-up keys cannot fill it. */
  readonly #found = new Map<Key, unknown>();

  constructor(frozen: unknown) {
    this.#value = frozen;
  }

  get value(): DeepReadonly<T> {
    return this.#value as DeepReadonly<T>;
  }

  get<V = unknown>(key: Key): V | undefined;
  get<V>(key: Key, fallback: V): V;
  get(key: Key, fallback?: unknown): unknown {
    const cached = this.#found.get(key);
    return cached === undefined ? this.#find(key, fallback) : cached;
  }

  has(key: Key): boolean {
    return lookUp(this.#value, key) !== undefined;
  }

  any<V = unknown>(...keys: Keys): V | undefined {
    const key = keys.flat().find((candidate) => this.has(candidate));
    return key === undefined ? undefined : this.get<V>(key);
  }

  required(...keys: Keys): this {
    requireKeys(this.#value, keys.flat());
    return this;
  }

  protected swap(frozen: unknown): void {
    this.#value = frozen;
    this.#found.clear();
  }

  protected missed(_key: Key): void {}

  #find(key: Key, fallback: unknown): unknown {
    const value = lookUp(this.#value, key);
    if (value === undefined) {
      if (fallback === undefined) this.missed(key);
      return fallback;
    }
    if (typeof key === 'string') {
      if (this.#found.size >= MOST_CACHED_KEYS) this.#found.clear();
      this.#found.set(key, value);
    }
    return value;
  }
}

export function requireKeys(root: unknown, keys: readonly Key[]): void {
  const missing = keys.filter((key) => lookUp(root, key) === undefined);
  if (missing.length === 0) return;
  const names = missing.map((key) => (typeof key === 'string' ? key : JSON.stringify(key))).join(', ');
  throw new ConfigError('missing_keys', `Required keys have no value: ${names}. Set each in one of the sources.`, {
    issues: missing.map((key) => ({ path: toPointer(locate(root, key)), message: 'is required' })),
  });
}
