import type { Area } from '../../areas/area.js';
import { parseName } from '../../areas/names.js';
import type { Json, JsonObject } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import { mapPaced, type Pause } from '../../base/pause.js';
import { Problem } from '../../base/problem.js';
import { pacer } from '../../store/pace.js';
import * as intents from '../../store/planning/intents.js';
import { requireWrite } from '../access/rights.js';
import { readObject } from '../body.js';
import { type Handler, json } from '../exchange.js';
import { flagParam } from '../query.js';
import { etagHeader, writeOptions } from '../write-options.js';
import { commitAndReport, readUndoing } from './commit.js';
import { marked } from './marked.js';

export const applyChanges: Handler = async (context) => {
  const body = await readObject(context, 'apply');
  const { set, remove } = await parseApply(body, pacer(context.store.clock));
  for (const name of [...set.map(({ area }) => area), ...remove]) requireWrite(context.rights, name);
  return commitAndReport(context, intents.apply(context.store, set, remove), body);
};

export const rollbackStore: Handler = async (context) => {
  const { body, revision } = await readUndoing(context);
  const { storeRollback } = await import('../../store/planning/rollback.js');
  const intent = await storeRollback(context.store, revision, context);
  return commitAndReport(context, intent, body, { message: `Roll back to revision ${revision}` });
};

export const revertRevision: Handler = async (context) => {
  const { body, revision } = await readUndoing(context);
  const { revert } = await import('../../store/planning/revert.js');
  return commitAndReport(context, await revert(context.store, revision, context), body, {
    message: `Revert revision ${revision}`,
    showsDefinitions: true,
  });
};

export const reconcileStore: Handler = async ({ request, store, log }) => {
  if (request.query.has('expectRevision') || etagHeader(request)) {
    const conditions = 'expectRevision, If-Match and If-None-Match';
    throw new Problem('invalid_request', `A reconcile takes no condition. Leave out ${conditions}.`);
  }
  const options = writeOptions(request);
  const allowRemovals = flagParam(request, 'allowRemovals');
  const result = await store.reconcile({ ...options, allowRemovals, report: true, log });
  return marked(json(result, { snapshot: result }));
};

async function parseApply(body: JsonObject, pause: Pause): Promise<{ set: Area[]; remove: string[] }> {
  const [areas, names] = [listField(body, 'set', 'areas'), listField(body, 'remove', 'names')];
  if (areas.length + names.length > LIMITS.applyAreas) {
    const limit = LIMITS.applyAreas.toLocaleString('en-US');
    throw new Problem('too_large', `An apply is past the limit of ${limit} areas. Split it, parents first.`);
  }
  const { parseArea } = await import('../../areas/parse-area.js');
  const set = await mapPaced(areas, pause, (area, index) => {
    try {
      return parseArea(area);
    } catch (error) {
      throw error instanceof Problem ? new Problem(error.code, `set[${index}]: ${error.message}`, error.fields) : error;
    }
  });
  const remove = names.map((name) => {
    if (typeof name !== 'string') throw new Problem('invalid_request', '"remove" must be a list of names.');
    return parseName(name);
  });
  const seen = new Set<string>();
  for (const name of [...set.map(({ area }) => area), ...remove]) {
    if (seen.has(name)) throw new Problem('invalid_request', `${name} is in this apply twice. Set or remove it once.`);
    seen.add(name);
  }
  return { set, remove };
}

function listField(body: JsonObject, field: string, of: string): Json[] {
  const value = body[field] ?? [];
  if (!Array.isArray(value)) throw new Problem('invalid_request', `"${field}" must be a list of ${of}.`);
  return value;
}
