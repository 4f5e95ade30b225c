import { parseName } from '../../areas/names.js';
import { Problem } from '../../base/problem.js';
import { outcomeUnknown } from '../../store/failures.js';
import { renameMessage } from '../../store/journal/history.js';
import * as intents from '../../store/planning/intents.js';
import type { Intent } from '../../store/planning/plan.js';
import { requireWrite } from '../access/rights.js';
import { conditional } from '../area-view.js';
import { readArea, readObject } from '../body.js';
import { type ApiResponse, type Context, type Handler, JSON_TYPE, json } from '../exchange.js';
import { flagParam, nameParam } from '../query.js';
import { writeOptions } from '../write-options.js';
import { commit, commitAndReport, guarded, readUndoing } from './commit.js';
import { marked } from './marked.js';

export const createArea: Handler = async (context) => {
  const area = await readArea(context);
  requireWrite(context.rights, area.area);
  return writeAndResolve(context, area.area, intents.create(area));
};

export const replaceArea: Handler = async (context) => {
  const name = nameParam(context.request);
  const area = await readArea(context, name);
  return writeAndResolve(context, name, intents.replace(context.store, area, flagParam(context.request, 'upsert')));
};

export const patchArea: Handler = async (context) => {
  const name = nameParam(context.request);
  return writeAndResolve(context, name, intents.patch(context.store, name, await readObject(context, 'area')));
};

export const removeArea: Handler = async (context) => {
  const name = nameParam(context.request);
  const intent = guarded(context, name, intents.apply(context.store, [], [name]));
  const { result, snapshot } = await commit(context, intent, { ...writeOptions(context.request), report: true });
  return marked(json(result, { snapshot }));
};

export const rollbackArea: Handler = async (context) => {
  const { store, rights, log } = context;
  const name = nameParam(context.request);
  const { body, revision } = await readUndoing(context);
  const [{ AreaRollback }, { inheritedSince }] = await Promise.all([
    import('../../store/planning/rollback.js'),
    import('../../store/reading/inherited-since.js'),
  ]);
  const rollback = new AreaRollback(store, name, revision, rights);
  await store.readAhead(log, rollback.survey);
  return commitAndReport(context, guarded(context, name, rollback.intent), body, {
    message: `Roll back to revision ${revision}`,
    // The caller can read a past definition, but not work out its parents' present names.
    ...(flagParam(context.request, 'dryRun') && { showsDefinitions: true }),
    warnings: async ({ planned }) => {
      const { source } = rollback;
      return source ? inheritedSince(store, planned, { name, source, revision }, rights) : [];
    },
  });
};

export const renameArea: Handler = async (context) => {
  const from = nameParam(context.request);
  const body = await readObject(context);
  const { keepAlias = false } = body;
  if (typeof body.to !== 'string') throw new Problem('invalid_request', '"to" must be the new name.');
  if (typeof keepAlias !== 'boolean') throw new Problem('invalid_request', '"keepAlias" must be true or false.');
  const to = parseName(body.to);
  requireWrite(context.rights, to);
  const { rename } = await import('../../store/planning/rename.js');
  const intent = guarded(context, from, rename(context.store, from, to, keepAlias));
  return commitAndReport(context, intent, body, { message: renameMessage(from, to), showsDefinitions: true });
};

async function writeAndResolve(context: Context, name: string, intent: Intent): Promise<ApiResponse> {
  const options = writeOptions(context.request);
  const { result, snapshot } = await commit(context, guarded(context, name, intent), options);
  if (options.dryRun || options.report) return marked(json(result, { snapshot }));
  try {
    return conditional(await context.store.resolver.answer(snapshot, [name], 'json'), JSON_TYPE, { snapshot }, null);
  } catch (error) {
    const stored = `${name} is stored as of revision ${snapshot.revision}, but its parents could not be read.`;
    outcomeUnknown(error, (outage) => `${stored} ${outage}`);
  }
}
