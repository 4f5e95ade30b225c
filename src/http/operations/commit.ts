/** Hands a request's intent to the store, and makes the report of it. */
import type { ManagedResult } from '../../api/managers.js';
import type { Warning } from '../../api/types.js';
import type { JsonObject } from '../../base/json.js';
import { shownChange } from '../../store/journal/history.js';
import { ifMatch, ifNoneMatch, ifRevision } from '../../store/planning/intents.js';
import type { Intent } from '../../store/planning/plan.js';
import type { WriteOptions, Written } from '../../store/writing/commit-path.js';
import { readObject } from '../body.js';
import { withNotes } from '../body-notes.js';
import { type ApiResponse, type Context, json } from '../exchange.js';
import { expectedRevision, revisionField, writeOptions } from '../write-options.js';
import { marked } from './marked.js';

export async function commit(
  context: Context,
  intent: Intent,
  options: WriteOptions,
  body: JsonObject = {},
): Promise<Written> {
  const expecting = ifRevision(expectedRevision(context.request, body), intent);
  const written = await context.store.write(expecting, context, options);
  return { ...written, result: withNotes(context.request, written.result) };
}

interface Reporting {
  /** Goes into the history if the caller gives none. */
  message?: string;
  /** For a write whose definitions the caller did not send, and so has to be shown. */
  showsDefinitions?: true;
  expectPlan?: string | undefined;
  /** What the intent found in its last run. */
  findings?(): ManagedResult;
  /** Found once the write is made, so that others do not wait for them. It must not fail. */
  warnings?(written: Written): Promise<Warning[]>;
}

/** For a write whose answer is always its report. */
export async function commitAndReport(
  context: Context,
  intent: Intent,
  body: JsonObject,
  reporting: Reporting = {},
): Promise<ApiResponse> {
  const options = writeOptions(context.request, body);
  const message = options.message || reporting.message;
  const written = await commit(
    context,
    intent,
    { ...options, message, report: true, expectPlan: reporting.expectPlan },
    body,
  );
  const { snapshot, planned } = written;
  const listed = planned.drafts.map(({ change }) => shownChange(change, context.rights));
  const warnings = [...(written.result.warnings ?? []), ...((await reporting.warnings?.(written)) ?? [])];
  const result = {
    ...written.result,
    ...reporting.findings?.(),
    changes: listed,
    ...(warnings.length > 0 && { warnings }),
  };
  if (!reporting.showsDefinitions) return marked(json(result, { snapshot }));
  const { withDefinitions } = await import('../../store/reading/revision-details.js');
  const detailed = withDefinitions(context.store, listed, planned.snapshot, planned.next, planned.drafts);
  // The write is made, so an outage now costs only the details.
  const { changes } = await detailed.catch((error: unknown) =>
    options.dryRun ? Promise.reject(error) : { changes: listed },
  );
  return marked(json({ ...result, changes }, { snapshot }));
}

export function guarded({ request }: Context, name: string, intent: Intent): Intent {
  const [match, noneMatch] = ['if-match', 'if-none-match'].map((header) => request.headers.get(header) ?? undefined);
  return ifMatch(match, name, ifNoneMatch(noneMatch, name, intent));
}

/** The body of a rollback or a revert. */
export async function readUndoing(context: Context): Promise<{ body: JsonObject; revision: number }> {
  const body = await readObject(context);
  return { body, revision: revisionField('revision', body.revision) };
}
