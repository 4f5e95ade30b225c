import type { FlagEdit } from '../../areas/flags/edit-flag.js';
import { isObject, type JsonObject } from '../../base/json.js';
import { Problem } from '../../base/problem.js';
import { readObject } from '../body.js';
import type { Handler } from '../exchange.js';
import { nameParam } from '../query.js';
import { commitAndReport, guarded } from './commit.js';

export const setFlag: Handler = async (context) => {
  const name = nameParam(context.request);
  const body = await readObject(context);
  const { flagEdit } = await import('../../store/planning/flag-edit.js');
  const intent = guarded(context, name, flagEdit(context.store, name, editOf(body)));
  return commitAndReport(context, intent, body, { showsDefinitions: true });
};

function editOf({ id, enabled, rollout, fields }: JsonObject): FlagEdit {
  const invalid = (message: string): Problem => new Problem('invalid_request', message);
  if (typeof id !== 'string') throw invalid('"id" must be the id of the flag.');
  if (enabled !== undefined && typeof enabled !== 'boolean') throw invalid('"enabled" must be true or false.');
  if (rollout !== undefined && rollout !== null && !(typeof rollout === 'number' && rollout >= 0 && rollout <= 100)) {
    throw invalid('"rollout" must be a number from 0 to 100, or null to end the rollout.');
  }
  if (fields !== undefined && (!isObject(fields) || 'enabled' in fields || 'rollout' in fields)) {
    throw invalid('"fields" must be an object of the fields of the flag, other than "enabled" and "rollout".');
  }
  if (enabled === undefined && rollout === undefined && fields === undefined) {
    throw invalid('Say what to change, with "enabled", "rollout" or "fields".');
  }
  return { id, enabled, rollout, fields };
}
