import { PARAMETERS, type ParameterId } from '../../api/routes/parameters.js';
import { LIMITS } from '../../base/limits.js';
import { OUTPUT_FORMATS } from '../../formats/render/render.js';
import { MESSAGE, REVISION, type Schema, TEXT } from './schemas.js';

const FLAG: Schema = { type: 'boolean', default: false };
const count = (usual: number): Schema => ({ type: 'integer', minimum: 1, maximum: 1000, default: usual });

const PROSE: Record<ParameterId, [description: string, schema?: Schema, required?: true]> = {
  name: ["The area's name."],
  names: ['A name, or `a,b` for a nameless area that extends both.'],
  revisionNumber: ["The revision's number.", REVISION],
  q: ['The text to look for, in any letter case.', { ...TEXT, minLength: 1, maxLength: 500 }, true],
  matches: ['The most matches to give.', count(200)],
  inherited: ['List the revisions that changed the resolved config.', FLAG],
  prefix: ['Only names that begin with this.'],
  revision: ['Answer as of this revision.', REVISION],
  minRevision: ['Answer from this revision or a later one.', REVISION],
  format: ['Wins over `Accept`.', { ...TEXT, enum: OUTPUT_FORMATS }],
  wait: [
    'With `If-None-Match`, the seconds to wait for the config to change.',
    { type: 'number', minimum: 0, maximum: LIMITS.waitSeconds },
  ],
  limit: ['The most entries to give.', count(50)],
  before: ['Only revisions below this one.', REVISION],
  after: ['Only revisions above this one.', REVISION],

  dryRun: ['Check the write and give its report, but store nothing.', FLAG],
  report: ['Give a report in place of the resolved config.', FLAG],
  upsert: ['Create the area if it is missing.', FLAG],
  message: ['Goes into the history.', MESSAGE],
  expectRevision: ['Fail with 412 unless the store is at this revision.', REVISION],
  allowRemovals: ['Remove the areas of missing blobs, however many.', FLAG],
  messageHeader: ['A message too long for the URL, as base64 of UTF-8.'],
  ifNoneMatch: ['An ETag. The answer is 304 while it is current.'],
  ifAbsent: ['With `*`, 412 if the area exists.'],
  ifMatch: ['An ETag of the area or its definition. 412 if it was written since.'],

  apps: ["The application's name, or several with commas."],
  profiles: ['A profile, or several with commas. The last wins.'],
  label: ['A revision number, or `main` for the newest.'],
  itemKey: ['A flat name, such as `db:host`.'],
  snapshotName: ['`<area>@<revision>`.'],
  flagId: ["The flag's id."],
  areaHeader: ["The area's name, percent-encoded.", TEXT, true],
  exactKey: ['The key again, for one that holds the text `%2F`.'],
  keyFilter: ['A key, a prefix that ends in `*`, or several with commas.'],
  itemLabel: ["The area's name, or what follows `<app>-` in it if the `Id` names an app."],
  snapshot: ['`<area>@<revision>`, in place of a label.'],
  apiVersion: ['Any is accepted.'],
  select: ['Accepted, though every field is sent.'],
  syncToken: ['From an earlier answer. This one is then no older.'],
};

export const DESCRIBED_PARAMETERS = Object.fromEntries(
  Object.entries(PROSE).map(([id, [description, schema = TEXT, required]]) => {
    const parameter = PARAMETERS[id as ParameterId];
    return [id, { ...parameter, description, required: required ?? parameter.in === 'path', schema }];
  }),
);
