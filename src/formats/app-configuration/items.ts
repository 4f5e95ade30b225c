/** Turns a resolved config into App Configuration's key-values, from which a provider builds it again. */

import { dotnetEntries } from '../../areas/flags/dotnet-section.js';
import { filtersOf, flagsOf, listIn } from '../../areas/flags/list.js';
import { without } from '../../areas/merge.js';
import { foldCase } from '../../areas/names.js';
import { isReference, uriOf } from '../../areas/secrets/key-vault-reference.js';
import { type Json, type JsonObject, jsonEqual } from '../../base/json.js';
import { eachPaced, type Pause } from '../../base/pause.js';
import { toPointer } from '../../base/pointer.js';
import { quote } from '../../base/problem.js';
import { type Leaf, leavesOf, propertyName } from '../render/flatten.js';
import type { Path } from '../source-text.js';
import { type KeyPattern, selects } from './key-filter.js';
import { Names, notRepresentable } from './names.js';

export interface Item {
  key: string;
  value: string | null;
  type: string | null;
}

/** The providers compare these two as text, so not even a space may differ. */
const VAULT_TYPE = 'application/vnd.microsoft.appconfig.keyvaultref+json;charset=utf-8';
const FLAG_TYPE = 'application/vnd.microsoft.appconfig.ff+json;charset=utf-8';

const JSON_TYPE = 'application/json';
const FLAG_PREFIX = '.appconfig.featureflag/';

/** Spring's provider asks for the keys under this, and wants them with dots. */
const SPRING_PREFIX = '/application/';

const SECRET_URI = /^https:\/\/[\w-][\w.:-]*\/secrets\/[\w-]+(?:\/\w+)?$/;

/**
 * Only what is selected has to be fit for a provider, so one awkward key does not stop apps that never ask for it.
 * `flat` says that the provider keeps names as they are, as .NET's does, and builds no objects from them.
 */
export async function itemsOf(
  config: JsonObject,
  patterns: readonly KeyPattern[],
  pause: Pause,
  flat = false,
): Promise<Item[]> {
  const forSpring = patterns.filter(({ text }) => text.startsWith(SPRING_PREFIX));
  const others = patterns.filter((pattern) => !forSpring.includes(pattern));
  const names = new Names(flat);
  const items: Item[] = [];
  /** True if it was taken under its name with colons. */
  const offer = (value: Leaf): boolean => {
    const springKey = forSpring.length > 0 && springName(value.path);
    if (springKey && selects(forSpring, springKey)) {
      names.addExact(springKey, value.path);
      items.push(itemOf(springKey, value));
      return false;
    }
    const key = value.path.join(':');
    if (!selects(others, key)) return false;
    names.add(key, value.path);
    items.push(itemOf(key, value));
    return true;
  };

  let last: Leaf | undefined;
  let taken = false;
  await eachPaced(carriedLeaves(withoutFlags(withoutOverruled(config))), pause, ([leaf, carrier]) => {
    if (carrier !== last) taken = offer(carrier);
    last = carrier;
    if (taken && leaf !== carrier) names.addInArray(leaf.path);
  });
  await eachPaced(flagsOf(config), pause, (flag) => {
    const key = FLAG_PREFIX + flag.id;
    if (!selects(patterns, key)) return;
    names.addFlag(key, flag.id);
    items.push({ key, value: JSON.stringify(flag), type: FLAG_TYPE });
  });
  await names.requireNoneInsideAnother(pause);
  return items;
}

/**
 * .NET's provider writes a flag into `FeatureManagement`, over whatever is there. What is left of an entry of the same
 * name would then keep a flag on that is off, or widen its audience.
 */
function withoutOverruled(config: JsonObject): JsonObject {
  const entries = dotnetEntries(config);
  const overruled = (entries.size > 0 ? flagsOf(config) : []).flatMap((flag) => {
    const entry = entries.get(foldCase(flag.id));
    const isOverwritten = flag.enabled === true && filtersOf(flag).length === 0;
    const agrees = entry?.flag.enabled === flag.enabled && jsonEqual(entry?.flag.conditions, flag.conditions);
    return !entry || isOverwritten || agrees ? [] : entry.pointers;
  });
  const rest = without(config, overruled);
  if (rest === config) return config;
  const emptied = Object.keys(rest).filter((key) => jsonEqual(rest[key], {}) && !jsonEqual(config[key], {}));
  return without(
    rest,
    emptied.map((key) => toPointer([key])),
  );
}

/** A provider puts the list together again from the flags' own items. */
function withoutFlags(config: JsonObject): JsonObject {
  if (!listIn(config)) return config;
  const { feature_management: section, ...rest } = config;
  const { feature_flags: _, ...others } = section as JsonObject;
  return Object.keys(others).length > 0 ? { ...config, feature_management: others } : rest;
}

/** A key that was brought over from App Configuration has the prefix already. */
function springName(path: Path): string {
  const name = propertyName(path);
  return name.startsWith(SPRING_PREFIX) ? name : SPRING_PREFIX + name;
}

/**
 * Each leaf with the value that it travels in: the outermost array around it, or else itself. A provider resolves a
 * Key Vault reference only if it is an item of its own, so an array that holds one is taken apart.
 */
function* carriedLeaves(config: JsonObject): Generator<[leaf: Leaf, carrier: Leaf]> {
  let array: Leaf | undefined;
  let whole = false;
  for (const leaf of leavesOf(config)) {
    const depth = leaf.path.findIndex((key) => typeof key === 'number');
    if (depth < 0) array = undefined;
    else if (depth !== array?.path.length || array.path.some((key, at) => key !== leaf.path[at])) {
      const path = leaf.path.slice(0, depth);
      array = { path, value: path.reduce<Json>((parent, key) => (parent as JsonObject)[key] as Json, config) };
      whole = !holdsReference(array.value);
    }
    yield [leaf, array && whole ? array : leaf];
  }
}

function holdsReference(value: Json): boolean {
  return typeof value === 'object' && value !== null ? Object.values(value).some(holdsReference) : isReference(value);
}

function itemOf(key: string, { path, value }: Leaf): Item {
  const place = (): string => quote(toPointer(path));
  if (isReference(value)) {
    const uri = uriOf(value).replace(/\/$/, '');
    if (SECRET_URI.test(uri)) return { key, value: JSON.stringify({ uri }), type: VAULT_TYPE };
    // Its write was warned of. It goes as text, as in every other format, so that the rest of the area still loads.
  }
  if (value === null || typeof value === 'string') return { key, value, type: null };
  if (/["\\]/.test(key)) {
    const advice = 'Rename it, or make its value a string.';
    throw notRepresentable(
      `.NET's provider would corrupt ${place()}, as it has a quote or a backslash. ${advice}`,
      path,
    );
  }
  return { key, value: JSON.stringify(value), type: JSON_TYPE };
}
