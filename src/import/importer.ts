import { basename, extname } from 'node:path';
import type { Area } from '../areas/area.js';
import { merge } from '../areas/merge.js';
import { foldCase } from '../areas/names.js';
import { parseArea } from '../areas/parse-area.js';
import type { JsonObject } from '../base/json.js';
import { type FoundFile, readBytes } from '../base/node/find-files.js';
import { messageOf, quote } from '../base/problem.js';
import {
  configDocuments,
  formatOfFile,
  type InputFormat,
  type ParseOptions,
  parseDocuments,
} from '../formats/parse/parse.js';
import type { Dialect } from '../formats/source-text.js';
import { excludeFlags } from './exclude.js';
import { garbledKeys } from './spring/encoding.js';

export interface ImportOptions {
  name?: string | undefined;
  /** Parents for each app's own area. */
  extend?: string[] | undefined;
  /** For a single file, in place of what its name says. */
  format?: InputFormat | 'kvset' | undefined;
  /** The code page of files that are not Unicode. */
  encoding?: string | undefined;
  /** Paths or patterns to leave out. */
  exclude?: string[] | undefined;
  /** Hears of what is skipped, and of what the app itself would read differently. */
  note(text: string): void;
}

/** One kind of config folder. */
export interface Layout {
  /** True of a file whose name shows that its folder is of this kind. */
  isMarker(fileName: string): boolean;
  read(importer: Importer, app: App): Promise<void>;
}

export interface App {
  /** Where two folders hold files of one name, the later wins. */
  files: FoundFile[];
  /** For the app's own area. */
  name: string;
  /** True if the files keep their own names, as they must where Spring's clients ask by them. */
  byFileName: boolean;
}

const KEYS_IN_A_NOTE = 20;

/** Gathers the areas of one import, and its faults, so that every bad file is reported in one run. */
export class Importer {
  readonly options: ImportOptions;
  readonly #areas = new Map<string, { area: Area; label: string }>();
  readonly #faults: { error: unknown; label: string }[] = [];

  constructor(options: ImportOptions) {
    this.options = options;
  }

  skip(file: Pick<FoundFile, 'label'>, reason: string): void {
    this.options.note(`Skipped ${file.label}: ${reason}.`);
  }

  /** A bad file is noted as a fault, and gives nothing. */
  async read<T>(
    file: FoundFile,
    dialect: Dialect,
    parse: (bytes: Uint8Array, options: ParseOptions) => Promise<T[]>,
  ): Promise<T[]> {
    const { format = formatOfFile(file.path), encoding, note: warn } = this.options;
    const source = file.label;
    try {
      if (!format) throw new Error(`${source}: the name does not tell the format. Give it with --from.`);
      return await parse(readBytes(file), { format: syntaxOf(format), source, warn, encoding, dialect });
    } catch (error) {
      this.#faults.push({ error, label: source });
      return [];
    }
  }

  documents(file: FoundFile, dialect: Dialect): Promise<JsonObject[]> {
    return this.read(file, dialect, async (bytes, options) => {
      const configs = configDocuments(await parseDocuments(bytes, options), file.label);
      if (configs.every((config) => Object.keys(config).length === 0)) this.noteEmpty(file);
      const garbled = dialect === 'spring' && options.format === 'properties' ? garbledKeys(bytes, options) : [];
      if (garbled.length > 0) {
        this.options.note(
          `${file.label}: Spring Boot reads this file as ISO-8859-1, and so garbles ${listKeys(garbled)}. The import keeps the text as it was written.`,
        );
      }
      return configs;
    });
  }

  /** The file's documents, each laid over those before it. */
  async config(file: FoundFile, dialect: Dialect): Promise<JsonObject> {
    const documents = await this.documents(file, dialect);
    if (documents.length > 1) {
      this.options.note(`${file.label} holds ${documents.length} documents. Each is laid over those before it.`);
    }
    return documents.reduce(merge, {});
  }

  noteEmpty(file: FoundFile): void {
    this.options.note(`${file.label} holds no values.`);
  }

  /** `label` is the file that the area comes from. */
  add(
    label: string,
    name: string,
    config: JsonObject,
    parents: string[] = [],
    unset: string[] = [],
    flags: JsonObject = {},
  ): void {
    try {
      const extend = parents.length === 1 ? parents[0] : parents;
      const area = parseArea({
        area: name,
        ...(parents.length > 0 && { extend }),
        config,
        flags,
        ...(unset.length > 0 && { unset }),
      });
      const other = this.#areas.get(foldCase(area.area));
      if (other)
        throw new Error(`${other.label} also becomes ${other.area.area}. Import them one by one, with --name.`);
      this.#areas.set(foldCase(area.area), { area, label });
    } catch (cause) {
      const advice = messageOf(cause).includes('is not an area name') ? ' Rename the file, or give --name.' : '';
      this.#faults.push({ error: new Error(`${label}: ${messageOf(cause)}${advice}`, { cause }), label });
    }
  }

  finish(ofFolder: boolean): Area[] {
    if (this.#faults.length === 0) return [...this.#areas.values()].map(({ area }) => area);
    const labels = [...new Set(this.#faults.map(({ label }) => label))];
    const advice = `Nothing was imported. To import the rest, add ${excludeFlags(labels)}`;
    throw new AggregateError(
      this.#faults.map(({ error }) => error),
      ofFolder ? advice : '',
    );
  }
}

export function syntaxOf(format: InputFormat | 'kvset'): InputFormat {
  return format === 'kvset' ? 'json' : format;
}

export function stemOf({ path }: FoundFile): string {
  return basename(path, extname(path));
}

export function listKeys(keys: Iterable<string>): string {
  const all = [...new Set(keys)];
  const rest = all.length - KEYS_IN_A_NOTE;
  return all.slice(0, KEYS_IN_A_NOTE).map(quote).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}
