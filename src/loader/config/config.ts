import { resolve } from 'node:path';
import type { Json } from '../../base/json.js';
import { quote } from '../../base/problem.js';
import { ConfigError } from '../config-error.js';
import type { Key, SourceEntry } from '../source.js';
import { NO_EDITS } from '../stack/edits.js';
import type { Layer } from '../stack/layer.js';
import type { Step } from '../stack/load-order.js';
import { Reader } from '../stack/reader.js';
import { Stack } from '../stack/stack.js';
import { changedPaths, copyIn, copyOut } from '../values.js';
import type { Config, ConfigEvents, LoadOptions, Placement } from './config-types.js';
import { editKey } from './edit-key.js';
import { type Registry, toSource, withFreeName, withFreeNames } from './entries.js';
import { Notifier } from './notifier.js';
import { type Origin, originOf, originsOf } from './origin.js';

export class LayeredConfig<T> extends Reader<T> implements Config<T> {
  readonly #stack: Stack;
  readonly #notifier: Notifier;
  readonly #registry: Registry | undefined;

  private constructor({ schema, required, register, cwd = '.', log }: LoadOptions<T>) {
    super(Object.freeze({}));
    if (schema && !schema['~standard']) {
      throw new ConfigError('invalid_argument', '"schema" must be a Standard Schema, such as one of Zod or Valibot.');
    }
    this.#registry = register;
    this.#notifier = new Notifier(log);
    this.#stack = new Stack({
      checks: { schema, required },
      cwd: resolve(cwd),
      log: this.#notifier.log,
      report: (source, error) => this.#notifier.failed(source, error),
      publish: (value) => this.#publish(value),
    });
  }

  static async load<T>(entries: readonly SourceEntry[], options: LoadOptions<T>): Promise<Config<T>> {
    const sources = withFreeNames(entries.map((entry) => toSource(entry, options.register)));
    const config = new LayeredConfig(options);
    await config.#stack.rearrange(() => sources);
    return config;
  }

  get sources(): string[] {
    return this.#stack.layers.map(({ source }) => source.name);
  }

  get revision(): number | undefined {
    return this.#stack.layers.find(({ extras }) => extras.revision !== undefined)?.extras.revision;
  }

  explain(key: Key): Origin | undefined;
  explain(): Origin[];
  explain(key?: Key): Origin | Origin[] | undefined {
    return key === undefined ? originsOf(this.#stack.areas) : originOf(this.#stack.areas, this.value, key);
  }

  toObject(): T {
    return copyOut(this.value, 'real') as T;
  }

  set(key: Key, value: unknown): this {
    return this.#edit(key, value === undefined ? undefined : copyIn(value));
  }

  clear(key: Key): this {
    return this.#edit(key, undefined);
  }

  reset(): this {
    this.#stack.edit(NO_EDITS);
    return this;
  }

  save(name?: string): Promise<void> {
    const canSave = ({ source }: Layer): boolean => source.save !== undefined && !source.readOnly;
    return this.#stack.save((layers) => {
      const layer = name === undefined ? layers.find(canSave) : layers[this.#indexOf(name)];
      if (layer && canSave(layer)) return layer;
      const subject = name === undefined ? 'No source can' : `Source ${name} cannot`;
      throw new ConfigError('read_only', `${subject} be saved. Save to a file or Redis source that is not readOnly.`);
    });
  }

  add(entry: SourceEntry, placement: Placement = {}): Promise<void> {
    return this.#stack.rearrange(() => this.#adding(entry, placement));
  }

  replace(name: string, entry: SourceEntry): Promise<void> {
    return this.#stack.rearrange(() => this.#replacing(name, entry));
  }

  use(name: string, entry: SourceEntry): Promise<void> {
    return this.#stack.rearrange(() =>
      this.sources.includes(name)
        ? this.#replacing(name, entry)
        : this.#adding({ ...toSource(entry, this.#registry), name }, {}),
    );
  }

  remove(name: string): Promise<void> {
    return this.#stack.rearrange((layers) => layers.toSpliced(this.#indexOf(name), 1));
  }

  reload(name?: string): Promise<void> {
    return this.#stack.rearrange((layers) => {
      const index = name === undefined ? undefined : this.#indexOf(name);
      return layers.map((layer, at) => (index === undefined || at === index ? layer.source : layer));
    });
  }

  on<E extends keyof ConfigEvents>(event: E, listener: ConfigEvents[E]): this {
    this.#notifier.events.on(event, listener);
    return this;
  }

  once<E extends keyof ConfigEvents>(event: E, listener: ConfigEvents[E]): this {
    this.#notifier.events.once(event, listener);
    return this;
  }

  off<E extends keyof ConfigEvents>(event: E, listener: ConfigEvents[E]): this {
    this.#notifier.events.off(event, listener);
    return this;
  }

  removeListener<E extends keyof ConfigEvents>(event: E, listener: ConfigEvents[E]): this {
    return this.off(event, listener);
  }

  close(): Promise<void> {
    return this.#stack.close();
  }

  protected override missed(key: Key): void {
    this.#notifier.events.emit('undefined', key);
  }

  #publish(value: unknown): void {
    const paths = changedPaths(this.value, value);
    if (paths.length === 0) return;
    this.swap(value);
    this.#notifier.changed(paths);
  }

  #adding(entry: SourceEntry, { first, before, after }: Placement): Step[] {
    const names = this.sources;
    let index = names.includes('defaults') ? names.indexOf('defaults') : names.length;
    if (first) index = names.indexOf('overrides') + 1;
    if (before !== undefined) index = this.#indexOf(before);
    if (after !== undefined) index = this.#indexOf(after) + 1;
    const steps: readonly Step[] = this.#stack.layers;
    return steps.toSpliced(index, 0, withFreeName(toSource(entry, this.#registry), names));
  }

  #replacing(name: string, entry: SourceEntry): Step[] {
    const steps: readonly Step[] = this.#stack.layers;
    return steps.with(this.#indexOf(name), { ...toSource(entry, this.#registry), name });
  }

  #edit(key: Key, value: Json | undefined): this {
    this.#stack.edit(editKey(this.#stack, key, value));
    return this;
  }

  #indexOf(name: string): number {
    const index = this.sources.indexOf(name);
    if (index >= 0) return index;
    const known = this.sources.join(', ');
    throw new ConfigError('invalid_argument', `There is no source named ${quote(name)}. There are: ${known}.`);
  }
}
