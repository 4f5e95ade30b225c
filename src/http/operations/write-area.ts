import { parseName } from '../../areas/names.js';
import type { JsonObject } from '../../base/json.js';
import { Problem } from '../../base/problem.js';
import { outcomeUnknown } from '../../store/failures.js';
import * as intents from '../../store/planning/intents.js';
import type { Intent } from '../../store/planning/plan.js';
import { requireSomeWrite, requireWrite } from '../access/access.js';
import { readArea, readObject } from '../body.js';
import { type ApiResponse, type Context, JSON_TYPE, json, type Operation } from '../exchange.js';
import { flagParam, nameParam } from '../query.js';
import { commit, commitAndReport } from './commit.js';
import { marked } from './marked.js';
import { conditional } from './read-area.js';
import { revisionField, writeOptions } from './write-options.js';

export const createArea: Operation = {
  route: 'areas',
  methods: ['POST'],
  async handle(context) {
    requireSomeWrite(context.rights);
    const area = await readArea(context);
    requireWrite(context.rights, area.area);
    return writeAndResolve(context, area.area, intents.create(area));
  },
};

export const replaceArea: Operation = {
  route: 'areas/{name}',
  methods: ['PUT'],
  async handle(context) {
    const name = writableName(context);
    const area = await readArea(context, name);
    return writeAndResolve(context, name, intents.replace(context.store, area, flagParam(context.request, 'upsert')));
  },
};

export const patchArea: Operation = {
  route: 'areas/{name}',
  methods: ['PATCH'],
  async handle(context) {
    const name = writableName(context);
    return writeAndResolve(context, name, intents.patch(context.store, name, await readObject(context, 'area')));
  },
};

export const removeArea: Operation = {
  route: 'areas/{name}',
  methods: ['DELETE'],
  async handle(context) {
    const name = writableName(context);
    const intent = guarded(context, name, intents.apply(context.store, [], [name]));
    const { result, snapshot } = await commit(context, intent, { ...writeOptions(context.request), report: true });
    return marked(json(result, { snapshot }));
  },
};

export const rollbackArea: Operation = {
  route: 'areas/{name}/rollback',
  methods: ['POST'],
  async handle(context) {
    const { store, rights, log } = context;
    const name = writableName(context);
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
  },
};

export const renameArea: Operation = {
  route: 'areas/{name}/rename',
  methods: ['POST'],
  givesWay: true,
  async handle(context) {
    const from = writableName(context);
    const body = await readObject(context, 'fields', ['to', 'keepAlias', 'message', 'expectRevision']);
    const { keepAlias = false } = body;
    if (typeof body.to !== 'string') throw new Problem('invalid_request', '"to" must be the new name.');
    if (typeof keepAlias !== 'boolean') throw new Problem('invalid_request', '"keepAlias" must be true or false.');
    const to = parseName(body.to);
    requireWrite(context.rights, to);
    const { rename } = await import('../../store/planning/rename.js');
    const intent = guarded(context, from, rename(context.store, from, to, keepAlias));
    return commitAndReport(context, intent, body, { message: `Rename ${from} to ${to}`, showsDefinitions: true });
  },
};

/** The body of a rollback or a revert. */
export async function readUndoing(context: Context): Promise<{ body: JsonObject; revision: number }> {
  const body = await readObject(context, 'fields', ['revision', 'message', 'expectRevision']);
  return { body, revision: revisionField('revision', body.revision) };
}

export function writableName({ request, rights }: Context): string {
  const name = nameParam(request);
  requireWrite(rights, name);
  return name;
}

export function guarded({ request }: Context, name: string, intent: Intent): Intent {
  const [match, noneMatch] = ['if-match', 'if-none-match'].map((header) => request.headers.get(header) ?? undefined);
  return intents.ifMatch(match, name, intents.ifNoneMatch(noneMatch, name, intent));
}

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
