/**
 * Turns an App Configuration store into areas: one for the keys with no label, and a child of it for each label. A
 * child resolves to what an app saw that selected no label and then that one.
 */
import { FLAGS_KEYS } from '../../areas/flags/list.js';
import { resolveLayers } from '../../areas/merge.js';
import { foldCase, parseName } from '../../areas/names.js';
import { getOwn, isObject, type Json, type JsonObject, jsonEqual, setOwn } from '../../base/json.js';
import type { FoundFile } from '../../base/node/find-files.js';
import { NO_PAUSE } from '../../base/pause.js';
import { toPointer } from '../../base/pointer.js';
import { isProblem, quote } from '../../base/problem.js';
import { itemsOf } from '../../formats/app-configuration/items.js';
import { parseKeyFilter } from '../../formats/app-configuration/key-filter.js';
import { type Entry, type Notation, nest } from '../../formats/parse/nest.js';
import { parseDocuments } from '../../formats/parse/parse.js';
import { type Importer, listKeys } from '../importer.js';
import { overriding, refusedFlags, tidied } from './flags.js';
import { type Labelled, readItems } from './items.js';

/** `hosts:0` stays a key of a section. As an item of a list it could be neither read nor overridden by that name. */
const COLONS: Notation = { key: (piece) => piece.slice(1), item: () => '' };

/** A value in the tree of one label, and whether that label sets it. */
type Leaf = [value: Json, isOwn: boolean];

export async function importKvset(importer: Importer, file: FoundFile, app: string): Promise<void> {
  const { note, extend } = importer.options;
  const [labels] = await importer.read(file, 'import', async (bytes, options) => {
    const [document] = await parseDocuments(bytes, { ...options, format: 'json' });
    const found = await readItems(document, file.label, note);
    checkLabels([...found.keys()].slice(1), file.label);
    return [found];
  });
  const base = labels?.get('');
  if (!labels || !base) return;
  if (labels.size === 1) {
    if (base.values.size + base.flags.size === 0) importer.noteEmpty(file);
    else note(`${file.label} has no labels. If the store has, export it again with --label '*'.`);
  }
  const refused = refusedFlags(labels.values());
  for (const [id, cause] of refused) {
    note(`The flag ${quote(id)} is kept as it is, in a list in "config", since "flags" would refuse it: ${cause}.`);
  }

  let inherited: JsonObject = {};
  for (const [label, own] of labels) {
    const name = label === '' ? app : `${app}-${label}`;
    const layers = label === '' ? [own] : [base, own];
    const tree = nest(
      entriesOf(layers, refused, (text) => note(`${name}: ${text}`)),
      COLONS,
    );
    const unset: string[] = [];
    const config = overlay(inherited, tree, [], unset);
    const flags = [...own.flags].flatMap(([id, flag]) => {
      const below = label === '' ? {} : tidied(base.flags.get(id) ?? {});
      return refused.has(id) ? [] : [[id, overriding(tidied(flag), below)] as const];
    });
    importer.add(file.label, name, config, label === '' ? extend : [app], unset, Object.fromEntries(flags));
    if (unset.length > 0) {
      note(
        `${name} unsets ${listKeys(unset)}. An app that also selects no label still gets these: select only ${label}.`,
      );
    }
    await itemsOf(resolveLayers([{ config, unset }, { config: inherited }]), parseKeyFilter('*'), NO_PAUSE).catch(
      (error: unknown) => {
        if (!isProblem(error, 'not_representable')) throw error;
        note(`${name} cannot be served to every provider: ${error.message}`);
      },
    );
    if (label === '') inherited = config;
  }
}

/** An app asks for its label by name, so a label cannot be bent to fit an area's. */
function checkLabels(labels: string[], source: string): void {
  const advice = 'Change it in the file and in the app, or leave it out of the export with --label.';
  const faults = labels.flatMap((label) => {
    const twin = labels.find((other) => foldCase(other) === foldCase(label));
    const fault = (cause: string): Error => new Error(`${source}: the label ${quote(label)} ${cause}. ${advice}`);
    if (twin !== label) return fault(`differs only by case from ${quote(twin ?? '')}`);
    try {
      parseName(`a-${label}`);
      return [];
    } catch {
      return fault('cannot end an area\'s name, which holds only letters, digits, ".", "_", "-" and inner spaces');
    }
  });
  if (faults.length > 0) throw new AggregateError(faults, '');
}

/** One entry for each flat name. The last layer is the label's own, and its values replace others whole. */
function entriesOf(layers: Labelled[], refused: Map<string, string>, note: (text: string) => void): Entry[] {
  const own = layers.at(-1) as Labelled;
  const values = new Map<string, { key: string; value: Json; isOwn: boolean }>();
  const respelled: string[] = [];
  for (const layer of layers) {
    for (const [key, value] of layer.values) {
      const first = values.get(foldCase(key))?.key ?? key;
      if (first !== key && layer === own) respelled.push(key);
      values.set(foldCase(key), { key: first, value, isOwn: layer === own });
    }
  }
  if (respelled.length > 0) note(`as in .NET, these replace keys that differ only by case: ${listKeys(respelled)}.`);
  const listed = [...new Map(layers.flatMap(({ flags }) => [...flags]))].filter(([id]) => refused.has(id));
  if (listed.length > 0) {
    const key = FLAGS_KEYS.join(':');
    values.set(key, { key, value: listed.map(([id, flag]) => ({ id, ...tidied(flag) })), isOwn: false });
  }

  const entries = new Map<string, Entry>();
  const add = (path: string[], value: Json, isOwn: boolean): void => {
    const children = isObject(value) ? Object.entries(value) : [];
    for (const [key, child] of children) add([...path, key], child, isOwn);
    const pieces = path.map((key, depth) => (depth === 0 ? key : `:${key}`));
    if (children.length === 0) entries.set(path.join(':'), { pieces, value: [value, isOwn] satisfies Leaf });
  };
  const ownLast = [...values.values()].sort((a, b) => Number(a.isOwn) - Number(b.isOwn));
  for (const { key, value, isOwn } of ownLast) add(key.split(':'), value, isOwn);
  return [...entries.values()];
}

/** The config that, with `unset`, makes `tree` of `below`. A value that the label sets is kept even if it is equal. */
function overlay(below: JsonObject, tree: JsonObject, path: string[], unset: string[]): JsonObject {
  const config: JsonObject = {};
  for (const key of Object.keys(below)) if (!Object.hasOwn(tree, key)) unset.push(toPointer([...path, key]));
  for (const [key, node] of Object.entries(tree)) {
    const lower = getOwn(below, key);
    if (isObject(node)) {
      const section = overlay(isObject(lower) ? lower : {}, node, [...path, key], unset);
      if (Object.keys(section).length > 0) setOwn(config, key, section);
      continue;
    }
    const [value, isOwn] = node as Leaf;
    const isSame = jsonEqual(value, lower);
    if (isObject(value) && isObject(lower) && !isSame) unset.push(toPointer([...path, key]));
    if (isOwn || !isSame) setOwn(config, key, value);
  }
  return config;
}
