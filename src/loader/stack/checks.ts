import type { JsonObject } from '../../base/json.js';
import { toPointer } from '../../base/pointer.js';
import { messageOf } from '../../base/problem.js';
import { ConfigError } from '../config-error.js';
import type { Key } from '../source.js';
import { copyOut, frozenCopy, secretsIn } from '../values.js';
import { requireKeys } from './reader.js';

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Verdict<T> = { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

/** The part of Standard Schema that the loader uses. Zod, Valibot and ArkType schemas all have it. */
export interface StandardSchema<T = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Verdict<T> | Promise<Verdict<T>>;
    readonly types?: { readonly output: T } | undefined;
  };
}

export interface Checks<T = unknown> {
  /** Checks every version of the config. Its output, with defaults and conversions, becomes `config.value`. */
  schema?: StandardSchema<T> | undefined;
  /** Keys that every version of the config must have. */
  required?: readonly Key[] | undefined;
}

/** The frozen value for the app. It comes as a promise only if the schema is asynchronous. */
export function check(merged: JsonObject, { schema, required = [] }: Checks): unknown {
  const conclude = (verdict: Verdict<unknown>): unknown => {
    if (verdict.issues) throw invalid(verdict.issues, merged);
    requireKeys(verdict.value, required);
    return frozenCopy(verdict.value);
  };
  // The error is not kept as a cause: it may quote a secret.
  const crashed = (error: unknown): Verdict<unknown> => ({ issues: [{ message: messageOf(error) }] });
  const value = copyOut(merged, 'real');
  let verdict: Verdict<unknown> | Promise<Verdict<unknown>>;
  try {
    verdict = schema ? schema['~standard'].validate(value) : { value };
  } catch (error) {
    verdict = crashed(error);
  }
  return verdict instanceof Promise ? verdict.catch(crashed).then(conclude) : conclude(verdict);
}

function invalid(found: readonly SchemaIssue[], merged: JsonObject): ConfigError {
  const issues = found.map(({ message, path = [] }) => {
    const keys = path.map((step) => String(typeof step === 'object' ? step.key : step));
    return { path: toPointer(keys), message: maySpill(merged, keys, message) ? WITHHELD : message };
  });
  const lines = issues.map(({ path, message }) => `\n  ${path || '(the whole config)'}: ${message}`);
  return new ConfigError('invalid_config', `The config does not fit its schema:${lines.join('')}`, { issues });
}

const WITHHELD = 'is not valid (the reason is withheld, as it may quote a secret)';

/** Validators quote values, whole, cut short or converted, so no message about a secret is safe to pass on. */
function maySpill(merged: JsonObject, path: readonly string[], message: string): boolean {
  let node: unknown = merged;
  for (const key of path) {
    if (typeof node !== 'object' || node === null) break;
    node = Object.hasOwn(node, key) ? Reflect.get(node, key) : undefined;
  }
  return secretsIn(node).length > 0 || secretsIn(merged).some((secret) => secret !== '' && message.includes(secret));
}
