/** The shapes of src/api/history.ts and erase.ts. */
import { LIMITS } from '../../base/limits.js';
import { FLAG, list, object, REVISION, ref, requestBody, SCHEMAS, type Schema, SECRETS, TEXT } from './schemas.js';

/** The schema `name`, with more fields. */
function extended(name: string, required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  const base = SCHEMAS[name] as { properties: object; required: string[] };
  const properties = { ...base.properties, ...required, ...optional };
  return { ...base, properties, required: [...new Set([...base.required, ...Object.keys(required)])] };
}

const ERASURE: Schema = { ...FLAG, description: 'Set for a revision that erased a text from history.' };
const CHANGES = list(extended('Change', {}, { renamedFrom: TEXT }));
const DETAILED_CHANGES = list(
  extended('Change', {}, { renamedFrom: TEXT, before: ref('NamedArea'), after: ref('NamedArea') }),
);

export const HISTORY_SCHEMAS: Record<string, Schema> = {
  SearchResult: object(
    {
      matches: list(
        object({ area: TEXT, path: TEXT, value: { description: 'Any JSON value.' } }, { secrets: SECRETS }),
      ),
    },
    { truncated: { ...FLAG, description: 'Set if there may be more.' } },
  ),
  RevertRequest: requestBody({ revision: { ...REVISION, description: 'The revision to undo.' } }),
  RenameRequest: requestBody(
    { to: TEXT },
    { keepAlias: { ...FLAG, description: 'Keep the old name, extending the new.' } },
  ),
  DetailedReport: extended('Report', { changes: DETAILED_CHANGES }),
  HistoryEntry: extended('HistoryEntry', { changes: CHANGES }, { erasure: ERASURE }),
  AreaHistoryEntry: extended(
    'HistoryEntry',
    { changes: CHANGES },
    {
      formerName: { ...TEXT, description: 'The name that the area had at this revision, if that was another.' },
      diff: list(ref('Difference'), 'With `inherited`, of the resolved config.'),
    },
  ),
  RevisionDetails: extended(
    'HistoryEntry',
    { changes: DETAILED_CHANGES, affected: list(object({ area: TEXT, diff: list(ref('Difference')) })) },
    {
      erasure: ERASURE,
      truncated: { type: 'integer', description: 'How many of those lack their details, to keep the answer small.' },
    },
  ),
  EraseRequest: requestBody(
    { text: { ...TEXT, minLength: LIMITS.erasedLength } },
    { from: { ...REVISION, description: 'The `next` of the call before.' } },
  ),
  EraseResult: object(
    {
      revision: REVISION,
      count: { type: 'integer', description: 'How many values, descriptions and messages held the text.' },
      places: list(
        object({ revision: REVISION }, { area: TEXT, path: TEXT }),
        'The first of those. One with no area is a message.',
      ),
    },
    {
      remaining: list(REVISION, 'Revisions that still hold the text in a key, a name or a number.'),
      assembled: list(
        object({ revision: REVISION, area: TEXT, path: TEXT }),
        'Past values in which references put the text together. They still show it.',
      ),
      advice: { ...TEXT, description: 'What to try, if nothing was found or some is `assembled`.' },
      next: { ...REVISION, description: 'Set if the journal goes on: the `from` of the next call.' },
    },
  ),
  Whoami: object({ name: TEXT, read: list(TEXT), plan: list(TEXT), write: list(TEXT) }),
};
