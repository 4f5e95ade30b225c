/** What Microsoft's .NET and JavaScript libraries reject in a flag, or would answer differently for. */
import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { valueAt } from '../../base/pointer.js';
import { inMicrosoftsForm, isTargeting } from './inherit.js';
import { filtersOf, TARGETING } from './list.js';
import {
  ANYTHING,
  BOOLEAN,
  type Flaw,
  fields,
  firstFlaw,
  flaw,
  isPercentage,
  listOf,
  mapOf,
  must,
  oneOf,
  orNull,
  PERCENTAGE,
  type Rule,
  TEXT,
  within,
} from './rules.js';
import { TIME_WINDOW } from './time-window.js';

const NAMES = listOf(TEXT);
const NAME = must('a name', (value) => typeof value === 'string' && value.trim() !== '');

const AUDIENCE = fields(
  {},
  {
    Users: NAMES,
    Groups: listOf(fields({ Name: NAME }, { RolloutPercentage: PERCENTAGE })),
    DefaultRolloutPercentage: PERCENTAGE,
    Exclusion: fields({}, { Users: NAMES, Groups: NAMES }),
  },
  // .NET's configuration has no empty sections, so it would find no audience.
  (audience) => (hasValue(audience) ? undefined : flaw('must have a user, a group or a DefaultRolloutPercentage')),
);

const BUILT_IN = new Map([
  [TARGETING, fields({ Audience: AUDIENCE })],
  ['Microsoft.TimeWindow', TIME_WINDOW],
]);

/** .NET finds its own filters by their last word, in any letter case. */
const ONLY_DOTNET: [RegExp, string][] = [
  [/^(?:microsoft\.)?targeting$/i, `Write ${TARGETING}`],
  [/^(?:microsoft\.)?timewindow$/i, 'Write Microsoft.TimeWindow'],
  [/^(?:microsoft\.)?percentage$/i, `Use "rollout", or ${TARGETING}`],
  [/^(?:always)?on$/i, 'Take it out: a flag with no filter is on whenever it is enabled'],
];

const FILTER = fields({ name: NAME }, { parameters: orNull(mapOf(ANYTHING)) }, ({ name, parameters }) => {
  const rule = BUILT_IN.get(String(name));
  if (rule) return within('parameters', rule(parameters ?? {}));
  const advice = ONLY_DOTNET.find(([pattern]) => pattern.test(String(name)))?.[1];
  if (advice) return flaw(`names a filter that only .NET would find. ${advice}`, 'name');
  if (!/^microsoft\./i.test(String(name))) return undefined;
  return flaw(`names no filter of Microsoft's. Use ${[...BUILT_IN.keys()].join(' or ')}`, 'name');
});

const BOUND = must('a whole number from 0 to 100', (value) => Number.isInteger(value) && isPercentage(value));

/** To .NET an empty list or seed is a missing one, on which it throws. */
const SOME_NAMES: Rule = (value) => NAMES(value) ?? (hasValue(value) ? undefined : flaw('must not be empty'));

const ALLOCATION = fields(
  {},
  {
    default_when_disabled: TEXT,
    default_when_enabled: TEXT,
    user: listOf(fields({ variant: NAME, users: SOME_NAMES })),
    group: listOf(fields({ variant: NAME, groups: SOME_NAMES })),
    percentile: listOf(
      fields({ variant: NAME, from: BOUND, to: BOUND }, {}, ({ from, to }) =>
        Number(from) > Number(to) ? flaw('must not be less than "from"', 'to') : undefined,
      ),
    ),
    seed: must('a string that is not empty', (value) => !TEXT(value) && value !== ''),
  },
);

const VARIANT = fields(
  { name: NAME },
  { configuration_value: ANYTHING, status_override: oneOf('None', 'Enabled', 'Disabled') },
);

const FLAG = fields(
  { id: must('a name with no ":", "%" or line break', (id) => !NAME(id) && !/[:%\r\n]/.test(String(id))) },
  {
    description: orNull(TEXT),
    display_name: orNull(TEXT),
    enabled: BOOLEAN,
    conditions: fields({}, { requirement_type: oneOf('Any', 'All'), client_filters: listOf(FILTER) }),
    variants: listOf(VARIANT),
    allocation: ALLOCATION,
    telemetry: fields({}, { enabled: BOOLEAN, metadata: mapOf(TEXT) }),
    rollout: () => flaw('means nothing to the libraries. Move this flag to the area\'s "flags"'),
  },
  unknownVariant,
);

/** What is wrong with a flag in Microsoft's form, if anything. */
export function flagFault(flag: Json): Flaw | undefined {
  return FLAG(flag);
}

/** The same for a flag of the `flags` field, once it is merged. */
export function mergedFlagFault(id: string, flag: JsonObject): Flaw | undefined {
  const { id: stated = id, rollout = null, conditions } = flag;
  if (stated !== id) return flaw('must be left out, since the key is the id', 'id');
  const filters = filtersOf(flag);
  const isUnclear = filters.length > 1 && !filters.some(isTargeting) && !valueAt(conditions, ['requirement_type']);
  if (rollout !== null && isUnclear) {
    return flaw(
      'is required where "rollout" joins several filters. Write All or Any',
      'conditions',
      'requirement_type',
    );
  }
  return within('rollout', orNull(PERCENTAGE)(rollout)) ?? FLAG(inMicrosoftsForm(id, flag));
}

/** Nothing here can tell whether an app has registered a filter of its own, so that is no fault. */
export function ownFilter(flag: Json): Flaw | undefined {
  const at = filtersOf(flag).findIndex((filter) => !BUILT_IN.has(String(valueAt(filter, ['name']))));
  const cause = "names a filter that each app must register. Without it, .NET throws and JavaScript's filter says no";
  return at < 0 ? undefined : flaw(cause, 'conditions', 'client_filters', at, 'name');
}

function hasValue(value: Json): boolean {
  return typeof value !== 'object' || Object.values(value ?? {}).some(hasValue);
}

function unknownVariant({ variants = [], allocation }: JsonObject): Flaw | undefined {
  if (!isObject(allocation)) return undefined;
  const names = new Set((variants as JsonObject[]).map(({ name }) => name));
  const known = must('the name of one of the variants', (name) => name === '' || names.has(name));
  const assigned = listOf(fields({ variant: known }));
  const rules = { default_when_disabled: known, default_when_enabled: known };
  return firstFlaw(
    Object.entries({ ...rules, user: assigned, group: assigned, percentile: assigned }),
    ([key, rule]) =>
      allocation[key] === undefined ? undefined : within('allocation', within(key, rule(allocation[key]))),
  );
}
