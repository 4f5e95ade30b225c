import { LIMITS } from '../../base/limits.js';
import { OUTPUT_FORMATS } from '../../formats/render/render.js';
import { MESSAGE, REVISION, type Schema, TEXT } from './schemas.js';

export interface Parameter {
  name: string;
  in: 'path' | 'query' | 'header';
  description: string;
  required: boolean;
  schema: Schema;
}

const FLAG: Schema = { type: 'boolean', default: false };

export function parameter(place: Parameter['in'], name: string, description: string, schema = TEXT): Parameter {
  return { name, in: place, description, required: place === 'path', schema };
}

export const PARAMETERS = {
  name: parameter('path', 'name', "The area's name."),
  names: parameter('path', 'name', 'A name, or `a,b` for a nameless area that extends both.'),
  revisionNumber: parameter('path', 'revision', "The revision's number.", REVISION),

  q: {
    ...parameter('query', 'q', 'The text to look for, in any letter case.', { ...TEXT, minLength: 1, maxLength: 500 }),
    required: true,
  },
  matches: parameter('query', 'limit', 'The most matches to give.', {
    type: 'integer',
    minimum: 1,
    maximum: 1000,
    default: 200,
  }),
  inherited: parameter('query', 'inherited', 'List the revisions that changed the resolved config.', FLAG),
  prefix: parameter('query', 'prefix', 'Only names that begin with this.'),
  revision: parameter('query', 'revision', 'Answer as of this revision.', REVISION),
  minRevision: parameter('query', 'minRevision', 'Answer from this revision or a later one.', REVISION),
  format: parameter('query', 'format', 'Wins over `Accept`.', { ...TEXT, enum: OUTPUT_FORMATS }),
  wait: parameter('query', 'wait', 'With `If-None-Match`, the seconds to wait for the config to change.', {
    type: 'number',
    minimum: 0,
    maximum: LIMITS.waitSeconds,
  }),
  limit: parameter('query', 'limit', 'The most entries to give.', {
    type: 'integer',
    minimum: 1,
    maximum: 1000,
    default: 50,
  }),
  before: parameter('query', 'before', 'Only revisions below this one.', REVISION),
  after: parameter('query', 'after', 'Only revisions above this one.', REVISION),

  dryRun: parameter('query', 'dryRun', 'Check the write and give its report, but store nothing.', FLAG),
  report: parameter('query', 'report', 'Give a report in place of the resolved config.', FLAG),
  upsert: parameter('query', 'upsert', 'Create the area if it is missing.', FLAG),
  message: parameter('query', 'message', 'Goes into the history.', MESSAGE),
  expectRevision: parameter('query', 'expectRevision', 'Fail with 412 unless the store is at this revision.', REVISION),
  allowRemovals: parameter('query', 'allowRemovals', 'Remove the areas of missing blobs, however many.', FLAG),

  messageHeader: parameter('header', 'Concentrate-Message', 'A message too long for the URL, as base64 of UTF-8.'),
  ifNoneMatch: parameter('header', 'If-None-Match', 'An ETag. The answer is 304 while it is current.'),
  ifAbsent: parameter('header', 'If-None-Match', 'With `*`, 412 if the area exists.'),
  ifMatch: parameter('header', 'If-Match', 'An ETag of the area or its definition. 412 if it was written since.'),
} satisfies Record<string, Parameter>;
