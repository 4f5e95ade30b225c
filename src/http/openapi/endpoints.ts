import type { RouteId } from '../../api/routes/index.js';
import { MEDIA_TYPES } from '../media-types.js';
import { type Content, type Endpoint, tagged } from './endpoint.js';
import { PROTOCOL_ENDPOINTS } from './protocol-endpoints.js';
import { list, REVISION, ref, requestBody, type Schema, TEXT } from './schemas.js';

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

const areas = tagged('Areas');
const store = tagged('Store');
const service = tagged('Service');

export const ENDPOINTS: Record<RouteId, Endpoint> = {
  listAreas: areas('List the names of areas', { answer: json(list(TEXT)) }),
  createArea: areas('Create an area', { body: jsonOrYaml(ref('NamedArea')), answer: CONFIG_OR_REPORT, etag: true }),
  getArea: areas('Read the resolved config', { answer: ANY_FORMAT, etag: true }),
  replaceArea: areas('Replace an area', { body: jsonOrYaml(ref('Area')), answer: CONFIG_OR_REPORT, etag: true }),
  patchArea: areas("Change an area's own config with a JSON Merge Patch", {
    body: { 'application/merge-patch+json': ref('Config'), ...jsonOrYaml(ref('Config')) },
    answer: CONFIG_OR_REPORT,
    etag: true,
  }),
  removeArea: areas('Remove an area that nothing extends', { answer: REPORT }),
  getDefinition: areas('Read an area as it is stored', { answer: json(ref('NamedArea')), etag: true }),
  explainArea: areas('Show the layer that each value comes from', { answer: json(ref('Explanation')) }),
  getAreaHistory: areas("List an area's revisions, newest first", {
    answer: json(list(ref('AreaHistoryEntry'))),
    headers: {
      'Concentrate-Next-Before': {
        description: 'If the page was cut short, the `before` of the next.',
        schema: REVISION,
      },
    },
  }),
  renameArea: areas('Rename an area, in its children too', {
    body: jsonOrYaml(ref('RenameRequest')),
    answer: json(ref('DetailedReport')),
  }),
  setFlag: areas('Switch one feature flag, roll it out or change its fields', {
    body: jsonOrYaml(FLAG_EDIT),
    answer: json(ref('DetailedReport')),
  }),
  rollbackArea: areas('Put an area back as it was', {
    body: jsonOrYaml(ref('RollbackRequest')),
    answer: json(ref('DetailedReport')),
  }),

  listDefinitions: store('Read every area as it is stored, from one revision', {
    answer: json(list(ref('NamedArea'))),
  }),
  getGraph: store('List every area with its parents', { answer: json(list(ref('GraphNode'))) }),
  getHistory: store("List the store's revisions, newest first", { answer: json(list(ref('HistoryEntry'))) }),
  getRevision: store('Show what one revision changed, and whom that reached', { answer: json(ref('RevisionDetails')) }),
  searchAreas: store("Find a text in areas' own keys and values", { answer: json(ref('SearchResult')) }),
  revertRevision: store('Undo one revision, and keep later work', {
    body: jsonOrYaml(ref('RevertRequest')),
    answer: json(ref('DetailedReport')),
  }),
  applyChanges: store('Set and remove areas, all or none', { body: jsonOrYaml(ref('ApplyRequest')), answer: REPORT }),
  rollbackStore: store('Put every area back as it was', {
    body: jsonOrYaml(ref('RollbackRequest')),
    answer: json(ref('DetailedReport')),
  }),
  eraseText: store('Overwrite a text in all history with asterisks', {
    body: jsonOrYaml(ref('EraseRequest')),
    answer: json(ref('EraseResult')),
  }),
  reconcileStore: store('Take in blobs that were changed directly in storage', {
    answer: json(ref('ReconcileReport')),
    problems: [],
  }),

  whoami: service("Show the caller's name and rights", { answer: json(ref('Whoami')), problems: [], storeless: true }),
  getHealth: service('Tell whether the service can answer', { answer: json(ref('Health')) }),
  getOpenApi: service('Read this document', {
    answer: json({ type: 'object', additionalProperties: true }),
    storeless: true,
  }),
  getConsole: service('Open the web console', { answer: { 'text/html': TEXT }, storeless: true, etag: true }),
  redirectToConsole: service('Go to the console', { answer: 'redirect', storeless: true }),

  ...PROTOCOL_ENDPOINTS,
};
