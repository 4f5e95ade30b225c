import { PROBLEM_STATUS, type ProblemCode } from '../../src/base/problem.js';
import { NotStarted } from '../../src/host/not-started.js';
import { code, table } from './markdown.js';

const MEANINGS: Record<ProblemCode, string> = {
  invalid_area: 'An area, a name, a patch or an apply is malformed. A syntax error has `line` and `column`.',
  invalid_request: 'Some other field or parameter is wrong.',
  invalid_syntax: 'An OpenFeature request cannot be parsed.',
  invalid_setting: 'The Function App has a [bad setting](settings.md#a-bad-setting).',
  area_exists: 'The name is taken, perhaps in another case.',
  too_deep: 'Values are nested past the [limit](settings.md#limits).',
  revision_ahead: '`minRevision` is later than the newest `revision`.',
  unauthorized: 'The key or token is missing, unknown or expired.',
  forbidden: 'The caller may not do this.',
  not_found: 'There is no such route, key or flag.',
  area_not_found: 'There is no such area.',
  revision_not_found: 'There is no such revision.',
  method_not_allowed: '`Allow` lists the methods.',
  area_in_use: 'The areas in `extendedBy` extend it.',
  conflict: 'A revert meets the later changes in `conflicts`.',
  drift: "A [manager's apply](#managers) would undo the writes in `drifted`.",
  still_in_use: 'The text to erase is still in `places`.',
  erased: 'A rollback or revert would bring back an erased value.',
  precondition_failed: '`If-Match`, `If-None-Match`, `expectRevision` or `expectPlan` does not hold.',
  too_large: 'A [limit](settings.md#limits) on size is passed.',
  cycle: 'The areas in `path` would extend each other.',
  missing_parent: '`area` extends a `parent` that does not exist.',
  schema_violation: 'Each of the `violations` has its `area`, `path`, `message` and the `owner` of the schema.',
  bad_reference: '`area` would have a [bad reference](areas.md#what-is-refused) at `path`.',
  invalid_flag: '`area` would have a [bad flag](flags.md#what-is-refused).',
  too_many_layers: 'An area would pass the [limit](settings.md#limits) on layers.',
  broken_area: 'The area was put into storage directly, and is not valid.',
  not_representable: 'The [format](formats.md#output) cannot hold this config.',
  internal_error: 'The log says where the service failed.',
  journal_damaged: 'A journal entry is missing or unreadable.',
  unsupported_format: 'A newer release has written to the store.',
  storage_unavailable: 'Storage cannot be reached.',
  issuer_unavailable: "Microsoft Entra's signing keys cannot be fetched.",
  contention: 'Other writers kept winning.',
  overloaded: 'The instance has [too many requests](evaluating.md#overload).',
};

export function errorsTable(): string {
  // A caller meets a bad setting only in an app that could not start, which answers with a status of its own.
  const notStarted = new NotStarted(undefined).refuse({ method: 'GET', url: 'http://localhost/' }, () => {});
  const statuses = { ...PROBLEM_STATUS, invalid_setting: notStarted.status };
  const codes = (Object.keys(statuses) as ProblemCode[]).sort((a, b) => statuses[a] - statuses[b]);
  return table(
    ['status', 'code', 'meaning'],
    codes.map((name) => [statuses[name], code(name), MEANINGS[name]]),
  );
}
