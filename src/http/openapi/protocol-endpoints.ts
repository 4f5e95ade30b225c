/** The routes of other tools' protocols. */
import type { Endpoint, ParameterName } from './endpoints.js';
import { type Parameter, parameter } from './parameters.js';
import { ref, TEXT } from './schemas.js';

export const PROTOCOL_PARAMETERS = {
  apps: parameter('path', 'name', "The application's name, or several with commas."),
  profiles: parameter('path', 'profiles', 'A profile, or several with commas. The last wins.'),
  label: parameter('path', 'label', 'A revision number, or `main` for the newest.'),

  itemKey: parameter('path', 'key', 'A flat name, such as `db:host`.'),
  snapshotName: parameter('path', 'name', '`<area>@<revision>`.'),
  flagId: parameter('path', 'key', "The flag's id."),
  areaHeader: { ...parameter('header', 'Concentrate-Area', "The area's name, percent-encoded."), required: true },
  exactKey: parameter('query', 'key', 'The key again, for one that holds the text `%2F`.'),
  keyFilter: parameter('query', 'key', 'A key, a prefix that ends in `*`, or several with commas.'),
  itemLabel: parameter('query', 'label', "The area's name, or what follows `<app>-` in it if the `Id` names an app."),
  snapshot: parameter('query', 'snapshot', '`<area>@<revision>`, in place of a label.'),
  apiVersion: parameter('query', 'api-version', 'Any is accepted.'),
  select: parameter('query', '$select', 'Accepted, though every field is sent.'),
  syncToken: parameter('header', 'Sync-Token', 'From an earlier answer. This one is then no older.'),
} satisfies Record<string, Parameter>;

export const PROTOCOL_SECURITY = {
  apiKey: { type: 'apiKey', in: 'header', name: 'X-API-Key', description: 'A key.' },
  connectionString: {
    type: 'apiKey',
    in: 'header',
    name: 'Authorization',
    description: "App Configuration's `HMAC-SHA256 Credential=<app>:<key>&…`. The signature is not checked.",
  },
};

type Name = ParameterName | keyof typeof PROTOCOL_PARAMETERS;

const READ = { method: 'get', problems: [404, 413, 422] } satisfies Partial<Endpoint>;
const SPRING = { ...READ, tag: 'Spring', answer: { 'application/json': ref('SpringEnvironment') } };
const APP_CONFIGURATION = {
  ...READ,
  tag: 'App Configuration',
  etag: true as const,
  headers: { 'Sync-Token': { description: 'The revision, for a client to send back.', required: true, schema: TEXT } },
};
const OPENFEATURE = {
  ...READ,
  method: 'post' as const,
  tag: 'OpenFeature',
  body: { 'application/json': ref('EvaluationRequest') },
  failure: { 'application/json': ref('FlagFailure') },
  headers: { 'Concentrate-Stale': { $ref: '#/components/headers/Concentrate-Stale' } },
};
const USUAL: Name[] = ['apiVersion', 'select', 'minRevision'];

export const PROTOCOL_ENDPOINTS: Endpoint<Name>[] = [
  {
    ...SPRING,
    id: 'getSpringConfig',
    path: '/spring/{name}/{profiles}',
    summary: 'Read config as a Spring Cloud Config client',
    parameters: ['apps', 'profiles', 'minRevision'],
  },
  {
    ...SPRING,
    id: 'getSpringConfigAt',
    path: '/spring/{name}/{profiles}/{label}',
    summary: 'Read Spring config at a revision',
    parameters: ['apps', 'profiles', 'label', 'minRevision'],
  },
  {
    ...APP_CONFIGURATION,
    id: 'getKeyValues',
    path: '/kv',
    summary: "List an area's values and flags as a client of Azure App Configuration",
    parameters: ['keyFilter', 'itemLabel', 'snapshot', ...USUAL, 'syncToken', 'ifNoneMatch'],
    answer: { 'application/vnd.microsoft.appconfig.kvset+json': ref('KeyValueList') },
  },
  {
    ...APP_CONFIGURATION,
    id: 'getKeyValue',
    path: '/kv/{key}',
    summary: 'Read one value or flag as a client of Azure App Configuration',
    parameters: ['itemKey', 'exactKey', 'itemLabel', ...USUAL, 'syncToken', 'ifNoneMatch'],
    answer: { 'application/vnd.microsoft.appconfig.kv+json': ref('KeyValue') },
  },
  {
    ...APP_CONFIGURATION,
    id: 'getFeatureFlags',
    path: '/ff',
    summary: "Get an empty list of App Configuration's newer flags, since all flags are at /kv",
    parameters: [...USUAL, 'syncToken', 'ifNoneMatch'],
    answer: { 'application/json': ref('KeyValueList') },
    problems: [],
  },
  {
    ...APP_CONFIGURATION,
    id: 'getSnapshot',
    path: '/snapshots/{name}',
    summary: 'Describe an area at a revision as a snapshot of Azure App Configuration',
    parameters: ['snapshotName', ...USUAL],
    answer: { 'application/vnd.microsoft.appconfig.snapshot+json': ref('Snapshot') },
  },
  ...evaluations('/areas/{name}', 'name', ''),
  ...evaluations('', 'areaHeader', 'AtRoot'),
];

function evaluations(base: string, area: Name, suffix: string): Endpoint<Name>[] {
  return [
    {
      ...OPENFEATURE,
      id: `evaluateFlag${suffix}`,
      path: `${base}/ofrep/v1/evaluate/flags/{key}`,
      summary: 'Evaluate one feature flag for a user',
      parameters: [area, 'flagId', 'revision', 'minRevision'],
      answer: { 'application/json': ref('FlagEvaluation') },
    },
    {
      ...OPENFEATURE,
      id: `evaluateFlags${suffix}`,
      path: `${base}/ofrep/v1/evaluate/flags`,
      summary: "Evaluate all of an area's feature flags for a user",
      parameters: [area, 'revision', 'minRevision', 'ifNoneMatch'],
      answer: { 'application/json': ref('FlagEvaluations') },
      etag: true,
    },
  ];
}
