import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { merge } from '../../areas/merge.js';
import type { JsonObject } from '../../base/json.js';
import { messageOf } from '../../base/problem.js';
import { formatOfFile } from '../../formats/parse/parse.js';
import { extrasOf, withExtras } from '../extras.js';
import { layOver } from '../flat-names.js';
import { checkOptions } from '../options.js';
import { defineSource, SOURCE_OPTIONS, type Source, type SourceOptions } from '../source.js';
import { READ_OPTIONS, type ReadOptions, readConfigFile } from './config-file.js';
import { absolutePath, isMissing, missing, nameForPath, nothingFound, type PathOption, settlePath } from './paths.js';

export interface FolderOptions extends SourceOptions, ReadOptions {
  /** A missing folder is empty. */
  optional?: boolean | undefined;
  /** The names to read. By default, every file in a data format that is not hidden; never JavaScript. */
  match?: RegExp | undefined;
}

/** The files of one folder in name order, each laid over those before it. `skipBroken` skips file by file. */
export function folder(path: PathOption, options: FolderOptions = {}): Source {
  checkOptions('folder', options, ['optional', 'match', ...READ_OPTIONS, ...SOURCE_OPTIONS]);
  const { optional, match, skipBroken } = options;
  const isWanted = (name: string): boolean =>
    match ? name.search(match) >= 0 : !name.startsWith('.') && formatOfFile(name) !== undefined;
  return defineSource(nameForPath('folder', path), options, {
    async load(config, context) {
      const given = settlePath(path, config);
      const root = given && absolutePath(given, context.cwd);
      if (root && (await stat(root).catch(() => undefined))?.isFile()) {
        const message = `${root} is a file, not a folder. Read it with file().`;
        if (!optional) throw new Error(message);
        context.warn(message);
        return undefined;
      }
      const files = root && (await namesIn(root));
      if (!root || !files) return nothingFound(missing('folder', root), optional, path);
      let [values, allNames]: [JsonObject, JsonObject] = [{}, {}];
      for (const name of files.filter(isWanted).sort()) {
        try {
          if (!(await isFile(join(root, name)))) continue;
          const own = (await readConfigFile(join(root, name), options, config, context)) ?? {};
          const { names } = extrasOf(own);
          values = layOver(values, { values: own, names }, (message) => context.warn(`${name}: ${message}`));
          allNames = merge(allNames, names ?? {});
        } catch (error) {
          if (!skipBroken || context.reloading) throw error;
          context.warn(`skipped ${name}: ${messageOf(error)}`);
        }
      }
      return withExtras(values, { names: allNames });
    },
  });
}

function namesIn(path: string): Promise<string[] | undefined> {
  return readdir(path).catch((cause: unknown) => {
    if (isMissing(cause)) return undefined;
    throw new Error(`${path} cannot be read: ${messageOf(cause)}`, { cause });
  });
}

/** Follows links, which is how Kubernetes mounts the files of a ConfigMap. */
async function isFile(path: string): Promise<boolean> {
  const found = await stat(path).catch((cause: unknown) => {
    const fault = isMissing(cause)
      ? 'is a link to nothing. Mend it or remove it.'
      : `cannot be read: ${messageOf(cause)}`;
    throw new Error(`${path} ${fault}`, { cause });
  });
  return found.isFile();
}
