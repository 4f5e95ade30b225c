/** Tells which folders of a repository are whose config, and names the apps. */
import { basename, dirname, relative, sep } from 'node:path';
import { foldCase } from '../areas/names.js';
import type { FoundFile } from '../base/node/find-files.js';
import { dotnet } from './dotnet/dotnet.js';
import { type App, type ImportOptions, type Layout, stemOf } from './importer.js';
import { nodeConfig } from './node-config.js';
import { isAnotherAppsFile, spring } from './spring/spring.js';

interface Folder {
  path: string;
  files: FoundFile[];
  layout: Layout;
}

export type FoundApp = App & Folder;

const LAYOUTS = [dotnet, spring, nodeConfig];

/** Folders that say what they hold, and not whose it is. */
const GENERIC_FOLDER = /^(?:config|configs|conf|resources|main|src)$/i;

export function layoutOf(fileNames: string[]): Layout | undefined {
  return LAYOUTS.find(({ isMarker }) => fileNames.some(isMarker));
}

export function findApps(root: string, byFolder: Map<string, FoundFile[]>, { name, note }: ImportOptions): FoundApp[] {
  const folders = [...byFolder].flatMap(([path, files]) => {
    const layout = layoutOf(files.map((file) => basename(file.path)));
    return layout ? { path, files, layout } : [];
  });
  const server = configServerOf(root, folders);
  const apps = joinSpringFolders(folders.filter((folder) => folder !== server));
  const isAlone = apps.length === 1 && !server;
  const names = distinctNames(
    root,
    apps.map(({ path }) => path),
  );
  const served = new Set(server?.files.map(stemOf));
  const found = apps.map((app): FoundApp => {
    let own = isAlone && name !== undefined ? name : prefixed(name, names.get(app.path) ?? '');
    if (served.has(own)) {
      note(
        `The config server's files keep the name ${own}, so the files packaged with that app become ${own}.packaged.`,
      );
      own += '.packaged';
    }
    return { ...app, name: own, byFileName: isAlone && name === undefined };
  });
  if (server && name !== undefined) {
    note('--name is not used for a folder of several Spring apps, whose clients ask by file name.');
  }
  return server ? [{ ...server, name: 'application', byFileName: true }, ...found] : found;
}

/** A config server's `application` is every app's. Taking one app's folder for it would leak that app's values. */
function configServerOf(root: string, folders: Folder[]): Folder | undefined {
  const ofSpring = folders.filter(({ layout }) => layout === spring);
  const candidates = ofSpring.filter((folder) => {
    const stems = folder.files.filter(isAnotherAppsFile).map(stemOf);
    if (stems.length === 0 || basename(folder.path) === 'resources') return false;
    const others = ofSpring.filter((other) => other !== folder).map(({ path }) => appNameOf(path));
    const isNamedSo = /config|^shared$/i.test(appNameOf(folder.path));
    const isOnTop = homeOf(folder.path).length <= root.length;
    return others.length === 0 || isOnTop || isNamedSo || others.some((other) => stems.includes(other));
  });
  return candidates.length === 1 ? candidates[0] : undefined;
}

/** One app reads its `resources`, then `resources/config`, then its own folder and the `config` in that. */
function joinSpringFolders(folders: Folder[]): Folder[] {
  const rank = ({ path }: Folder): number =>
    (relative(homeOf(path), path).split(sep).includes('resources') ? 0 : 2) + (basename(path) === 'config' ? 1 : 0);
  return folders.flatMap((folder) => {
    if (folder.layout !== spring) return folder;
    const group = folders.filter(({ layout, path }) => layout === spring && homeOf(path) === homeOf(folder.path));
    if (group[0] !== folder) return [];
    return { ...folder, files: group.sort((a, b) => rank(a) - rank(b)).flatMap(({ files }) => files) };
  });
}

/** Apps whose folders have one name take those of the folders above: `cart-api` and `stock-api`. */
export function distinctNames(root: string, paths: string[], taken: string[] = []): Map<string, string> {
  const choices = paths.map((path) => {
    const names = [appNameOf(path)];
    for (let above = homeOf(path); above.length > root.length; ) {
      above = homeOf(dirname(above));
      names.push(`${appNameOf(above)}-${names.at(-1)}`);
    }
    return { path, names: [...names, asName(relative(dirname(root), path))] };
  });
  const isShared = (name: string, depth: number): boolean =>
    [...taken, ...choices.map(({ names }) => names[depth] ?? '')].filter((other) => foldCase(other) === foldCase(name))
      .length > 1;
  return new Map(
    choices.map(({ path, names }) => [path, names.find((name, depth) => !isShared(name, depth)) ?? appNameOf(path)]),
  );
}

/** The app's own folder: `orders` for `orders/config` and for `orders/src/main/resources`. */
export function homeOf(folder: string): string {
  return GENERIC_FOLDER.test(basename(folder)) ? homeOf(dirname(folder)) : folder;
}

export function appNameOf(folder: string): string {
  return asName(basename(homeOf(folder)));
}

export function prefixed(prefix: string | undefined, name: string): string {
  return prefix === undefined ? name : `${prefix}-${name}`;
}

/** Nobody renames a project's folder for the sake of an import, so what a name cannot hold gives way. */
function asName(text: string): string {
  return text.replace(/[^\p{L}\p{M}\p{Nd}._ -]+/gu, '-').replace(/^[^\p{L}\p{Nd}]+|[. ]+$/gu, '');
}
