/** Takes parts of a flag from one area to another. */
import type { ExplainedValue, Warning } from '../../api/types.js';
import { isObject, type Json, type JsonObject, jsonEqual } from '../../base/json.js';
import { follow, fromPointer, mergedPart, nestedAt, toPointer } from '../../base/pointer.js';
import { quote } from '../../base/problem.js';
import { merge, mergeAll, mergePatch } from '../merge.js';
import { withPlainSwitch } from './copy.js';
import type { FlagEdit } from './edit-flag.js';
import { inMicrosoftsForm } from './inherit.js';
import { FLAGS_KEYS, FLAGS_PATH, isInFlag } from './list.js';

export interface Explained {
  area: string;
  values: readonly ExplainedValue[];
}

/** By id, spelled as in `flags`. */
export function explainedFlags(values: readonly ExplainedValue[]): JsonObject {
  const inFlags = values.filter(({ path }) => isInFlag(path));
  return mergeAll(inFlags.map(({ path, value }) => nestedAt(fromPointer(path).slice(FLAGS_KEYS.length), value)));
}

/** `parts` are paths inside the flag. An area that lacks the flag gets all of it, since a part alone is another flag. */
export function flagPromotion(
  id: string,
  parts: readonly string[][],
  from: Explained,
  to: Explained,
): { edit: FlagEdit; warnings: Warning[] } {
  const [written = {}, target] = [from, to].map(
    ({ values }) => follow(explainedFlags(values), [id]) as JsonObject | undefined,
  );
  const source = mergePatch({}, written);
  const partAt = (path: string[]): JsonObject =>
    path.length === 0 ? source : nestedAt(path, follow(written, path) as Json);
  const promoted = withPlainSwitch(target ? mergeAll(parts.map((path) => partAt(mergedPart(written, path)))) : source);
  const { enabled, rollout, ...fields } = promoted;
  const edit = {
    id,
    // A new flag with only a rollout would start on.
    enabled: enabled === undefined && target ? undefined : enabled === true,
    rollout: rollout as FlagEdit['rollout'],
    fields,
  };
  const audienceOf = (flag: JsonObject): Json | undefined => {
    const { conditions } = inMicrosoftsForm(id, flag);
    return isObject(conditions) && Object.keys(conditions).length > 0 ? conditions : undefined;
  };
  const audience = audienceOf(mergePatch({}, merge(target ?? {}, promoted)));
  if (enabled !== true || jsonEqual(audience, audienceOf(source))) return { edit, warnings: [] };
  const whom = audience === undefined ? 'everybody' : 'other users';
  const message = `Flag ${quote(id)} is on for ${whom} in ${to.area}: its rollout and conditions there are not those of ${from.area}.`;
  return { edit, warnings: [{ code: 'partial_flag', area: to.area, path: FLAGS_PATH + toPointer([id]), message }] };
}
