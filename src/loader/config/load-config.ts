import { ConfigError } from '../config-error.js';
import { checkOptions } from '../options.js';
import type { LoadFunction, Source, SourceEntry, Values } from '../source.js';
import { type ArgvOptions, argv } from '../sources/argv.js';
import { type EnvOptions, env } from '../sources/env.js';
import { file } from '../sources/file.js';
import { literal } from '../sources/literal.js';
import { LayeredConfig } from './config.js';
import type { Config, LoadOptions } from './config-types.js';
import { toSource, withFreeNames } from './entries.js';
import type { OnlyIfMarked, TypedConfig } from './typed-keys.js';

const STEPS = ['before', 'argv', 'env', 'files', 'defaults'] as const;

/** A function's values rank below those of its step. With `override`, they rank above them. */
type Hook = LoadFunction | { override: LoadFunction };

/** The standard order: flags, variables, files, defaults. `false` turns a step off. */
export interface StandardOptions<T = Values> extends Omit<LoadOptions<T>, 'defaults'> {
  argv?: ArgvOptions | false | undefined;
  env?: EnvOptions | false | undefined;
  /** Paths or sources, winner first. By default, `config/config.json` if it is there. */
  files?: readonly (string | URL | Source)[] | false | undefined;
  defaults?: object | false | undefined;
  /** Each is a source that is loaded before all the steps, or after the step that it is named for. */
  hooks?: Partial<Record<(typeof STEPS)[number], Hook>> | undefined;
}

const OPTIONS = ['schema', 'required', 'overrides', 'defaults', 'register', 'cwd', 'log'] as const;

/** With the `Config` of `concentrate types`, `get` knows the keys. */
export function loadConfig<T>(
  this: OnlyIfMarked<T>,
  sources: readonly SourceEntry[],
  options?: LoadOptions<T>,
): Promise<TypedConfig<T>>;
export function loadConfig<T>(this: OnlyIfMarked<T>, options?: StandardOptions<T>): Promise<TypedConfig<T>>;
/** Loads `sources` in order. The first that has a key wins. */
export function loadConfig<T = Values>(sources: readonly SourceEntry[], options?: LoadOptions<T>): Promise<Config<T>>;
/** Loads in the standard order. */
export function loadConfig<T = Values>(options?: StandardOptions<T>): Promise<Config<T>>;
export async function loadConfig<T>(
  first: readonly SourceEntry[] | StandardOptions<T> = {},
  options: LoadOptions<T> = {},
): Promise<Config<T>> {
  if (isList(first)) {
    checkOptions('loadConfig', options, OPTIONS);
    const { overrides, defaults } = options;
    return LayeredConfig.load([...named('overrides', overrides), ...first, ...named('defaults', defaults)], options);
  }
  if (typeof first !== 'object' || first === null || 'load' in first || Object.keys(options).length > 0) {
    const advice = 'Sources go in an array: loadConfig([source], options). For the standard order, give only options.';
    throw new ConfigError('invalid_argument', `loadConfig: ${advice}`);
  }
  checkOptions('loadConfig', first, [...OPTIONS, 'argv', 'env', 'files', 'hooks']);
  checkOptions('hooks', first.hooks ?? {}, STEPS);
  return LayeredConfig.load(standardOrder(first), { ...first, defaults: undefined });
}

function standardOrder(options: StandardOptions<unknown>): Source[] {
  const { files = [file('config/config.json', { optional: true })], hooks = {} } = options;
  const steps = {
    before: named('overrides', options.overrides),
    argv: options.argv === false ? [] : [argv(options.argv)],
    env: options.env === false ? [] : [env({ parseValues: true, ...options.env })],
    files: (files || []).map((entry) =>
      typeof entry === 'string' || entry instanceof URL ? file(entry) : toSource(entry, options.register),
    ),
    defaults: named('defaults', options.defaults),
  };
  let sources: Source[] = [];
  for (const step of STEPS) {
    const start = sources.length;
    sources = withFreeNames([...sources, ...steps[step]]);
    const [hook, name] = [hooks[step], `hook:${step}`];
    if (!hook) continue;
    if (typeof hook === 'function') sources.push({ name, load: hook });
    else if (typeof hook.override === 'function') {
      sources.splice(start, 0, { name, load: hook.override, late: sources.slice(start).at(-1)?.name });
    } else throw new ConfigError('invalid_argument', `hooks: "${step}" must be a function, or { override: function }.`);
  }
  return sources;
}

function named(name: string, values: object | false | undefined): Source[] {
  return values ? [literal(values, { name })] : [];
}

function isList(value: unknown): value is readonly SourceEntry[] {
  return Array.isArray(value);
}
