import { extname } from 'node:path';
import { merge } from '../areas/merge.js';
import { groupBy } from '../base/group-by.js';
import { getOwn, isObject, type JsonObject } from '../base/json.js';
import type { FoundFile } from '../base/node/find-files.js';
import { toPointer } from '../base/pointer.js';
import { type Layout, stemOf } from './importer.js';

/** In node-config's order: of two files with one stem, the later wins. */
const READABLE = ['.json', '.jsonc', '.json5', '.toml', '.yaml', '.yml', '.properties', '.ini'];
const UNREADABLE = /^\.(?:[cm]?[jt]s|coffee|iced|cson|hjson|xml)$/;

export const nodeConfig: Layout = {
  isMarker: (fileName) => /^default\.(?:json[c5]?|toml|ya?ml|properties|ini|[cm]?js)$/.test(fileName),

  async read(importer, { files, name }) {
    // node-config reads no INI, so such files count only where they are the layout.
    const takesIni = files.every((file) => stemOf(file) !== 'default' || extname(file.path) === '.ini');
    const usable = files.filter((file) => {
      const reason = reasonToSkip(file, takesIni);
      if (reason) importer.skip(file, reason);
      return !reason;
    });
    const rank = (file: FoundFile): number => READABLE.indexOf(extname(file.path));
    const stems = groupBy(
      usable.sort((a, b) => rank(a) - rank(b)),
      stemOf,
    );
    const configsOf = async (group: FoundFile[]): Promise<JsonObject[]> => {
      const configs: JsonObject[] = [];
      for (const file of group) configs.push(await importer.config(file, 'node-config'));
      return configs;
    };
    const defaults = stems.get('default') ?? [];
    const [first] = [...defaults, ...usable];
    if (!first) return;
    const base = (await configsOf(defaults)).reduce(merge, {});
    importer.add(first.label, name, base, importer.options.extend);
    stems.delete('default');
    for (const [stem, group] of stems) {
      const label = group[0]?.label ?? stem;
      const configs = await configsOf(group);
      const config = configs.reduce(merge, {});
      const below = belowInstance(stem).filter((other) => stems.has(other));
      const parents = below.length > 0 ? below.map((other) => `${name}-${other}`) : [name];
      importer.add(
        label,
        `${name}-${stem}`,
        config,
        parents,
        surplus(merge(base, config), configs.reduce(merge, base)),
      );
      const deployment = [...stems.keys()].find((other) => stem.startsWith(`${other}-`) || stem.endsWith(`-${other}`));
      if (deployment && below.length === 0) {
        importer.options.note(
          `${label} extends only ${name}, as a deployment of its own. If it is for one host or instance, node-config lays it over ${deployment}, so make it extend ${name}-${deployment}.`,
        );
      }
    }
  },
};

/** `production-1` is for NODE_APP_INSTANCE=1, and lies over `production` and then `default-1`. */
function belowInstance(stem: string): string[] {
  const [, deployment, instance] = /^(.+)-(\d+)$/.exec(stem) ?? [];
  return deployment === undefined || deployment === 'default' ? [] : [deployment, `default-${instance}`];
}

/** Where one file of a stem replaces a section and the next starts it anew, their one area would let it show through. */
function surplus(resolved: JsonObject, wanted: JsonObject, path: string[] = []): string[] {
  return Object.entries(resolved).flatMap(([key, value]) => {
    const other = getOwn(wanted, key);
    if (other === undefined) return toPointer([...path, key]);
    return isObject(value) && isObject(other) ? surplus(value, other, [...path, key]) : [];
  });
}

function reasonToSkip(file: FoundFile, takesIni: boolean): string | undefined {
  const extension = extname(file.path);
  if (UNREADABLE.test(extension)) {
    return `${extension} files are not read, so the areas lack what node-config takes from it. Save its values as JSON`;
  }
  if (!READABLE.includes(extension) || (extension === '.ini' && !takesIni)) return 'it is not a node-config file';
  if (/^local(?:-|$)/.test(stemOf(file))) return "it is one machine's own, though node-config lays it over all others";
  if (stemOf(file) === 'custom-environment-variables') return 'it holds names of variables, not values';
  return undefined;
}
