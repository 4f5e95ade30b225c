import { MEDIA_TYPES } from '../media-types.js';
import type { PARAMETERS } from './parameters.js';
import { list, REVISION, ref, requestBody, type Schema, TEXT } from './schemas.js';

export type ParameterName = keyof typeof PARAMETERS;

/** Schemas by media type. */
export type Content = Record<string, Schema>;

export interface Endpoint<Name extends string = ParameterName> {
  id: string;
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  path: string;
  summary: string;
  tag: string;
  parameters?: Name[];
  body?: Content;
  /** What a success holds. */
  answer: Content | 'redirect';
  /** The statuses of its problems, beyond those that any route may give. */
  problems?: number[];
  /** Needs no credentials. */
  open?: true;
  /** Answers without reading the store, so with no revision. */
  storeless?: true;
  etag?: true;
  /** Where a route departs from the usual: further headers of a success, and the body of a failure. */
  headers?: Record<string, unknown>;
  failure?: Content;
}

const json = (schema: Schema): Content => ({ 'application/json': schema });
const jsonOrYaml = (schema: Schema): Content => ({ 'application/json': schema, 'application/yaml': schema });

const ANY_FORMAT: Content = Object.fromEntries(
  Object.values(MEDIA_TYPES).map((type) => [type.replace(/;.*/, ''), /json|yaml/.test(type) ? ref('Config') : TEXT]),
);
const REPORT = json(ref('Report'));
const CONFIG_OR_REPORT = json({
  description: 'The resolved config, or a report if `dryRun` or `report` is set.',
  anyOf: [ref('Config'), ref('Report')],
});

const FLAG_EDIT = requestBody(
  { id: TEXT },
  {
    enabled: { type: 'boolean' },
    rollout: { type: ['number', 'null'], minimum: 0, maximum: 100, description: '`null` ends the rollout.' },
    fields: {
      type: 'object',
      additionalProperties: true,
      description: "A JSON Merge Patch of the flag's other fields.",
    },
  },
);

const WHEN: ParameterName[] = ['revision', 'minRevision'];
const PAGE: ParameterName[] = ['limit', 'before', 'after', 'minRevision'];
const WRITE: ParameterName[] = ['dryRun', 'message', 'messageHeader', 'expectRevision'];
const READ_PROBLEMS = [404, 413, 422];
const WRITE_PROBLEMS = [404, 409, 412, 413, 422];

type Details = Omit<Endpoint, 'id' | 'method' | 'path' | 'summary' | 'tag'>;

type Describe = (id: string, method: Endpoint['method'], path: string, summary: string, details: Details) => Endpoint;

function tagged(tag: Endpoint['tag']): Describe {
  return (id, method, path, summary, details) => {
    const usual = method === 'get' ? READ_PROBLEMS : WRITE_PROBLEMS;
    return { id, method, path, summary, tag, problems: details.open ? [] : usual, ...details };
  };
}

const areas = tagged('Areas');
const store = tagged('Store');
const service = tagged('Service');

export const ENDPOINTS: Endpoint[] = [
  areas('listAreas', 'get', '/areas', 'List the names of areas', {
    parameters: ['prefix', ...WHEN],
    answer: json(list(TEXT)),
  }),
  areas('createArea', 'post', '/areas', 'Create an area', {
    parameters: [...WRITE, 'report'],
    body: jsonOrYaml(ref('NamedArea')),
    answer: CONFIG_OR_REPORT,
    etag: true,
  }),
  areas('getArea', 'get', '/areas/{name}', 'Read the resolved config', {
    parameters: ['names', 'format', ...WHEN, 'wait', 'ifNoneMatch'],
    answer: ANY_FORMAT,
    etag: true,
  }),
  areas('replaceArea', 'put', '/areas/{name}', 'Replace an area', {
    parameters: ['name', 'upsert', ...WRITE, 'report', 'ifMatch', 'ifAbsent'],
    body: jsonOrYaml(ref('Area')),
    answer: CONFIG_OR_REPORT,
    etag: true,
  }),
  areas('patchArea', 'patch', '/areas/{name}', "Change an area's own config with a JSON Merge Patch", {
    parameters: ['name', ...WRITE, 'report', 'ifMatch'],
    body: { 'application/merge-patch+json': ref('Config'), ...jsonOrYaml(ref('Config')) },
    answer: CONFIG_OR_REPORT,
    etag: true,
  }),
  areas('removeArea', 'delete', '/areas/{name}', 'Remove an area that nothing extends', {
    parameters: ['name', ...WRITE, 'ifMatch'],
    answer: REPORT,
  }),
  areas('getDefinition', 'get', '/areas/{name}/definition', 'Read an area as it is stored', {
    parameters: ['name', ...WHEN, 'ifNoneMatch'],
    answer: json(ref('NamedArea')),
    etag: true,
  }),
  areas('explainArea', 'get', '/areas/{name}/explain', 'Show the layer that each value comes from', {
    parameters: ['names', ...WHEN],
    answer: json(ref('Explanation')),
  }),
  areas('getAreaHistory', 'get', '/areas/{name}/history', "List an area's revisions, newest first", {
    parameters: ['name', 'inherited', ...PAGE],
    answer: json(list(ref('AreaHistoryEntry'))),
    headers: {
      'Concentrate-Next-Before': {
        description: 'If the page was cut short, the `before` of the next.',
        schema: REVISION,
      },
    },
  }),
  areas('renameArea', 'post', '/areas/{name}/rename', 'Rename an area, in its children too', {
    parameters: ['name', ...WRITE, 'ifMatch'],
    body: jsonOrYaml(ref('RenameRequest')),
    answer: json(ref('DetailedReport')),
  }),
  areas('setFlag', 'post', '/areas/{name}/flags', 'Switch one feature flag, roll it out or change its fields', {
    parameters: ['name', ...WRITE, 'ifMatch'],
    body: jsonOrYaml(FLAG_EDIT),
    answer: json(ref('DetailedReport')),
  }),
  areas('rollbackArea', 'post', '/areas/{name}/rollback', 'Put an area back as it was', {
    parameters: ['name', ...WRITE, 'ifMatch'],
    body: jsonOrYaml(ref('RollbackRequest')),
    answer: json(ref('DetailedReport')),
  }),

  store('listDefinitions', 'get', '/definitions', 'Read every area as it is stored, from one revision', {
    parameters: ['prefix', ...WHEN],
    answer: json(list(ref('NamedArea'))),
  }),
  store('getGraph', 'get', '/graph', 'List every area with its parents', {
    parameters: ['prefix', ...WHEN],
    answer: json(list(ref('GraphNode'))),
  }),
  store('getHistory', 'get', '/history', "List the store's revisions, newest first", {
    parameters: PAGE,
    answer: json(list(ref('HistoryEntry'))),
  }),
  store('getRevision', 'get', '/history/{revision}', 'Show what one revision changed, and whom that reached', {
    parameters: ['revisionNumber'],
    answer: json(ref('RevisionDetails')),
  }),
  store('searchAreas', 'get', '/search', "Find a text in areas' own keys and values", {
    parameters: ['q', 'matches', 'prefix', ...WHEN],
    answer: json(ref('SearchResult')),
  }),
  store('revertRevision', 'post', '/revert', 'Undo one revision, and keep later work', {
    parameters: WRITE,
    body: jsonOrYaml(ref('RevertRequest')),
    answer: json(ref('DetailedReport')),
  }),
  store('applyChanges', 'post', '/apply', 'Set and remove areas, all or none', {
    parameters: WRITE,
    body: jsonOrYaml(ref('ApplyRequest')),
    answer: REPORT,
  }),
  store('rollbackStore', 'post', '/rollback', 'Put every area back as it was', {
    parameters: WRITE,
    body: jsonOrYaml(ref('RollbackRequest')),
    answer: json(ref('DetailedReport')),
  }),
  store('eraseText', 'post', '/erase', 'Overwrite a text in all history with asterisks', {
    parameters: WRITE,
    body: jsonOrYaml(ref('EraseRequest')),
    answer: json(ref('EraseResult')),
  }),
  store('reconcileStore', 'post', '/reconcile', 'Take in blobs that were changed directly in storage', {
    parameters: ['dryRun', 'message', 'messageHeader', 'allowRemovals'],
    answer: json(ref('ReconcileReport')),
    problems: [],
  }),

  service('whoami', 'get', '/whoami', "Show the caller's name and rights", {
    answer: json(ref('Whoami')),
    problems: [],
    storeless: true,
  }),
  service('getHealth', 'get', '/health', 'Tell whether the service can answer', {
    answer: json(ref('Health')),
    open: true,
  }),
  service('getOpenApi', 'get', '/openapi.json', 'Read this document', {
    answer: json({ type: 'object', additionalProperties: true }),
    open: true,
    storeless: true,
  }),
  service('getConsole', 'get', '/console', 'Open the web console', {
    parameters: ['ifNoneMatch'],
    answer: { 'text/html': TEXT },
    open: true,
    storeless: true,
    etag: true,
  }),
  service('redirectToConsole', 'get', '/', 'Go to the console', { answer: 'redirect', open: true, storeless: true }),
];
