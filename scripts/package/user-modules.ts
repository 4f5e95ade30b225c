import { readFile } from 'node:fs/promises';
import { dirname, relative, resolve, sep } from 'node:path';
import { type BuildFailure, build } from 'esbuild';
import { parseArea } from '../../src/areas/parse-area.js';
import { isObject, type JsonObject } from '../../src/base/json.js';
import { formatOfFile, parseValue } from '../../src/formats/parse/parse.js';
import { meansJsonLocal } from '../../src/host/user-modules.js';
import { APP_BUNDLE } from '../bundle.js';

const FOLDER = 'settings';
export const SETTINGS_FILE = `${FOLDER}/env.json`;

const BUILT_IN_PROVIDERS = ['blob', 'json-local', 'memory'];

/** A settings file, rewritten to name bundled copies of the modules that it names, and those copies. */
export async function bundleSettings(path: string): Promise<Record<string, Uint8Array>> {
  const map = await parseValue(await readFile(path), { format: formatOfFile(path) ?? 'json', source: path });
  if (!isObject(map)) throw new Error(`${path} must be an object with an area under each name.`);
  const areas = Object.entries(map).map(([name, area]) => parseArea(area, name));

  const modules: string[] = [];
  for (const [holder, key] of areas.flatMap(({ config }) => moduleFields(config))) {
    const module = holder[key];
    if (typeof module !== 'string') continue;
    if (meansJsonLocal({ value: module, folder: dirname(resolve(path)) })) continue;
    if (!modules.includes(module)) modules.push(module);
    holder[key] = `./module-${modules.indexOf(module)}.mjs`;
  }
  const rewritten = Object.fromEntries(areas.map(({ area, ...fields }) => [area, fields]));
  return { ...(await bundle(modules, path)), [SETTINGS_FILE]: Buffer.from(JSON.stringify(rewritten, null, 2)) };
}

/** Each place in which an area's settings may name a module. */
function moduleFields(config: JsonObject): [holder: JsonObject, key: string][] {
  const fields = ['auth', 'routes'].map((key): [JsonObject, string] => {
    const value = config[key];
    return isObject(value) ? [value, 'module'] : [config, key];
  });
  const provider = config.configProvider;
  const isCustom = isObject(provider) && !BUILT_IN_PROVIDERS.includes(String(provider.module));
  return isCustom ? [...fields, [provider, 'module']] : fields;
}

/** One build for them all, so that what two modules share, such as a connection, is still shared. */
async function bundle(modules: string[], settingsPath: string): Promise<Record<string, Uint8Array>> {
  const folder = dirname(resolve(settingsPath));
  const { outputFiles } = await build({
    ...APP_BUNDLE,
    // Users' packages must resolve as they do in Node.
    mainFields: ['main'],
    conditions: [],
    entryPoints: modules.map((module, index) => ({ in: module, out: `module-${index}` })),
    absWorkingDir: folder,
    outdir: FOLDER,
    write: false,
    logLevel: 'silent',
  }).catch(({ errors }: BuildFailure) => {
    const reasons = errors.map(({ text, location }) =>
      location ? `${location.file}:${location.line}: ${text}` : text,
    );
    throw new Error([`The modules that ${settingsPath} names could not be bundled.`, ...reasons].join('\n  '));
  });
  return Object.fromEntries(
    outputFiles.map((file) => [relative(folder, file.path).replaceAll(sep, '/'), file.contents]),
  );
}
