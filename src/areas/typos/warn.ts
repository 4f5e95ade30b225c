/** Warns of a new key that is one slip away from a key which the area inherits, or which its schemas declare. */
import type { Warning } from '../../api/types.js';
import { isObject, type Json, type JsonObject } from '../../base/json.js';
import type { Pause } from '../../base/pause.js';
import { toPointer, valueAt } from '../../base/pointer.js';
import { quote } from '../../base/problem.js';
import { type Area, ownFlags } from '../area.js';
import { FLAGS_KEYS, flagsOf } from '../flags/list.js';
import { declaredKeys, type Part, partsBelow, schemasOf, withConditional } from '../schema/declared.js';
import { isSlip, spellingOf } from './slip.js';

/** A section with more pairs of a new key and a known one is a table of data, and is not searched. */
const MOST_PAIRS = 100_000;
const LONGEST_KEY = 100;

export interface Written {
  /** The area as it was, if it was. */
  was: Area | undefined;
  /** The area first. */
  layers: readonly Area[];
  resolved: JsonObject;
  canRead(area: string): boolean;
}

/** One object of the area's own, beside what is in the same place elsewhere. */
interface Section {
  path: readonly string[];
  own: JsonObject;
  was: Json | undefined;
  inherited: JsonObject[];
  resolved: Json | undefined;
  schemas: Part[];
}

export async function warnOfTypos(written: Written, pause: Pause, warn: (warning: Warning) => void): Promise<void> {
  const { was, layers, resolved, canRead } = written;
  const [area, ...ancestors] = layers;
  if (!area) return;
  const search = async (section: Section): Promise<void> => {
    if (section.inherited.length + section.schemas.length === 0) return;
    await pause();
    for (const [key, meant] of typosIn(section)) {
      const [path, suggestion] = [toPointer([...section.path, key]), toPointer([...section.path, meant])];
      const message = `${area.area}: ${quote(path)} is a new key. Did you mean ${quote(meant)}?`;
      warn({ code: 'possible_typo', area: area.area, path, message, suggestion });
    }
    for (const [key, own] of Object.entries(section.own)) if (isObject(own)) await search(below(section, key, own));
  };
  await search({
    path: [],
    own: area.config,
    was: was?.config,
    inherited: ancestors.map(({ config }) => config),
    resolved,
    schemas: withConditional(schemasOf(layers.filter((layer) => canRead(layer.area)))),
  });
  if (!area.flags) return;
  const byId = (config: JsonObject): JsonObject => Object.fromEntries(flagsOf(config).map((flag) => [flag.id, flag]));
  await search({
    path: FLAGS_KEYS,
    own: ownFlags(area),
    was: was && ownFlags(was),
    inherited: ancestors.flatMap((layer) => [ownFlags(layer), byId(layer.config)]),
    resolved: byId(resolved),
    schemas: [],
  });
}

function below({ path, was, inherited, resolved, schemas }: Section, key: string, own: JsonObject): Section {
  return {
    path: [...path, key],
    own,
    was: valueAt(was, [key]),
    inherited: inherited.map((each) => valueAt(each, [key])).filter(isObject),
    resolved: valueAt(resolved, [key]),
    schemas: withConditional(partsBelow(schemas, key)),
  };
}

function typosIn({ own, was, inherited, resolved, schemas }: Section): [key: string, meant: string][] {
  const declared = new Set(declaredKeys(schemas));
  const isInherited = (key: string): boolean => inherited.some((each) => Object.hasOwn(each, key));
  const isNew = (key: string): boolean => Object.hasOwn(own, key) && valueAt(was, [key]) === undefined;
  // Paths and domains are data, and often differ by a letter.
  const isName = (key: string): boolean => key.length <= LONGEST_KEY && !/^\.|\//.test(key);
  const typed = Object.keys(own).filter((key) => isNew(key) && !declared.has(key) && !isInherited(key) && isName(key));
  if (typed.length === 0) return [];
  // Whoever may read the area may see only the keys that it resolves with. One that is added beside it was not meant.
  const served = Object.keys(isObject(resolved) ? resolved : {}).filter(isInherited);
  const known = [...new Set([...declared, ...served])].filter((key) => isName(key) && !isNew(key));
  if (typed.length * known.length > MOST_PAIRS) return [];
  const spellings = known.map((key) => ({ key, spelling: spellingOf(key) }));
  return typed.flatMap((key): [string, string][] => {
    const spelling = spellingOf(key);
    const meant = spellings.find(
      (each) => isSlip(spelling, each.spelling) && isAlike(own[key], valueAt(resolved, [each.key])),
    );
    return meant ? [[key, meant.key]] : [];
  });
}

/** A list called `hosts` is no slip for a string called `host`. */
function isAlike(typed: Json | undefined, meant: Json | undefined): boolean {
  if (meant === undefined || meant === null || typed === null) return true;
  return Array.isArray(typed) === Array.isArray(meant) && isObject(typed) === isObject(meant);
}
