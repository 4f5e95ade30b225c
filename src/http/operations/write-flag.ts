import type { FlagEdit } from '../../areas/flags/edit-flag.js';
import { isObject, type JsonObject } from '../../base/json.js';
import { Problem } from '../../base/problem.js';
import { readObject } from '../body.js';
import type { Operation } from '../exchange.js';
import { commitAndReport } from './commit.js';
import { guarded, writableName } from './write-area.js';

/** The id is in the body, since a path cannot carry every id through the Functions host. */
export const setFlag: Operation = {
  route: 'areas/{name}/flags',
  methods: ['POST'],
  givesWay: true,
  async handle(context) {
    const name = writableName(context);
    const body = await readObject(context, 'fields', [
      'id',
      'enabled',
      'rollout',
      'fields',
      'message',
      'expectRevision',
    ]);
    const { flagEdit } = await import('../../store/planning/flag-edit.js');
    const intent = guarded(context, name, flagEdit(context.store, name, editOf(body)));
    return commitAndReport(context, intent, body, { showsDefinitions: true });
  },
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
