import { accessSync, constants } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import type { Area } from '../areas/area.js';
import { groupBy } from '../base/group-by.js';
import { type FoundFile, findFiles, isFolder } from '../base/node/find-files.js';
import { formatOfFile } from '../formats/parse/parse.js';
import { excludedBy } from './exclude.js';
import { distinctNames, findApps, homeOf, prefixed } from './find-apps.js';
import { Importer, type ImportOptions } from './importer.js';
import { importFiles, isDotenvFile } from './loose-files.js';

/** These hold copies of an app's config, or config that is not the app's. */
const NOT_SOURCE = /^(?:bin|obj|target|build|dist|tests?|__tests__|integration-?tests?|testFixtures)$/i;
const CODE_OR_CONFIG = /\.(?:[cm]?[jt]s|coffee|iced|cson|hjson|xml|conf|cfg)$/i;
const TOOL_FILES = [
  /^\.(?!env(?:\.|$))/i,
  /^(?:package(?:-lock)?|npm-shrinkwrap|composer|[jt]sconfig(?:\..+)?|biome|deno|lerna|nx|turbo|renovate|nodemon)\.json[c5]?$/,
  /^(?:(?:docker-)?compose(?:[.-].+)?|pnpm-(?:lock|workspace)|azure-pipelines|mkdocs|codecov)\.ya?ml$/,
  /^(?:Cargo|pyproject)\.toml$|^(?:gradle|sonar-project)\.properties$|^(?:tox|pytest|[Dd]esktop)\.ini$/,
];

/** The areas that an app's config file, or a folder with one or more apps in it, stands for. */
export async function importAreas(given: FoundFile, options: ImportOptions): Promise<Area[]> {
  const importer = new Importer(options);
  const ofFolder = isFolder(given);
  if (ofFolder && options.format) throw new Error(`--from is for one file, and ${given.label} is a folder.`);
  if (!ofFolder && options.exclude) throw new Error(`--exclude is for a folder, and ${given.label} is a file.`);
  if (ofFolder) await importFolder(importer, given);
  else await importFiles(importer, [given], { name: options.name, exact: true });
  const areas = importer.finish(ofFolder);
  if (areas.length > 0) return areas;
  throw new Error(`${given.label} holds no config that can be imported: JSON, YAML, TOML, INI, .env or .properties.`);
}

async function importFolder(importer: Importer, root: FoundFile): Promise<void> {
  const { name } = importer.options;
  const { files, wanted } = search(importer, root);
  // Apps are told apart and named before anything is left out, so that --exclude renames none of the others.
  const byFolder = groupBy(files, ({ path }) => dirname(path));
  const apps = findApps(root.path, byFolder, importer.options);
  for (const app of apps) {
    const candidates = wanted(app.files.filter(({ path }) => formatOfFile(path) || CODE_OR_CONFIG.test(path)));
    if (candidates.length > 0) await app.layout.read(importer, { ...app, files: candidates });
    for (const { path } of app.files) byFolder.delete(dirname(path));
  }

  if (apps.length === 0) {
    const loose = byFolder.get(root.path) ?? [];
    byFolder.delete(root.path);
    for (const file of wanted(loose.filter(({ path }) => !formatOfFile(path)))) {
      importer.skip(file, 'its name tells no known format');
    }
    const known = loose.filter(({ path }) => formatOfFile(path));
    await importFiles(importer, wanted(known), { name, exact: known.length === 1 });
  }

  // A `.env` beside or above an app of another kind is that app's, or Docker Compose's.
  const isApart = (folder: string): boolean =>
    !apps.some(({ path }) => `${path}${sep}`.startsWith(homeOf(folder) + sep));
  const ofDotenv = [...byFolder].flatMap(([path, inside]) => (inside.some(isDotenvFile) && isApart(path) ? path : []));
  const names = distinctNames(
    root.path,
    ofDotenv,
    apps.map((app) => app.name),
  );
  for (const [path, inside] of byFolder) {
    const own = names.get(path);
    const configFiles = wanted(inside.filter((file) => formatOfFile(file.path)));
    const taken = own === undefined ? [] : configFiles.filter(isDotenvFile);
    for (const file of configFiles.filter((each) => !taken.includes(each))) {
      importer.skip(file, 'it is in no node-config, .NET or Spring folder');
    }
    if (own !== undefined) await importFiles(importer, taken, { name: prefixed(name, own), exact: false });
  }
}

/** The files that may be config, and the filter that `--exclude` makes. */
function search(importer: Importer, root: FoundFile): { files: FoundFile[]; wanted(files: FoundFile[]): FoundFile[] } {
  const rules = (importer.options.exclude ?? []).map((pattern) => ({ pattern, matches: excludedBy(pattern, root) }));
  const isExcluded = (file: FoundFile): boolean => rules.some(({ matches }) => matches(file));
  const folders: FoundFile[] = [];
  const all = findFiles(root, (folder) => {
    folders.push(folder);
    const isSource = !NOT_SOURCE.test(basename(folder.path));
    if (isExcluded(folder)) return isSource && isReadable(folder);
    if (!isSource) importer.skip(folder, 'such a folder holds tests or what a build made');
    return isSource;
  });
  for (const { pattern, matches } of rules) {
    const isUsed = all.some(matches) || folders.some(matches);
    importer.options.note(isUsed ? `Skipped ${pattern}: --exclude names it.` : `--exclude ${pattern} matches nothing.`);
  }
  const files = all.filter((file) => {
    const isTool = TOOL_FILES.some((pattern) => pattern.test(basename(file.path)));
    if (isTool && formatOfFile(file.path) && !isExcluded(file)) importer.skip(file, "it is a tool's file");
    return !isTool;
  });
  return { files, wanted: (some) => some.filter((file) => !isExcluded(file)) };
}

function isReadable({ path }: FoundFile): boolean {
  try {
    accessSync(path, constants.R_OK | constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
