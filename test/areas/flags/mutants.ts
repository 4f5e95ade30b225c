/** Flags that use every field, and each of them with one value replaced, removed or respelt. */
import { FeatureManager, ConfigurationObjectFeatureFlagProvider as Provider } from '@microsoft/feature-management';
import { vi } from 'vitest';
import { flagFault, ownFilter } from '../../../src/areas/flags/check-flag.js';

const filtered = (name, parameters) => ({ enabled: true, conditions: { client_filters: [{ name, parameters }] } });
const recurring = (Pattern, Range) =>
  filtered('Microsoft.TimeWindow', {
    Start: 'Mon, 01 Apr 2024 00:00:00 GMT',
    End: '2024-04-02T00:00:00Z',
    Recurrence: { Pattern, Range },
  });

export const SOUND = [
  { description: 'd', display_name: 'n', enabled: true, telemetry: { enabled: false, metadata: { a: 'b' } } },
  { enabled: true, conditions: { requirement_type: 'All', client_filters: [] } },
  filtered('Microsoft.Targeting', { Audience: { DefaultRolloutPercentage: 50 } }),
  filtered('Microsoft.Targeting', {
    Audience: {
      Users: ['u1'],
      Groups: [{ Name: 'g', RolloutPercentage: 50 }],
      DefaultRolloutPercentage: 20,
      Exclusion: { Users: ['u2'], Groups: ['x'] },
    },
  }),
  filtered('Microsoft.TimeWindow', { Start: 'Mon, 01 Apr 2024 00:00:00 GMT', End: '3024-04-02T00:00:00+02:00' }),
  recurring({ Type: 'Daily', Interval: 1 }, { Type: 'Numbered', NumberOfOccurrences: 100_000 }),
  recurring(
    { Type: 'Weekly', Interval: 2, DaysOfWeek: ['Monday', 'Thursday'], FirstDayOfWeek: 'Monday' },
    { Type: 'EndDate', EndDate: '3024-01-01T00:00:00Z' },
  ),
  {
    enabled: true,
    variants: [{ name: 'a', configuration_value: 1, status_override: 'Disabled' }, { name: 'b' }],
    allocation: {
      default_when_enabled: 'b',
      default_when_disabled: 'a',
      user: [{ variant: 'a', users: ['u1'] }],
      group: [{ variant: 'a', groups: ['x'] }],
      percentile: [{ variant: 'a', from: 10, to: 60 }],
      seed: 's',
    },
  },
];

const VALUES = [
  ...[undefined, null, true, false, 0, 1, -1, 0.5, 100, 101, 2 ** 31, '', ' ', 'a', 'true', '50', [], ['a'], [1], {}],
  ...['Targeting', 'microsoft.targeting', 'TimeWindow', 'Microsoft.Percentage', 'AlwaysOn', 'Microsoft.Other'],
  ...['Any', 'all', 'Enabled', 'Daily', 'Weekly', 'weekly', 'NoEnd', 'Sunday', 'Tuesday', 'monday'],
  ...['Tue, 01 Apr 2024 00:00:00 GMT', 'Mon, 1 April 2024 00:00:00 +0000', '01 Apr 2024 08:00 +08:00'],
  ...['2024-02-30T00:00:00Z', '2024-04-01', '2024-04-01T00:00:00', '2024-04-01T00:00Z', '2024-04-01T12:00:00.5+0100'],
  ...['2024-03-31T00:00:00Z', '2024-04-04T00:00:00Z', '2024-04-04T00:00:01Z', '2040-01-01T00:00:00Z'],
];

function* mutantsOf(parent) {
  for (const [key, value] of Object.entries(parent)) {
    const withValue = (other) =>
      Array.isArray(parent)
        ? parent.toSpliced(key, 1, ...(other === undefined ? [] : [other]))
        : { ...parent, [key]: other };
    yield* VALUES.map(withValue);
    if (!Array.isArray(parent)) yield { ...withValue(undefined), [key.toUpperCase()]: value };
    if (typeof value === 'object') yield* [...mutantsOf(value)].map(withValue);
  }
}

export const MUTANTS = [
  ...new Set(SOUND.flatMap((flag) => [flag, ...mutantsOf(flag)]).map((each) => JSON.stringify(each))),
].map((text, at) => ({ id: `f${at}`, ...JSON.parse(text) }));

/** Those that a write takes without a warning. */
export const ACCEPTED = MUTANTS.filter((flag) => !flagFault(flag) && !ownFilter(flag));

export const USERS = ['', 'g', 'g', 'g', 'g', 'x'].map((group, at) => ({
  userId: `u${at}`,
  groups: group ? [group] : [],
}));

/** For each user, whether the flag is on and its variant. What the library only warns of is thrown here. */
export async function answersInJavaScript(flag) {
  const manager = new FeatureManager(new Provider({ feature_management: { feature_flags: [flag] } }));
  const warn = vi.spyOn(console, 'warn').mockImplementation((message) => {
    throw new Error(message);
  });
  try {
    const answers = [];
    for (const user of USERS) {
      answers.push(
        `${await manager.isEnabled(flag.id, user)} ${(await manager.getVariant(flag.id, user))?.name ?? ''}`,
      );
    }
    return answers;
  } finally {
    warn.mockRestore();
  }
}
