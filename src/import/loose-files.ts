/** Files that are imported without a layout's folder around them. Each is still read as its framework reads it. */
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { JsonObject } from '../base/json.js';
import { type FoundFile, readBytes } from '../base/node/find-files.js';
import { configDocuments, formatOfFile, parseDocuments } from '../formats/parse/parse.js';
import type { Dialect } from '../formats/source-text.js';
import { isKvset } from './app-configuration/items.js';
import { importKvset } from './app-configuration/kvset.js';
import { dotnet, loneSettings } from './dotnet/dotnet.js';
import { appNameOf, layoutOf, prefixed } from './find-apps.js';
import { type Importer, stemOf, syntaxOf } from './importer.js';
import { nodeConfig } from './node-config.js';
import { addSpringAreas } from './spring/areas.js';
import { propertiesOf } from './spring/config.js';
import type { SpringFile } from './spring/documents.js';
import { isSpringFile, spring } from './spring/spring.js';

export interface Naming {
  name: string | undefined;
  /** True if `name` is the whole name of the one area, and not the app's. */
  exact: boolean;
}

const DOTENV = /^\.env(?:\.(.+))?$/i;

/** Not the copy that shows what to fill in. */
export function isDotenvFile({ path }: FoundFile): boolean {
  return (
    formatOfFile(path) === 'env' && DOTENV.test(basename(path)) && !/\.(?:example|sample|template|dist)$/i.test(path)
  );
}

/** An area for each file. Once one of them is Spring's, the YAML and properties files combine as Spring's do. */
export async function importFiles(
  importer: Importer,
  files: FoundFile[],
  { name: given, exact }: Naming,
): Promise<void> {
  const [first] = files;
  if (!first) return;
  const layout = layoutOf(namesBeside(first));
  let isSpring = layout === spring;
  for (const file of files.filter(isSpringFile)) isSpring ||= !layout && (await hasSpringKeys(importer, file));

  const ofSpring: SpringFile[] = [];
  for (const file of files) {
    const name = exact ? (given ?? nameOf(file)) : nameOf(file, given);
    if (await isExportedStore(importer, file)) {
      await importKvset(importer, file, name);
      continue;
    }
    if (isSpring && isSpringFile(file)) {
      ofSpring.push({ file, name, documents: await importer.documents(file, 'spring') });
      continue;
    }
    const config = dotnet.isMarker(basename(file.path))
      ? await loneSettings(importer, file)
      : await importer.config(file, layout === nodeConfig ? 'node-config' : 'import');
    importer.add(file.label, name, config, importer.options.extend);
    noteOnDotenv(importer, file, name, nameOf(file, exact ? undefined : given));
  }
  addSpringAreas(importer, ofSpring);
}

/** A file may be readable in a folder that cannot be listed. */
function namesBeside({ path }: FoundFile): string[] {
  try {
    return readdirSync(dirname(path));
  } catch {
    return [basename(path)];
  }
}

/** A first look, which says nothing: the file's faults are reported when it is read for good. */
async function glance({ options }: Importer, file: FoundFile, dialect: Dialect): Promise<JsonObject[]> {
  const { format = formatOfFile(file.path) ?? 'yaml', encoding } = options;
  try {
    const documents = await parseDocuments(readBytes(file), {
      format: syntaxOf(format),
      source: '',
      encoding,
      dialect,
    });
    return configDocuments(documents, '');
  } catch {
    return [];
  }
}

async function hasSpringKeys(importer: Importer, file: FoundFile): Promise<boolean> {
  const documents = await glance(importer, file, 'spring');
  return documents.some((each) => propertiesOf(each).some(({ name }) => /^spring\./i.test(name)));
}

async function isExportedStore(importer: Importer, file: FoundFile): Promise<boolean> {
  const { format } = importer.options;
  if (format) return format === 'kvset';
  return formatOfFile(file.path) === 'json' && isKvset((await glance(importer, file, 'import'))[0]);
}

/** dotenv reads one file, while Vite and Next.js lay one over the other. The files do not show which the app uses. */
function noteOnDotenv(importer: Importer, file: FoundFile, name: string, usualName: string): void {
  const mode = DOTENV.exec(basename(file.path))?.[1];
  if (mode === undefined || !isDotenvFile(file) || !existsSync(join(dirname(file.path), '.env'))) return;
  const base = (name.endsWith(`-${mode}`) ? name : usualName).slice(0, -mode.length - 1);
  if (importer.options.extend?.includes(base)) return;
  importer.options.note(
    `${name} does not extend ${base}, since dotenv reads ${file.label} alone. If the app also reads .env, import this file again with --name ${name} --extend ${base}.`,
  );
}

/** A file's stem, unless that is the same in every app: then the app's name, or its folder's, stands in for it. */
function nameOf(file: FoundFile, app?: string): string {
  const match = DOTENV.exec(basename(file.path)) ?? /^(?:appsettings|default)(?:\.(.+))?$/i.exec(stemOf(file));
  if (!match) return prefixed(app, stemOf(file));
  const name = app ?? appNameOf(dirname(file.path));
  return match[1] ? `${name}-${match[1]}` : name;
}
