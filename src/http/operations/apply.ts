import { ON_DRIFT } from '../../api/managers.js';
import type { Area } from '../../areas/area.js';
import { parseName } from '../../areas/names.js';
import type { Json, JsonObject } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import { mapPaced, type Pause } from '../../base/pause.js';
import { Problem } from '../../base/problem.js';
import { pacer } from '../../store/pace.js';
import * as intents from '../../store/planning/intents.js';
import type { Managing } from '../../store/planning/managed-apply.js';
import { requireWrite } from '../access/rights.js';
import { readObject } from '../body.js';
import type { Handler } from '../exchange.js';
import { commitAndReport } from './commit.js';

/** Slashes allow a repository's name. No part between them is `..`, since the name becomes part of a stored one. */
const MANAGER = /^[\p{L}\p{Nd}](?:[\p{L}\p{M}\p{Nd}._ -]|\/(?!\.*(?:\/|$)))*(?<! )$/u;

export const applyChanges: Handler = async (context) => {
  const { store, rights } = context;
  const body = await readObject(context, 'apply');
  const [managing, expectPlan] = [parseManaging(body), parseDigest(body)];
  const { set, remove } = await parseApply(body, pacer(store.clock));
  for (const name of [...set.map(({ area }) => area), ...remove]) requireWrite(rights, name);
  if (!managing) return commitAndReport(context, intents.apply(store, set, remove), body, { expectPlan });
  const { ManagedApply } = await import('../../store/planning/managed-apply.js');
  const managed = new ManagedApply(store, rights, set, remove, managing);
  return commitAndReport(context, managed.intent, body, { expectPlan, findings: () => managed.findings });
};

function invalid(field: string, wanted: string): Problem {
  return new Problem('invalid_request', `"${field}" must be ${wanted}.`);
}

/** An unset variable in a pipeline must not lift a check, so an empty or null field is refused like any wrong one. */
function parseManaging(body: JsonObject): Managing | undefined {
  const { manager, onDrift = 'refuse', prune = false, prefix } = body;
  if (manager === undefined) {
    const stray = ['onDrift', 'prune', 'prefix'].find((field) => body[field] !== undefined);
    if (stray) throw invalid(stray, 'given with "manager"');
    return undefined;
  }
  if (typeof manager !== 'string' || manager.length > LIMITS.nameLength || !MANAGER.test(manager)) {
    const rule = `1 to ${LIMITS.nameLength} letters, digits, ".", "_", "-", "/" and inner spaces`;
    throw invalid('manager', `${rule}, that start with a letter or digit`);
  }
  const choice = ON_DRIFT.find((each) => each === onDrift);
  if (!choice) throw invalid('onDrift', `one of: ${ON_DRIFT.join(', ')}`);
  if (typeof prune !== 'boolean') throw invalid('prune', 'true or false');
  if (prefix !== undefined && (typeof prefix !== 'string' || prefix === '' || !prune)) {
    throw invalid('prefix', 'the start of the names to prune, and given with "prune"');
  }
  const prunes = prune ? (prefix ?? '').normalize('NFC') : undefined;
  return { manager: manager.normalize('NFC'), onDrift: choice, prunes };
}

function parseDigest({ expectPlan }: JsonObject): string | undefined {
  if (expectPlan === undefined || (typeof expectPlan === 'string' && /^[!-~]{1,128}$/.test(expectPlan)))
    return expectPlan;
  throw invalid('expectPlan', 'the "digest" of a report');
}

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
    if (typeof name !== 'string') throw invalid('remove', 'a list of names');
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
  if (!Array.isArray(value)) throw invalid(field, `a list of ${of}`);
  return value;
}
