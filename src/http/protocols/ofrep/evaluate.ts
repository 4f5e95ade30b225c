/** Evaluates a flag with Microsoft's library, so that it picks the users whom an app that uses the library picks. */
import {
  ConfigurationObjectFeatureFlagProvider,
  type EvaluationResult,
  FeatureManager,
  VariantAssignmentReason,
} from '@microsoft/feature-management';
import type { FlagEvaluation, FlagFailure } from '../../../api/protocols.js';
import { type Flag, TARGETING } from '../../../areas/flags/list.js';
import type { Flaw } from '../../../areas/flags/rules.js';
import { isObject, type Json } from '../../../base/json.js';
import { messageOf, quote } from '../../../base/problem.js';

export interface User {
  userId?: string;
  groups?: string[];
}

/** A flag from a list in `config` is stored even if it has a fault. */
export interface CheckedFlag {
  flag: Flag;
  fault?: Flaw;
}

type Feature = NonNullable<EvaluationResult['feature']>;

const BUILT_IN = [TARGETING, 'Microsoft.TimeWindow'];

export async function evaluate({ flag, fault }: CheckedFlag, user: User): Promise<FlagEvaluation | FlagFailure> {
  const key = flag.id;
  const failed = (cause: string): FlagFailure => ({
    key,
    errorCode: 'GENERAL',
    errorDetails: `The flag ${quote(key)} cannot be evaluated: ${cause}`,
  });
  if (fault) return failed(`${fault.path} ${fault.cause}.`);
  try {
    const result = await resultOf(flag, user);
    const feature = result.feature as Feature;
    const reason = reasonFor(feature, result, user);
    // The library would put all who have no name on one side of the split.
    if (reason === 'SPLIT' && user.userId === undefined && user.groups === undefined) {
      const errorDetails = `The flag ${quote(key)} is split by user. Give the user's id as "targetingKey".`;
      return { key, errorCode: 'TARGETING_KEY_MISSING', errorDetails };
    }
    const { enabled } = result;
    const configured = result.variant?.configuration as Json | undefined;
    const variant = feature.variants?.length ? result.variant?.name : enabled ? 'on' : 'off';
    return { key, value: configured ?? enabled, reason, variant, metadata: { enabled } };
  } catch (error) {
    return failed(messageOf(error));
  }
}

/** The library tells how it decided only to a listener, and only of a flag that has telemetry on. */
async function resultOf(flag: Flag, user: User): Promise<EvaluationResult> {
  const feature_flags = [{ ...flag, telemetry: { enabled: true } }];
  const provider = new ConfigurationObjectFeatureFlagProvider({ feature_management: { feature_flags } });
  const feature = (await provider.getFeatureFlag(flag.id)) as Feature;
  const names = (feature.conditions?.client_filters ?? []).map(({ name }) => name);
  const customFilters = names.filter((name) => !BUILT_IN.includes(name)).map(appsOwnFilter);
  return new Promise((onFeatureEvaluated, reject) => {
    new FeatureManager(provider, { customFilters, onFeatureEvaluated }).isEnabled(flag.id, user).catch(reject);
  });
}

/** The library would take it for "off", which only the app that has the filter can know. */
function appsOwnFilter(name: string): { name: string; evaluate(): never } {
  return {
    name,
    evaluate() {
      throw new Error(`only an app can run its filter ${quote(name)}. Evaluate it there, with Microsoft's library.`);
    },
  };
}

function reasonFor(feature: Feature, result: EvaluationResult, user: User): FlagEvaluation['reason'] {
  const { User, Group, Percentile } = VariantAssignmentReason;
  const assigned = result.variantAssignmentReason;
  const filters = feature.conditions?.client_filters ?? [];
  // On DISABLED, Go's provider gives the caller's default, so a flag that is switched off could stay on.
  if (feature.enabled !== true) return 'STATIC';
  if (assigned === User || assigned === Group) return 'TARGETING_MATCH';
  const allocated = assigned === Percentile || assigned === VariantAssignmentReason.DefaultWhenEnabled;
  if (allocated && feature.allocation?.percentile?.some(({ from, to }) => isPartial(to - from))) return 'SPLIT';
  if (filters.some(({ name, parameters }) => name === TARGETING && isDrawn(parameters?.Audience, user))) return 'SPLIT';
  const { user: byUser, group: byGroup, percentile } = feature.allocation ?? {};
  return [filters, byUser, byGroup, percentile].some((rules) => rules?.length) ? 'TARGETING_MATCH' : 'STATIC';
}

function isPartial(percentage: unknown): boolean {
  return Number(percentage) > 0 && Number(percentage) < 100;
}

/** True if an audience leaves this user to a percentage, and does not settle the matter by name or by group. */
function isDrawn(audience: unknown, { userId, groups = [] }: User): boolean {
  if (!isObject(audience)) return false;
  const exclusion = isObject(audience.Exclusion) ? audience.Exclusion : {};
  const holds = (list: Json | undefined, name: string | undefined): boolean =>
    Array.isArray(list) && name !== undefined && list.includes(name);
  if (holds(audience.Users, userId) || holds(exclusion.Users, userId)) return false;
  if (groups.some((group) => holds(exclusion.Groups, group))) return false;
  const percentages = [audience.Groups ?? []]
    .flat()
    .flatMap((group) => (isObject(group) && holds(groups, String(group.Name)) ? [group.RolloutPercentage] : []))
    .concat([audience.DefaultRolloutPercentage]);
  return percentages.some(isPartial) && !percentages.includes(100);
}
