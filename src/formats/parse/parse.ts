/** The one way from bytes to values: for request bodies, blobs, the json-local file, the command line and the loader. */

import { merge } from '../../areas/merge.js';
import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { Problem } from '../../base/problem.js';
import { type Dialect, type Progress, SourceText, type Warn } from '../source-text.js';
import { decodeText } from './decode.js';
import { parseJsonInSteps } from './json.js';

export const INPUT_FORMATS = ['json', 'yaml', 'toml', 'ini', 'env', 'properties'] as const;

export type InputFormat = (typeof INPUT_FORMATS)[number];

export interface ParseOptions {
  format: InputFormat;
  /** What messages call the input: a file's path, or "The request body". */
  source: string;
  /** Hears of each value that could have been meant in two ways. */
  warn?: Warn;
  /** How many tokens a YAML text may have. */
  maxTokens?: number;
  /** For JSON and YAML. */
  progress?: Progress;
  /** The code page of bytes that are not Unicode, such as `windows-1252`. */
  encoding?: string | undefined;
  /** Set for an app's config file. Without it, the reading is strict. */
  dialect?: Dialect | undefined;
}

type Parser = (source: SourceText, progress?: Progress, maxTokens?: number) => Json[] | Promise<Json[]>;

/** The YAML parser holds some hundreds of bytes for each token, so a body within the size limit could exhaust memory. */
const MAX_TOKENS_IN_A_VALUE = 500_000;

/** Only JSON is loaded up front, so that a cold start pays for no other parser. */
const PARSERS: Record<InputFormat, () => Promise<Parser>> = {
  json: async () => parseJsonInSteps,
  yaml: async () => (await import('./yaml.js')).parseYaml,
  toml: async () => (await import('./toml.js')).parseToml,
  ini: async () => (await import('./ini.js')).parseIni,
  env: async () => (await import('./env.js')).parseEnv,
  properties: async () => (await import('./properties.js')).parseProperties,
};

const FILE_NAMES: [InputFormat, RegExp][] = [
  ['json', /\.json[c5]?$/i],
  ['yaml', /\.ya?ml$/i],
  ['toml', /\.toml$/i],
  ['ini', /\.ini$/i],
  ['properties', /\.properties$/i],
  ['env', /\.env$|(?:^|[/\\])\.env\.[^/\\]+$/i],
];

export function formatOfFile(path: string): InputFormat | undefined {
  return FILE_NAMES.find(([, pattern]) => pattern.test(path))?.[0];
}

/** Every document in the input. JSON or YAML with only blanks and comments has none. */
export async function parseDocuments(input: Uint8Array | string, options: ParseOptions): Promise<Json[]> {
  const text = sourceTextOf(input, options);
  return (await parserFor(options))(text, options.progress, options.maxTokens);
}

export function sourceTextOf(input: Uint8Array | string, options: ParseOptions): SourceText {
  const { format, source, warn, encoding, dialect } = options;
  const codePage = dialect || encoding ? { encoding, warn, orLatin1: format === 'properties' } : undefined;
  const text = typeof input === 'string' ? input : decodeText(input, source, codePage);
  return new SourceText(normalize(text), source, warn, dialect);
}

async function parserFor({ format, source, dialect }: ParseOptions): Promise<Parser> {
  if (format === 'json' && (dialect === 'node-config' || (dialect && /\.json5$/i.test(source)))) {
    return (await import('./json5.js')).parseJson5;
  }
  if (format === 'properties' && dialect === 'node-config') {
    return (await import('./node-properties.js')).parseNodeProperties;
  }
  return PARSERS[format]();
}

/** The input's only document. This is how the service reads, so the work is bounded by default. */
export async function parseValue(input: Uint8Array | string, options: ParseOptions): Promise<Json> {
  const { source, format } = options;
  const [value, ...more] = await parseDocuments(input, { maxTokens: MAX_TOKENS_IN_A_VALUE, ...options });
  if (value !== undefined && more.length === 0) return value;
  const fault = value === undefined ? 'is empty' : `holds ${more.length + 1} documents`;
  throw new Problem('invalid_syntax', `${source} ${fault}. Expected one ${format.toUpperCase()} value.`, { source });
}

/** An app's config file. Each document is laid over those before it, as an area is over its parent. */
export async function parseConfig(input: Uint8Array | string, options: ParseOptions): Promise<JsonObject> {
  return configDocuments(await parseDocuments(input, { dialect: 'loader', ...options }), options.source).reduce(
    merge,
    {},
  );
}

export function configDocuments(documents: Json[], source: string): JsonObject[] {
  return documents.map((document, index) => {
    if (isObject(document)) return document;
    const subject = documents.length > 1 ? `${source}, document ${index + 1},` : source;
    const found = Array.isArray(document) ? 'a list' : 'a single value';
    throw new Problem('invalid_syntax', `${subject} holds ${found}. Expected keys with values.`, { source });
  });
}

/** Drops what tools add around a text: byte-order marks, DOS's end-of-file mark, and other systems' line ends. */
function normalize(text: string): string {
  const end = text.endsWith('\x1a') ? -1 : undefined;
  const trimmed = text.slice(0, end).replace(/^\ufeff+/, '');
  if (!text.includes('\r')) return trimmed;
  const lineEnd = text.includes('\n') ? /\r\r?\n/ : '\r';
  // A part at a time, since a replacement holds some memory for each match until the end.
  return trimmed.replace(/.{1,65536}\r?\r?\n?/gs, (part) => part.split(lineEnd).join('\n'));
}
