import { STATUS_CODES } from 'node:http';
import manifest from '../../../package.json' with { type: 'json' };
import { ROUTES, type RouteId } from '../../api/routes/index.js';
import { isWrite, type RouteSpec } from '../../api/routes/route.js';
import type { Content, Endpoint } from './endpoint.js';
import { ENDPOINTS } from './endpoints.js';
import { HISTORY_SCHEMAS } from './history-schemas.js';
import { DESCRIBED_PARAMETERS } from './parameters.js';
import { PROTOCOL_SCHEMAS } from './protocol-schemas.js';
import { REVISION, ref, SCHEMAS, TEXT } from './schemas.js';

type Node = Record<string, unknown>;

type Described = Omit<RouteSpec & Endpoint, 'withLastPart'> & { id: string };

const LAST_PART = /\/\{(?:\*(\w+)|(\w+)\?)\}$/;

const ALL_ENDPOINTS = Object.entries(ENDPOINTS).flatMap(([id, endpoint]): Described[] => {
  const route = ROUTES[id as RouteId];
  const bare = { ...route, ...endpoint, id, path: route.path.replace(LAST_PART, '') };
  if (!route.withLastPart) return [bare];
  const path = route.path.replace(LAST_PART, '/{$1$2}');
  return [bare, { ...bare, path, parameters: route.withLastPart, ...endpoint.withLastPart }];
});

const HEADERS = {
  'Concentrate-Revision': { description: 'The revision that the answer reflects.', required: true, schema: REVISION },
  'Concentrate-Stale': {
    description: 'Only in an outage: the seconds since this instance last reached storage.',
    schema: { type: 'integer' },
  },
  'Concentrate-Marks': {
    description: 'Set on a report, an explanation, a search or a list of differences: its rows have their `secrets`.',
    schema: { ...TEXT, enum: ['secrets'] },
  },
  ETag: { description: 'The same on every instance. A report has none.', schema: TEXT },
  Location: { required: true, schema: TEXT },
  'WWW-Authenticate': { required: true, schema: TEXT },
  'Retry-After': { description: 'Seconds.', required: true, schema: { type: 'integer' } },
};

/** The answers that can have such rows. */
const MARKED = /Report"|Explanation"|SearchResult"|AreaHistoryEntry"|RevisionDetails"/;

type HeaderName = keyof typeof HEADERS;

const PROBLEMS: Record<number, [description: string, ...headers: HeaderName[]]> = {
  400: ['A name, parameter or body is wrong, or the name is taken.'],
  401: ['The key or token is missing or not valid.', 'WWW-Authenticate'],
  403: ['The caller, or the page that it calls from, may not do this.'],
  404: ['There is no such area or revision.'],
  409: ['An area or a text is still in use, later work is in the way of a revert, or a value was erased.'],
  412: ['`If-Match`, `If-None-Match` or `expectRevision` does not hold.'],
  413: ['A size limit is passed.'],
  422: ['A cycle, a missing parent, a schema violation, or config that cannot be resolved or written as asked.'],
  500: ['The service or its journal has a fault.'],
  503: [
    "Storage or the token's issuer cannot be reached, other writers kept winning, or the instance is overloaded.",
    'Retry-After',
  ],
};

const SECURITY_SCHEMES = {
  bearer: { type: 'http', scheme: 'bearer', description: 'A key, or a Microsoft Entra access token.' },
  functionsKey: { type: 'apiKey', in: 'header', name: 'x-functions-key', description: 'A key.' },
  basic: { type: 'http', scheme: 'basic', description: 'A key as the password, with any user name.' },
  apiKey: { type: 'apiKey', in: 'header', name: 'X-API-Key', description: 'A key.' },
  connectionString: {
    type: 'apiKey',
    in: 'header',
    name: 'Authorization',
    description: "App Configuration's `HMAC-SHA256 Credential=<app>:<key>&…`. The signature is not checked.",
  },
};

function mapValues<From, To>(record: Record<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

function contentOf(content: Content): Node {
  return mapValues(content, (schema) => ({ schema }));
}

function response(description: string, headers: HeaderName[], content?: Content, more?: Node): Node {
  return {
    description,
    headers: {
      ...Object.fromEntries(headers.map((name) => [name, { $ref: `#/components/headers/${name}` }])),
      ...more,
    },
    content: content && contentOf(content),
  };
}

function problemName(status: number | string): string {
  return String(STATUS_CODES[status]).replaceAll(' ', '');
}

function problemResponse(status: number, failure: Content | undefined): Node {
  const [description = '', ...headers] = PROBLEMS[status] ?? [];
  return failure ? response(description, headers, failure) : { $ref: `#/components/responses/${problemName(status)}` };
}

function successes({ answer, method, parameters, storeless, etag, headers: more }: Described): Node {
  if (answer === 'redirect') return { 302: response('Go to `Location`.', ['Location']) };
  const headers: HeaderName[] = storeless ? [] : ['Concentrate-Revision'];
  if (!storeless && method === 'GET') headers.push('Concentrate-Stale');
  if (etag) headers.push('ETag');
  if (MARKED.test(JSON.stringify(answer))) headers.push('Concentrate-Marks');
  return {
    200: response('Success.', headers, answer, more),
    ...(parameters.includes('ifNoneMatch') && {
      304: response('The ETag is still current.', headers, undefined, more),
    }),
  };
}

function operationOf(endpoint: Described): Node {
  const { id, summary, tag, parameters, body, storeless } = endpoint;
  const open = endpoint.right === 'none';
  const { problems = open ? [] : isWrite(endpoint) ? [404, 409, 412, 413, 422] : [404, 413, 422] } = endpoint;
  const statuses = [403, 500, ...(open ? [] : [400, 401]), ...(storeless ? [] : [503]), ...problems];
  return {
    operationId: id,
    summary,
    tags: [tag],
    security: open ? [] : undefined,
    parameters: parameters.map((name) => ({ $ref: `#/components/parameters/${name}` })),
    requestBody: body && { required: true, content: contentOf(body) },
    responses: {
      ...successes(endpoint),
      ...Object.fromEntries(statuses.map((status) => [status, problemResponse(status, endpoint.failure)])),
    },
  };
}

/** Every GET is also a HEAD. */
function headOf(get: Node): Node {
  const responses = Object.keys(get.responses as Node).map((status) => [status, { description: STATUS_CODES[status] }]);
  return {
    ...get,
    operationId: `${get.operationId}Headers`,
    summary: `${get.summary} (headers only)`,
    responses: Object.fromEntries(responses),
  };
}

function paths(): Record<string, Node> {
  const items: Record<string, Node> = {};
  for (const endpoint of ALL_ENDPOINTS) {
    const { path, method } = endpoint;
    const operation = operationOf(endpoint);
    items[path] = {
      ...items[path],
      [method.toLowerCase()]: operation,
      ...(method === 'GET' && { head: headOf(operation) }),
    };
  }
  return items;
}

export const DOCUMENT = JSON.stringify({
  openapi: '3.1.0',
  info: {
    title: 'Concentrate',
    version: manifest.version,
    description: 'A configuration service. An area is a named bag of JSON config that can extend other areas.',
    license: { name: manifest.license, identifier: manifest.license },
  },
  servers: [{ url: '/' }],
  security: Object.keys(SECURITY_SCHEMES).map((name) => ({ [name]: [] })),
  tags: [...new Set(ALL_ENDPOINTS.map(({ tag }) => tag))].map((name) => ({ name })),
  paths: paths(),
  components: {
    schemas: { ...SCHEMAS, ...HISTORY_SCHEMAS, ...PROTOCOL_SCHEMAS },
    parameters: DESCRIBED_PARAMETERS,
    headers: HEADERS,
    responses: Object.fromEntries(
      Object.entries(PROBLEMS).map(([status, [description, ...headers]]) => [
        problemName(status),
        response(description, headers, { 'application/problem+json': ref('Problem') }),
      ]),
    ),
    securitySchemes: SECURITY_SCHEMES,
  },
});
