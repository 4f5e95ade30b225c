import type { ConfigReader, Key, SourceEntry, Values } from '../source.js';
import type { Checks } from '../stack/checks.js';
import type { LogEntry } from '../stack/layer.js';
import type { Registry } from './entries.js';
import type { Origin } from './origin.js';

export interface LoadOptions<T = Values> extends Checks<T> {
  /** Values above every source. */
  overrides?: object | undefined;
  /** Values below every source. */
  defaults?: object | undefined;
  register?: Registry | undefined;
  /** Where relative paths start. By default, the working directory. */
  cwd?: string | undefined;
  /** Hears what is loaded and skipped, never a value. By default, warnings become process warnings. */
  log?: ((entry: LogEntry) => void) | undefined;
}

/** With none of these, a source is added last, but above `defaults`. */
export interface Placement {
  /** Above every source but `overrides`. */
  first?: boolean | undefined;
  before?: string | undefined;
  after?: string | undefined;
}

export interface ConfigEvents {
  /** The value was replaced. `paths` are JSON Pointers, and each is a key for `get`. */
  change: (paths: string[]) => void;
  /** A refresh failed and the old value stands. With no listener, it is logged. */
  error: (error: Error) => void;
  /** `get` found nothing and had no fallback. */
  undefined: (key: Key) => void;
}

export interface Config<T = Values> extends ConfigReader<T> {
  /** The names of the sources, winner first. */
  readonly sources: string[];
  /** The service's revision when it gave the values in use. With several remote areas, that of the highest. */
  readonly revision: number | undefined;
  explain(key: Key): Origin | undefined;
  explain(): Origin[];
  /** A copy of `value` that may be changed. */
  toObject(): T;

  /** Gives `key` exactly this value, above every source and in this process only. */
  set(key: Key, value: unknown): this;
  /** Hides `key`, whichever source gives it. */
  clear(key: Key): this;
  /** Forgets every `set` and `clear` that is not saved. */
  reset(): this;
  /** Moves every `set` and `clear` into the named source, or into the first that can be saved. */
  save(name?: string): Promise<void>;

  add(source: SourceEntry, placement?: Placement): Promise<void>;
  /** The new source takes the place and the name of the old one. */
  replace(name: string, source: SourceEntry): Promise<void>;
  /** `replace` if there is a source of this name, and otherwise `add` under this name. */
  use(name: string, source: SourceEntry): Promise<void>;
  remove(name: string): Promise<void>;
  /** Loads the named source again, or all of them. */
  reload(name?: string): Promise<void>;

  on<E extends keyof ConfigEvents>(event: E, listener: ConfigEvents[E]): this;
  once<E extends keyof ConfigEvents>(event: E, listener: ConfigEvents[E]): this;
  off<E extends keyof ConfigEvents>(event: E, listener: ConfigEvents[E]): this;
  /** The same as `off`. With it, `once` and `on` of `node:events` work on a config. */
  removeListener<E extends keyof ConfigEvents>(event: E, listener: ConfigEvents[E]): this;
  /** Stops every refresh. The last value stays readable. */
  close(): Promise<void>;
}
