/** Finds where a flag takes the place of one that is written in `config`, which then counts for nothing. */

import { getOwn, type Json, type JsonObject, jsonEqual } from '../../base/json.js';
import { quote } from '../../base/problem.js';
import type { Area } from '../area.js';
import { foldCase } from '../names.js';
import { flagOrigin, originOf } from '../origin.js';
import type { Resolution } from '../resolution.js';
import { copyOf } from './copy.js';
import { dotnetEntries } from './dotnet-section.js';
import { FLAGS_PATH, flagsOf } from './list.js';

export interface Hiding {
  /** Of what is hidden. */
  path: string;
  id: string;
  /** The layers that hold the flag, and what it hides. */
  holders: [flag: string | undefined, hidden: string | undefined];
  message: string;
  /** The flag and what it hides. A change to either is worth another warning. */
  both: Json[];
}

/** Those that a write brings about or touches. */
export function newlyHidden(
  was: Resolution,
  now: Resolution,
  before: readonly Area[],
  after: readonly Area[],
): Hiding[] {
  const found = [...inDotnet(now, after), ...inList(now, after)];
  if (found.length === 0) return found;
  const keyOf = ({ path, id }: Hiding): string => `${path}/${id}`;
  const known = new Map([...inDotnet(was, before), ...inList(was, before)].map((each) => [keyOf(each), each.both]));
  const listedBefore = byId(was.expanded);
  const written = new Map(after.filter(({ expand }) => expand).map(({ area, config }) => [area, byId(config)]));
  return found.filter((hiding) => {
    if (jsonEqual(known.get(keyOf(hiding)), hiding.both)) return false;
    const [flagHolder, listHolder] = hiding.holders;
    if (hiding.path !== FLAGS_PATH || flagHolder !== listHolder) return true;
    // A true copy beside its own list loses nothing, until the list is edited in the belief that it counts.
    const [flag, listed] = hiding.both as [JsonObject, JsonObject];
    const isEdited = !jsonEqual(listedBefore.get(hiding.id) ?? listed, listed);
    // References do not reach `flags`, so a copy stops following them.
    const asWritten = written.get(listHolder ?? '');
    const hasReferences = asWritten !== undefined && !jsonEqual(asWritten.get(hiding.id), listed);
    return isEdited || hasReferences || !keepsConditions(flag, listed);
  });
}

function byId(config: JsonObject): Map<string, JsonObject> {
  return new Map(flagsOf(config).map((flag) => [flag.id, copyOf(flag)]));
}

function keepsConditions(flag: JsonObject, { conditions }: JsonObject): boolean {
  return conditions === undefined || jsonEqual(flag.conditions, conditions);
}

function* inList({ expanded, flags }: Resolution, layers: readonly Area[]): Generator<Hiding> {
  for (const [id, listed] of Object.keys(flags).length > 0 ? byId(expanded) : []) {
    const flag = getOwn(flags, id) as JsonObject | null | undefined;
    if (!flag) continue;
    const lost = keepsConditions(flag, listed) ? '' : ' The conditions that it has there are lost.';
    yield {
      path: FLAGS_PATH,
      id,
      holders: [flagOrigin(layers, id, []), originOf(layers, expanded, FLAGS_PATH)],
      message: `flag ${quote(id)} in "flags" takes the place of the one in the list at ${FLAGS_PATH}, so changes to that one do not reach it.${lost}`,
      both: [flag, listed],
    };
  }
}

function* inDotnet({ config }: Resolution, layers: readonly Area[]): Generator<Hiding> {
  const flags = flagsOf(config);
  const entries = flags.length > 0 ? dotnetEntries(config) : undefined;
  for (const flag of entries?.size ? flags : []) {
    const { pointers: [path] = [], flag: hidden = {} } = entries?.get(foldCase(flag.id)) ?? {};
    if (path === undefined) continue;
    const lost = keepsConditions(flag, hidden) ? '' : ', and its filters no longer say who gets it';
    yield {
      path,
      id: flag.id,
      holders: [
        flagOrigin(layers, flag.id, []) ?? originOf(layers, config, FLAGS_PATH),
        originOf(layers, config, path),
      ],
      message: `flag ${quote(flag.id)} hides the entry of that name in .NET's FeatureManagement section${lost}. Keep only one of the two.`,
      both: [flag, hidden],
    };
  }
}
