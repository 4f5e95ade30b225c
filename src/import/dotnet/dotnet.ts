import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { FLAGS_KEYS, isFlag, withList } from '../../areas/flags/list.js';
import { getOwn, isObject, type Json, type JsonObject, setOwn } from '../../base/json.js';
import { childOf, type FoundFile } from '../../base/node/find-files.js';
import { toPointer, valueAt } from '../../base/pointer.js';
import { type Importer, type Layout, listKeys } from '../importer.js';
import { foldKey, isSplit, noSettings, overlay, readSettings, type Setting, toConfig } from './settings.js';

const SETTINGS_FILE = /^appsettings(?:\.(.+))?\.json$/i;

export const dotnet: Layout = {
  isMarker: (fileName) => SETTINGS_FILE.test(fileName),

  async read(importer, { files, name }) {
    const settings = files.filter((file) => {
      const isSettings = SETTINGS_FILE.test(basename(file.path));
      if (!isSettings) importer.skip(file, 'it is not an appsettings file');
      return isSettings;
    });
    const [first] = settings;
    if (!first) return;
    const baseFiles = settings.filter((file) => !environmentOf(file));
    let base = noSettings();
    for (const file of baseFiles) base = overlay(base, await settingsOf(importer, file, base));
    importer.add((baseFiles[0] ?? first).label, name, configOf(base), importer.options.extend);
    for (const file of settings.filter(environmentOf)) {
      importer.add(file.label, `${name}-${environmentOf(file)}`, await configOver(importer, file, base), [name]);
    }
  },
};

/** An environment's file is written to fit the `appsettings.json` beside it, even when it is imported alone. */
export async function loneSettings(importer: Importer, file: FoundFile): Promise<JsonObject> {
  const baseFile = childOf({ path: dirname(file.path), label: dirname(file.label) }, 'appsettings.json');
  const hasBase = environmentOf(file) && existsSync(baseFile.path);
  const [base = noSettings()] = hasBase ? await importer.read(baseFile, 'dotnet', readSettings) : [];
  return configOver(importer, file, base);
}

function environmentOf({ path }: FoundFile): string | undefined {
  return SETTINGS_FILE.exec(basename(path))?.[1];
}

async function settingsOf(importer: Importer, file: FoundFile, base: Setting): Promise<Setting> {
  const [settings] = await importer.read(file, 'dotnet', readSettings);
  if (!settings) return noSettings();
  if (settings.children.size === 0) importer.noteEmpty(file);
  for (const remark of remarks(overlay(base, settings), settings, []))
    importer.options.note(`${file.label}: ${remark}`);
  const named = namedFlags(toConfig(overlay(base, settings)));
  if (named && childAt(settings, FLAGS_KEYS)) {
    const keys = listKeys(named.map(([key]) => [...FLAGS_KEYS, key].join(':')));
    importer.options.note(`${file.label}: .NET reads ${keys} as flags, so they become items of the list of flags.`);
  }
  return settings;
}

function childAt(root: Setting, keys: readonly string[]): Setting | undefined {
  return keys.reduce<Setting | undefined>((at, key) => at?.children.get(foldKey(key)), root);
}

/** To .NET a list is a section, so a flag may have any key in it. These are in its order, if all of them are flags. */
function namedFlags(config: JsonObject): [string, Json][] | undefined {
  const section = valueAt(config, FLAGS_KEYS);
  const entries = isObject(section) ? Object.entries(section) : [];
  const rank = (key: string): string => (/^\d+$/.test(key) ? `0${key.padStart(12, '0')}` : `1${foldKey(key)}`);
  if (entries.length === 0 || !entries.every(([, entry]) => isFlag(entry))) return undefined;
  return entries.sort(([a], [b]) => (rank(a) < rank(b) ? -1 : 1));
}

/** Only a list is served as flags, and every other language's library needs one. */
function configOf(settings: Setting): JsonObject {
  const config = toConfig(settings);
  const flags = namedFlags(config)?.map(([, flag]) => flag);
  return flags ? withList(config, flags) : config;
}

/** The config that gives what .NET gave, when it is merged over the base's in the usual way. */
async function configOver(importer: Importer, file: FoundFile, base: Setting): Promise<JsonObject> {
  const settings = await settingsOf(importer, file, base);
  return ownPart(configOf(overlay(base, settings)), configOf(base), settings);
}

/** What the file sets, in the file's order, and what the base does not already give. */
function ownPart(resolved: JsonObject, base: JsonObject, upper: Setting): JsonObject {
  const own: JsonObject = {};
  const places = new Map([...upper.children.keys()].map((key, index) => [key, index]));
  const placeOf = (key: string): number => places.get(foldKey(key)) ?? places.size;
  for (const [key, value] of Object.entries(resolved).sort(([a], [b]) => placeOf(a) - placeOf(b))) {
    const below = getOwn(base, key);
    const setting = childAt(upper, key.split(':'));
    if (setting && isObject(value) && isObject(below)) setOwn(own, key, ownPart(value, below, setting));
    else if (setting || below === undefined) setOwn(own, key, value);
  }
  return own;
}

/** The places where .NET's result is not what the file alone would lead one to expect. */
function* remarks(resolved: Setting, upper: Setting, above: string[]): Generator<string> {
  for (const [key, own] of upper.children) {
    const setting = resolved.children.get(key) ?? own;
    const path = [...above, setting.key];
    if (isSplit(setting)) {
      yield `${toPointer(path)} has both a value and keys, as .NET allows. The keys stand beside it, named with a colon.`;
    } else if (setting.isList && countValues(setting) > countValues(own)) {
      yield `.NET merges the array ${toPointer(path)} item by item, so values of appsettings.json show through. The area holds the whole result.`;
    } else if (own.children.size > 0) yield* remarks(setting, own, path);
    else if (own.value === null && setting.children.size > 0) {
      yield `${toPointer(path)} keeps its keys from appsettings.json, since null removes nothing in .NET.`;
    }
  }
}

function countValues({ children }: Setting): number {
  return [...children.values()].reduce((sum, child) => sum + 1 + countValues(child), 0);
}
