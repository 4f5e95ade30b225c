/** Reads and writes one config file, in whichever format it has. */
import { createHash } from 'node:crypto';
import { readFile, realpath } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { JsonObject } from '../../base/json.js';
import { replaceFile } from '../../base/node/whole-file.js';
import { messageOf, quote } from '../../base/problem.js';
import { decodeText } from '../../formats/parse/decode.js';
import { formatOfFile, INPUT_FORMATS, type InputFormat, parseConfig } from '../../formats/parse/parse.js';
import { render } from '../../formats/render/render.js';
import { withExtras } from '../extras.js';
import type { ConfigReader, SourceContext, Values } from '../source.js';
import { asJson, copyValues } from '../values.js';
import { isMissing } from './paths.js';

export interface CustomFormat {
  parse(text: string): unknown;
  stringify?(values: Values): string;
}

export type FileFormat = InputFormat | 'js' | CustomFormat;

export interface ReadOptions {
  /** By default, as the file's name says. */
  format?: FileFormat | undefined;
  /** The code page of a file that is not Unicode, such as `windows-1252`. */
  encoding?: string | undefined;
}

export const READ_OPTIONS = ['format', 'encoding'] as const;

/** A name that tells nothing, such as `.apprc`, is taken for JSON. */
function formatOf(path: string): FileFormat {
  return /\.[cm]?js$/i.test(path) ? 'js' : (formatOfFile(path) ?? 'json');
}

/** Gives `undefined` if there is no such file. */
export async function readConfigFile(
  path: string,
  options: ReadOptions,
  config: ConfigReader,
  context: SourceContext,
): Promise<JsonObject | undefined> {
  const format = options.format ?? formatOf(path);
  const [{ encoding }, { warn }] = [options, context];
  const bytes = await readFile(path).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code === 'EISDIR') {
      throw new Error(`${path} is a folder, not a file. Read it with folder(), or name a file in it.`);
    }
    if (!isMissing(error)) throw new Error(`${path} cannot be read: ${messageOf(error)}`, { cause: error });
  });
  if (!bytes) return undefined;
  if (typeof format === 'string' && format !== 'js') {
    if (!INPUT_FORMATS.includes(format)) {
      throw new Error(`${quote(format)} is no format. Use ${INPUT_FORMATS.join(', ')}, js, or { parse }.`);
    }
    const values = await parseConfig(bytes, { format, source: path, warn, encoding });
    return format === 'env' || format === 'properties' ? withExtras(values, { names: values }) : values;
  }
  const parse = format === 'js' ? () => runModule(path, bytes, config) : format.parse.bind(format);
  const text = decodeText(bytes, path, format === 'js' ? undefined : { encoding, warn });
  try {
    return copyValues(await parse(text));
  } catch (cause) {
    throw new Error(`${path}: ${messageOf(cause)}`, { cause });
  }
}

export async function writeConfigFile(path: string, options: ReadOptions, values: Values): Promise<void> {
  const format = options.format ?? formatOf(path);
  if (format === 'json' || format === 'yaml') return replaceFile(path, await render(asJson(values), format));
  if (typeof format === 'object' && format.stringify) return replaceFile(path, format.stringify(values));
  throw new Error(`${path} cannot be saved in its format. Use JSON or YAML, or give a "format" with "stringify".`);
}

/** Node keeps a module for good, so an edited file is imported under a new URL. */
async function runModule(path: string, bytes: Uint8Array, config: ConfigReader): Promise<unknown> {
  const real = await realpath(path);
  delete createRequire(real).cache[real];
  const url = `${pathToFileURL(real)}?${createHash('sha256').update(bytes).digest('hex')}`;
  const module: Values = await import(/* @vite-ignore */ /* webpackIgnore: true */ url);
  const exported = defaultOf(module);
  // TypeScript and Babel put the default export of CommonJS one level further down.
  const values = (exported as Values | undefined)?.__esModule ? defaultOf(exported as Values) : exported;
  return typeof values === 'function' ? values(config) : values;
}

function defaultOf(module: Values): unknown {
  return 'default' in module ? module.default : { ...module };
}
