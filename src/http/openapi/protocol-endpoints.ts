/** The routes of other tools' protocols. */
import { type Endpoint, tagged } from './endpoint.js';
import { ref, TEXT } from './schemas.js';

const spring = tagged('Spring');
const appConfiguration = tagged('App Configuration', {
  etag: true,
  headers: { 'Sync-Token': { description: 'The revision, for a client to send back.', required: true, schema: TEXT } },
});
const openFeature = tagged('OpenFeature', {
  body: { 'application/json': ref('EvaluationRequest') },
  failure: { 'application/json': ref('FlagFailure') },
  headers: { 'Concentrate-Stale': { $ref: '#/components/headers/Concentrate-Stale' } },
});

function evaluations(idOfOne: string): Endpoint {
  return openFeature("Evaluate all of an area's feature flags for a user", {
    answer: { 'application/json': ref('FlagEvaluations') },
    etag: true,
    withLastPart: {
      id: idOfOne,
      summary: 'Evaluate one feature flag for a user',
      answer: { 'application/json': ref('FlagEvaluation') },
      etag: undefined,
    },
  });
}

export const PROTOCOL_ENDPOINTS = {
  getSpringConfig: spring('Read config as a Spring Cloud Config client', {
    answer: { 'application/json': ref('SpringEnvironment') },
    withLastPart: { id: 'getSpringConfigAt', summary: 'Read Spring config at a revision' },
  }),
  getKeyValues: appConfiguration("List an area's values and flags as a client of Azure App Configuration", {
    answer: { 'application/vnd.microsoft.appconfig.kvset+json': ref('KeyValueList') },
    withLastPart: {
      id: 'getKeyValue',
      summary: 'Read one value or flag as a client of Azure App Configuration',
      answer: { 'application/vnd.microsoft.appconfig.kv+json': ref('KeyValue') },
    },
  }),
  getFeatureFlags: appConfiguration(
    "Get an empty list of App Configuration's newer flags, since all flags are at /kv",
    {
      answer: { 'application/json': ref('KeyValueList') },
      problems: [],
    },
  ),
  getSnapshot: appConfiguration('Describe an area at a revision as a snapshot of Azure App Configuration', {
    answer: { 'application/vnd.microsoft.appconfig.snapshot+json': ref('Snapshot') },
  }),
  evaluateFlags: evaluations('evaluateFlag'),
  evaluateFlagsAtRoot: evaluations('evaluateFlagAtRoot'),
};
