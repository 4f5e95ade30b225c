import type { JsonObject } from '../../base/json.js';
import { messageOf } from '../../base/problem.js';
import { ConcentrateError } from '../../client/error.js';
import { ConfigError } from '../config-error.js';
import { type Extras, extrasOf, Unmet } from '../extras.js';
import type { ConfigReader, Source, SourceContext } from '../source.js';
import { copyValues } from '../values.js';

export interface LogEntry {
  level: 'debug' | 'warn';
  source: string;
  message: string;
}

/** One load of one source. */
export interface Layer {
  readonly source: Source;
  /** With the blocked keys still in, so that a save does not drop them. */
  readonly values: JsonObject;
  readonly defaults: JsonObject;
  readonly extras: Extras;
  readonly context: SourceContext;
  /** The names of the sources whose values it was shown. */
  readonly saw: readonly string[];
  /** True if the source failed and `skipBroken` let that pass. */
  readonly skipped: boolean;
  /** Runs the source's `onAccepted` hooks, once. */
  accept(): Promise<void>;
  retire(): void;
}

export interface LayerHost {
  cwd: string;
  /** Aborts when the config is closed. */
  closed: AbortSignal;
  log(entry: LogEntry): void;
  update(context: SourceContext, values: JsonObject, extras: Extras): Promise<void>;
  report(source: string, error: unknown): void;
}

export interface Attempt {
  /** The config so far, and the names of its sources. */
  config: ConfigReader;
  saw: readonly string[];
  reloading: boolean;
  /** True if the source can be tried again with more of the config. It then gives no layer if it finds nothing. */
  mayWait: boolean;
}

export async function loadLayer(source: Source, host: LayerHost, attempt: Attempt): Promise<Layer | undefined> {
  const { config, saw, reloading, mayWait } = attempt;
  const controller = new AbortController();
  const hooks: (() => void | Promise<void>)[] = [];
  let defaults: JsonObject = {};
  const context: SourceContext = {
    cwd: host.cwd,
    reloading,
    signal: controller.signal,
    warn: (message) => host.log({ level: 'warn', source: source.name, message }),
    defaults: (values) => {
      defaults = copyValues(values);
    },
    onAccepted: (run) => hooks.push(run),
    update: async (values) => host.update(context, copyValues(values), extrasOf(values)),
    report: (error) => host.report(source.name, error),
  };
  const accept = async (): Promise<void> => {
    for (const run of hooks.splice(0)) {
      if (!controller.signal.aborted) await Promise.resolve().then(run).catch(context.report);
    }
  };
  const retire = (): void => controller.abort();
  let values: JsonObject | undefined;
  let extras: Extras = {};
  // Until it has loaded, the stack does not know of this layer, and could not stop it.
  host.closed.throwIfAborted();
  host.closed.addEventListener('abort', retire);
  try {
    const given = await source.load(config, context);
    [values, extras] = [copyValues(given), extrasOf(given)];
    if (mayWait && extras.unmet) throw new Unmet();
    host.log({ level: 'debug', source: source.name, message: `loaded ${Object.keys(values).length} top-level keys` });
  } catch (error) {
    retire();
    host.closed.throwIfAborted();
    if (mayWait && error instanceof Unmet) return undefined;
    // On a reload, skipping would take away values that the app already runs on.
    if (!source.skipBroken || reloading) throw sourceFailure(source, error);
    context.warn(`skipped: ${messageOf(error)}`);
  } finally {
    host.closed.removeEventListener('abort', retire);
  }
  return { source, values: values ?? {}, skipped: !values, defaults, extras, context, saw, accept, retire };
}

export function sourceFailure({ name }: Source, cause: unknown): Error {
  if (cause instanceof ConcentrateError || (cause instanceof ConfigError && cause.code === 'missing_keys'))
    return cause;
  return new ConfigError('source_failed', `Source ${name} failed: ${messageOf(cause)}`, { cause });
}
