/** Read, change and write back one area, without losing what somebody else writes meanwhile. */
import type { ApplyResult } from '../api/types.js';
import { type Area, sameArea } from '../areas/area.js';
import { mergePatch } from '../areas/merge.js';
import { getOwn, isObject, type JsonObject, jsonEqual, setOwn } from '../base/json.js';
import type { Client, WriteOptions } from './client-types.js';

/** Gives the area as it should be. It runs again whenever the area has been written meanwhile. */
export type Edit = (area: Area, resolved: JsonObject, revision: number | undefined) => Area | Promise<Area>;

export interface Draft {
  before: Area;
  after: Area;
  etag: string | undefined;
}

export async function draftOf(client: Client, name: string, edit: Edit): Promise<Draft> {
  const { value: before, etag, revision } = await client.definition(name).answer();
  return { before, etag, after: await edit(before, await client.get(name, { revision }), revision) };
}

/** A PATCH never overwrites a broken edit to the area's blob, so it is used wherever it can say the change. */
export function writeDraft(
  client: Client,
  { before, after, etag }: Draft,
  options: WriteOptions,
): Promise<ApplyResult> {
  const patch = patchBetween(before.config, after.config);
  return sameArea({ ...before, config: mergePatch(before.config, patch) }, after)
    ? client.patch(before.area, patch, { ...options, ifMatch: etag })
    : client.set(after, { ...options, ifMatch: etag });
}

function patchBetween(before: JsonObject, after: JsonObject): JsonObject {
  const patch: JsonObject = {};
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [was, is] = [getOwn(before, key), getOwn(after, key)];
    if (!jsonEqual(was, is)) setOwn(patch, key, isObject(was) && isObject(is) ? patchBetween(was, is) : (is ?? null));
  }
  return patch;
}
