import { Problem } from '../../base/problem.js';
import { type Handler, json } from '../exchange.js';
import { flagParam } from '../query.js';
import { etagHeader, writeOptions } from '../write-options.js';
import { commitAndReport, readUndoing } from './commit.js';
import { marked } from './marked.js';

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
