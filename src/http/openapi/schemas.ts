/** The shapes of src/api/types.ts, as JSON Schemas. Objects are left open, since later releases may add fields. */
import areaSchema from '../../../area.schema.json' with { type: 'json' };
import { ON_DRIFT } from '../../api/managers.js';
import { WARNING_CODES } from '../../api/warning-codes.js';
import { LIMITS } from '../../base/limits.js';
import { PROBLEM_STATUS } from '../../base/problem.js';

export type Schema = Record<string, unknown>;

export const TEXT: Schema = { type: 'string' };
export const REVISION: Schema = { type: 'integer', minimum: 0 };
export const MESSAGE: Schema = { ...TEXT, maxLength: LIMITS.messageLength, description: 'Goes into the history.' };

const VALUE: Schema = { description: 'Any JSON value.' };
const POINTER: Schema = { ...TEXT, format: 'json-pointer' };
export const SECRETS: Schema = {
  type: 'array',
  items: POINTER,
  description:
    'What to mask, at or below `path`: values that hold a secret by a reference, or by the name beside them.',
};
const FROM: Schema = { ...TEXT, description: 'The layer that supplies the value at fault.' };
const ALLOWED: Schema = { type: 'array', items: VALUE, description: 'The values that an `enum` or a `const` allows.' };
const EXPECTED: Schema = { ...REVISION, description: 'The write fails with 412 unless the store is at this revision.' };

export function ref(name: string): Schema {
  return { $ref: `#/components/schemas/${name}` };
}

export function list(items: Schema, description?: string): Schema {
  return { type: 'array', items, description };
}

export function object(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  const names = Object.keys(required);
  return { type: 'object', properties: { ...required, ...optional }, ...(names.length > 0 && { required: names }) };
}

/** The service refuses a field that it does not know. */
export function requestBody(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  return {
    ...object(required, { ...optional, message: MESSAGE, expectRevision: EXPECTED }),
    additionalProperties: false,
  };
}

export const FLAG: Schema = { type: 'boolean' };
const TIME: Schema = { ...TEXT, format: 'date-time' };
const LAST_WRITE = { area: TEXT, revision: REVISION, time: TIME, author: TEXT, message: TEXT };
const CLAIMED = list(TEXT, "The areas that a manager's apply newly finds equal to their files.");

function report(more: Record<string, Schema> = {}): Schema {
  return object(
    {
      revision: { ...REVISION, description: 'The new revision, or the one checked against if nothing was written.' },
      changes: list(ref('Change'), 'The areas that are written.'),
      affected: list(object({ area: TEXT, diff: list(ref('Difference')) }), 'The areas whose resolved config differs.'),
      ...more,
    },
    {
      digest: { ...TEXT, description: 'Of the changes and their effects, for `expectPlan`.' },
      lastWritten: list(object(LAST_WRITE, { manager: TEXT }), 'In a dry run, who last wrote each changed area.'),
      drifted: list(ref('Drifted'), 'With `onDrift: keep`, the areas that are left as they are.'),
      overwritten: list(ref('Drifted'), 'With `onDrift: overwrite`, those that had drifted.'),
      claimed: CLAIMED,
      hidden: { type: 'integer', description: 'How many more affected areas the caller may not read.' },
      truncated: {
        type: 'integer',
        description: 'How many of the last affected areas have an empty diff, to keep the report small.',
      },
      warnings: list(ref('Warning'), 'What to look at before the write. Absent when there is nothing.'),
      moreWarnings: { type: 'integer', description: 'How many warnings were left out, to keep the report small.' },
    },
  );
}

const { $schema: _dialect, title: _title, ...area } = areaSchema;

export const SCHEMAS: Record<string, Schema> = {
  Area: area,
  NamedArea: { ...area, required: ['area'] },
  Config: { type: 'object', additionalProperties: true, description: "An area's values, with those it inherits." },
  ApplyRequest: requestBody(
    {},
    {
      set: list(ref('NamedArea'), 'In any order.'),
      remove: list(TEXT),
      manager: {
        ...TEXT,
        maxLength: LIMITS.nameLength,
        description: 'The name of the folder of files that `set` is from.',
      },
      onDrift: {
        ...TEXT,
        enum: ON_DRIFT,
        description: "For areas whose last write was not the manager's. By default, `refuse`.",
      },
      prune: { ...FLAG, description: "Also remove the manager's areas that are not in `set`." },
      prefix: { ...TEXT, minLength: 1, description: 'Prune only the names that begin with it.' },
      expectPlan: { ...TEXT, description: 'The write fails with 412 unless its report has this `digest`.' },
    },
  ),
  Drifted: object(LAST_WRITE, {
    manager: { ...TEXT, description: "Set if the last write was a manager's apply." },
    removed: FLAG,
    fileChanged: { ...FLAG, description: 'The file has changed too since the manager last applied it.' },
    belongsTo: { ...TEXT, description: 'The other manager whose area it is.' },
    neededBy: { ...TEXT, description: 'A drifted area that extends it, so that it cannot be pruned.' },
  }),
  RollbackRequest: requestBody({ revision: { ...REVISION, description: 'The revision to go back to.' } }),
  Change: object(
    { area: TEXT, action: { ...TEXT, enum: ['create', 'update', 'remove'] } },
    { managedBy: { ...TEXT, description: 'The manager that the area belonged to until then.' } },
  ),
  Difference: {
    ...object({ path: POINTER }, { before: VALUE, after: VALUE, secrets: SECRETS }),
    description: 'A key that is added has no `before`, and one that is removed has no `after`.',
  },
  Warning: object(
    {
      code: {
        ...TEXT,
        description: 'More may be added.',
        examples: WARNING_CODES,
      },
      area: TEXT,
      path: { ...POINTER, description: 'Empty for the area as a whole.' },
      message: TEXT,
    },
    { suggestion: { ...POINTER, description: 'For `possible_typo`, the key that was probably meant.' } },
  ),
  Report: report(),
  ReconcileReport: report({
    rejected: list(object({ area: TEXT, code: TEXT, detail: TEXT }), 'The blobs that were not taken in.'),
  }),
  Explanation: object({
    area: TEXT,
    layers: list(TEXT, 'The first wins.'),
    values: list(
      object(
        {
          path: POINTER,
          value: VALUE,
          from: TEXT,
          overrides: list(object({ area: TEXT, value: VALUE }), 'Nearest layer first.'),
        },
        {
          expandedFrom: {
            description: 'For a value with references: the string as written, or the list that holds it.',
          },
          secrets: SECRETS,
        },
      ),
    ),
  }),
  HistoryEntry: object(
    {
      revision: REVISION,
      time: TIME,
      author: TEXT,
      message: TEXT,
      changes: list(ref('Change')),
    },
    { manager: { ...TEXT, description: "Set for a manager's apply." }, claimed: CLAIMED },
  ),
  GraphNode: object({ area: TEXT, parents: list(TEXT), template: { type: 'boolean' } }, { description: TEXT }),
  Health: object({ status: { ...TEXT, enum: ['ok', 'stale'] } }, { detail: TEXT }),
  SpringEnvironment: object({
    name: TEXT,
    profiles: list(TEXT),
    label: { type: ['string', 'null'] },
    version: { ...TEXT, description: 'The revision.' },
    propertySources: list(
      object({ name: TEXT, source: { type: 'object', additionalProperties: true } }),
      'Always one, whose keys are flattened as `a.b[0]`.',
    ),
  }),
  Problem: {
    description: 'An RFC 9457 problem. Which further fields it has depends on its code.',
    ...object(
      {
        type: TEXT,
        title: TEXT,
        status: { type: 'integer' },
        code: { ...TEXT, description: 'Stable, though more may be added.', examples: Object.keys(PROBLEM_STATUS) },
        detail: { ...TEXT, description: 'What is wrong, and what to do.' },
        message: { ...TEXT, description: 'The same as `detail`.' },
      },
      {
        area: TEXT,
        parent: { ...TEXT, description: 'The parent that is missing.' },
        path: { anyOf: [list(TEXT), POINTER], description: 'The areas of a cycle, or the first value at fault.' },
        owner: { ...TEXT, description: 'The area that holds the schema.' },
        paths: list(POINTER, 'The keys that a flat format cannot tell apart.'),
        conflicts: list(object({ area: TEXT }, { field: TEXT, path: TEXT }), 'What has changed since the revision.'),
        drifted: list(ref('Drifted'), "The writes that a manager's apply would undo."),
        digest: { ...TEXT, description: 'That of the plan as it is now.' },
        places: list(
          object({ area: TEXT }, { path: TEXT, assembled: { type: 'boolean' } }),
          'Where the text to erase is still in use.',
        ),
        setting: TEXT,
        extendedBy: list(TEXT),
        violations: list(
          object({ area: TEXT, path: TEXT, owner: TEXT, message: TEXT }, { from: FROM, allowed: ALLOWED }),
        ),
        from: FROM,
        flag: { ...TEXT, description: 'The id of the flag at fault.' },
        chain: list(POINTER, 'The keys that lead to a bad reference. Of a long chain, the first and last five.'),
        revision: { ...REVISION, description: "The store's newest." },
        source: TEXT,
        line: { type: 'integer' },
        column: { type: 'integer' },
        allow: list(TEXT),
        written: { ...TEXT, enum: ['none', 'unknown'], description: 'With `none`, the write is safe to send again.' },
      },
    ),
  },
};
