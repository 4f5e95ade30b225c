import { unknownField } from '../base/unknown-field.js';
import { ConfigError } from './config-error.js';

/** These take a list. A string in its place is an easy slip, and `allow` would then match any part of it. */
const LISTS = ['allow', 'block', 'booleans', 'files', 'required'];

const hasMethod = (value: unknown, name: string): boolean => typeof Reflect.get(Object(value), name) === 'function';
const isText = (value: unknown): boolean => typeof value === 'string';

/** Options whose wrong type would otherwise surface later, as a TypeError that names nothing. */
const TYPES: Record<string, [fits: (value: unknown) => boolean, wanted: string]> = {
  transform: [(value) => typeof value === 'function', 'a function from { key, value } to a new pair'],
  log: [(value) => typeof value === 'function', 'a function'],
  yargs: [(value) => hasMethod(value, 'parseAsync'), 'a yargs instance, such as yargs(args).options({ … })'],
  format: [(value) => isText(value) || hasMethod(value, 'parse'), 'a format\'s name, or an object with "parse"'],
  encoding: [isText, 'the name of an encoding, such as "windows-1252"'],
  dir: [(value) => isText(value) || value instanceof URL, 'a path'],
  cwd: [isText, 'a path, as text'],
};

/** Callers in plain JavaScript have no compiler to do this, and a misspelt `schema` or `prefix` would pass in silence. */
export function checkOptions<T extends object>(
  subject: string,
  options: T,
  known: readonly (keyof T & string)[],
): void {
  const invalid = (fault: string): ConfigError => new ConfigError('invalid_argument', `${subject}: ${fault}`);
  if (typeof options !== 'object' || options === null) {
    throw invalid(`the options must be an object, with any of: ${known.join(', ')}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!known.some((each) => each === name)) throw invalid(unknownField(name, known));
    if (typeof value === 'string' && LISTS.includes(name)) throw invalid(`"${name}" must be an array.`);
    const type = value ? TYPES[name] : undefined;
    if (type && !type[0](value)) throw invalid(`"${name}" must be ${type[1]}.`);
  }
}
