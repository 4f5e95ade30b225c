import { basename, extname } from 'node:path';
import type { Area } from '../../areas/area.js';
import { isObject, type Json } from '../../base/json.js';
import { type FoundFile, findFiles, isFolder, readBytes } from '../../base/node/find-files.js';
import { decodeText } from '../parse/decode.js';
import { formatOfFile, parseDocuments, sourceTextOf } from '../parse/parse.js';
import type { Path, Warn } from '../source-text.js';
import { readAreaDocuments } from './area-files.js';

export interface AreaFile {
  /** What messages call it. */
  label: string;
  format: 'json' | 'yaml';
  /** With LF line ends. */
  text: string;
  documents: Json[];
  areas: Area[];
  /** Of the values that could have been meant in two ways. */
  notes: { message: string; path: Path }[];
}

/** The areas in a file or a folder. If any file is bad, throws the faults of all. */
export async function readAreasAt(
  given: FoundFile,
  warn: Warn,
  { encoding }: { encoding?: string | undefined } = {},
): Promise<Area[]> {
  return (await readAreaFiles(given, warn, encoding)).flatMap(({ areas }) => areas);
}

/** As `readAreasAt`, file by file. */
export async function readAreaFiles(given: FoundFile, warn: Warn, encoding?: string): Promise<AreaFile[]> {
  if (!isFolder(given)) return [await readAreaFile(given, warn, encoding)];

  const files: AreaFile[] = [];
  const holders = new Map<string, string>();
  const faults: unknown[] = [];
  for (const found of findFiles(given)) {
    if (!isAreaFile(found)) {
      if (formatOfFile(found.path)) warn(`${found.label} is skipped: area files are JSON or YAML.`);
      continue;
    }
    try {
      const file = await readAreaFile(found, warn, encoding);
      files.push(file);
      for (const { area } of file.areas) {
        const other = holders.get(area);
        if (other) faults.push(new Error(`${file.label}: ${area} is also in ${other}. Keep one of them.`));
        else holders.set(area, file.label);
      }
    } catch (error) {
      faults.push(error);
    }
  }
  if (faults.length > 0) {
    const count = faults.length === 1 ? '1 fault' : `${faults.length} faults`;
    throw new AggregateError(faults, `${count} in ${given.label}, so none of it was used.`);
  }
  return files;
}

export function isAreaFile({ path }: FoundFile): boolean {
  return !basename(path).startsWith('.') && ['json', 'yaml'].includes(formatOfFile(path) ?? '');
}

export async function readAreaFile(file: FoundFile, warn: Warn, encoding?: string): Promise<AreaFile> {
  const name = basename(file.path, extname(file.path));
  return parseAreaFile(readBytes(file), file.label, warn, encoding, name);
}

export async function parseAreaFile(
  bytes: Uint8Array,
  source: string,
  warn: Warn,
  encoding?: string,
  name?: string,
): Promise<AreaFile> {
  const decoded = decodeText(bytes, source, { encoding, warn });
  const format = formatOf(source, decoded);
  const { text } = sourceTextOf(decoded, { format, source });
  const notes: AreaFile['notes'] = [];
  const documents = await parseDocuments(text, {
    format,
    source,
    warn(message, path) {
      if (path) notes.push({ message, path: [...path] });
      warn(message, path);
    },
  });
  // With --prune, a file that was emptied by accident would otherwise remove its areas.
  if (documents.length === 0) throw new Error(`${source} is empty. Put an area in it, or delete it.`);
  const isSkipped = documents.every(isJsonSchema);
  if (isSkipped) warn(`${source} is skipped: it is a JSON Schema, not an area.`);
  const areas = isSkipped ? [] : readAreaDocuments(documents, { source, name });
  const seen = new Set<string>();
  for (const { area } of areas) {
    if (seen.has(area)) throw new Error(`${source}: ${area} is given twice. Keep one of them.`);
    seen.add(area);
  }
  return { label: source, format, text, documents, areas, notes };
}

function formatOf(source: string, text: string): AreaFile['format'] {
  const named = formatOfFile(source);
  if (named === 'json' || named === 'yaml') return named;
  if (named) throw new Error(`${source}: area files are JSON or YAML. For an app's config, use "concentrate import".`);
  return /^\s*[{[/]/.test(text) ? 'json' : 'yaml';
}

function isJsonSchema(document: Json): boolean {
  if (!isObject(document) || 'area' in document || 'config' in document) return false;
  return typeof document.$schema === 'string' && /^https?:\/\/json-schema\.org\//.test(document.$schema);
}
