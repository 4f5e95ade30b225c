import { existsSync } from 'node:fs';
import { type Area, areasByName, parentsOf } from '../../areas/area.js';
import { Layering } from '../../areas/layers.js';
import type { MergeMode } from '../../areas/merge.js';
import { resolveArea } from '../../areas/resolve.js';
import type { JsonObject } from '../../base/json.js';
import { messageOf, quote } from '../../base/problem.js';
import { ConfigError } from '../config-error.js';
import { checkOptions } from '../options.js';
import {
  defineSource,
  type Lazy,
  SOURCE_OPTIONS,
  type Source,
  type SourceContext,
  type SourceOptions,
  settle,
} from '../source.js';
import { KeyVault, type KeyVaultOptions } from './key-vault.js';
import { absolutePath, missing, nothingFound, type PathOption, settlePath } from './paths.js';

export interface AreasOptions extends SourceOptions {
  /** A missing path or area is empty. A broken file or a missing parent still fails. */
  optional?: boolean | undefined;
  /** As the service's `CONCENTRATE_MERGE`. Default `deep`. */
  merge?: MergeMode | undefined;
  /** The code page of files that are not Unicode. */
  encoding?: string | undefined;
  /** Without it, Key Vault references stay text. */
  keyVault?: KeyVaultOptions | false | undefined;
}

const MOST_NAMES_SHOWN = 20;

/** One area of a local file or folder of areas, resolved as the service would. Several names extend them all. */
export function areas(
  path: PathOption,
  name: Lazy<string | readonly string[] | undefined>,
  options: AreasOptions = {},
): Source {
  checkOptions('areas', options, ['optional', 'merge', 'encoding', 'keyVault', ...SOURCE_OPTIONS]);
  const { optional, merge = 'deep', encoding, keyVault } = options;
  if (merge !== 'deep' && merge !== 'classic') {
    throw new ConfigError('invalid_argument', `areas: "merge" is ${quote(String(merge))}. Give deep or classic.`);
  }
  return defineSource(typeof name === 'function' || !name ? 'areas' : `areas:${name}`, options, {
    async load(config, context) {
      const nothing = (message: string): object => nothingFound(message, optional, path, name);
      const given = settlePath(path, config);
      const root = given && absolutePath(given, context.cwd);
      if (!root || !existsSync(root)) return nothing(missing('file or folder', root));
      const all = areasByName(await read(root, encoding, context));
      const names = namesIn(settle(name, config));
      const absent = names.find((each) => !all.has(each));
      if (names.length === 0) return nothing(`it was given no area's name. ${listing(root, all)}`);
      if (absent !== undefined) return nothing(`there is no area named ${quote(absent)}. ${listing(root, all)}`);
      const values = await resolve(all, names, merge);
      return keyVault ? new KeyVault(keyVault).resolve(values, context.signal) : values;
    },
  });
}

function resolve(all: Map<string, Area>, names: readonly string[], mode: MergeMode): Promise<JsonObject> {
  const layering = new Layering((name) => {
    const area = all.get(name);
    return area && parentsOf(area);
  }, mode);
  const layers = layering.of(...names).flatMap((name) => all.get(name) ?? []);
  return resolveArea(layers, mode);
}

async function read(path: string, encoding: string | undefined, context: SourceContext): Promise<Area[]> {
  const { readAreasAt } = await import('../../formats/area-files/read-areas.js');
  return readAreasAt({ path, label: path }, context.warn, { encoding }).catch((cause: unknown) => {
    if (!(cause instanceof AggregateError)) throw cause;
    throw new Error([cause, ...cause.errors].map(messageOf).join('\n  '), { cause });
  });
}

/** As in the service's URLs, a comma parts names. */
function namesIn(given: unknown): string[] {
  if (given === undefined || given === null || given === '') return [];
  return [given].flat().flatMap((name) => {
    // A flag or variable that is all digits arrives as a number.
    if (typeof name === 'string' || typeof name === 'number') return String(name).normalize('NFC').split(',');
    throw new Error("the area's name is not text. Write areas(path, name, options).");
  });
}

function listing(path: string, all: Map<string, Area>): string {
  if (all.size === 0) return `${path} holds no area. Area files end in .json, .yaml or .yml.`;
  const more = all.size > MOST_NAMES_SHOWN ? `, and ${all.size - MOST_NAMES_SHOWN} more` : '';
  return `${path} has: ${[...all.keys()].sort().slice(0, MOST_NAMES_SHOWN).join(', ')}${more}.`;
}
