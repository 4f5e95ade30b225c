/** What each kind of write asks for. */
import type { Area } from '../../areas/area.js';
import { areaNotFound } from '../../areas/layers.js';
import { mergePatch } from '../../areas/merge.js';
import type { JsonObject } from '../../base/json.js';
import { Problem } from '../../base/problem.js';
import { sameDefinition } from '../journal/etag.js';
import type { Row, Snapshot } from '../journal/snapshot.js';
import type { Store } from '../store.js';
import { requireRevision } from './expected.js';
import type { Intent } from './plan.js';

function existing(snapshot: Snapshot, name: string): Row {
  const row = snapshot.row(name);
  if (!row) throw areaNotFound(name);
  return row;
}

export function create(area: Area): Intent {
  const name = area.area;
  return async (snapshot) => {
    if (!snapshot.row(name)) return [{ name, area, cautious: true }];
    throw new Problem('area_exists', `${name} already exists. Use PUT to replace it, or PATCH to change it.`, {
      area: name,
    });
  };
}

export function replace(store: Store, area: Area, upsert: boolean): Intent {
  return async (snapshot) => {
    if (!upsert && !store.hasBrokenBlob(area.area)) existing(snapshot, area.area);
    return [{ name: area.area, area }];
  };
}

export function patch(store: Store, name: string, changes: JsonObject): Intent {
  return async (snapshot) => {
    const { parseArea } = await import('../../areas/parse-area.js');
    const stored = await store.documents.load([existing(snapshot, name)]);
    return stored.map((area) => ({
      name,
      area: parseArea({ ...area, config: mergePatch(area.config, changes) }),
      cautious: true,
    }));
  };
}

export function apply(store: Store, set: readonly Area[], remove: readonly string[]): Intent {
  return async (snapshot) => [
    ...set.map((area) => ({ name: area.area, area })),
    ...remove.map((name) => ({
      name: store.hasBrokenBlob(name) ? name : existing(snapshot, name).name,
      area: undefined,
    })),
  ];
}

/** `intent`, but only if the area has not been written since it had this ETag. */
export function ifMatch(etag: string | undefined, name: string, intent: Intent): Intent {
  return async (snapshot) => {
    if (etag === undefined || sameDefinition(etag, snapshot.row(name))) return intent(snapshot);
    // For an area that never existed, the intent's own 404 says more than a 412.
    if (!snapshot.slot(name)) await intent(snapshot);
    throw new Problem(
      'precondition_failed',
      `${name} was written since the ETag in If-Match was issued. Read it again, and make your change to that.`,
      { area: name },
    );
  };
}

/** `intent`, but only if the area does not have this ETag. With `*`, only if it does not exist. */
export function ifNoneMatch(etag: string | undefined, name: string, intent: Intent): Intent {
  return async (snapshot) => {
    if (etag === undefined || !sameDefinition(etag, snapshot.row(name))) return intent(snapshot);
    throw new Problem('precondition_failed', `${name} exists and fits If-None-Match, so it was left as it is.`, {
      area: name,
    });
  };
}

/** `intent`, but only if the store is still at this revision. */
export function ifRevision(expected: number | undefined, intent: Intent): Intent {
  return async (snapshot) => {
    requireRevision(expected, snapshot);
    return intent(snapshot);
  };
}
