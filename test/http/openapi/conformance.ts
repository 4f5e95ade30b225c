import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { parse as parseYaml } from 'yaml';
import { Router } from '../../../src/http/router.js';

const ajv = addFormats(new Ajv2020({ allowUnionTypes: true, strictTypes: false }));
const coercing = new Ajv2020({ coerceTypes: true });
const compiled = new Map();

const OWN_HEADERS = /^(concentrate-.*|etag|location|retry-after|www-authenticate)$/;

/** The document leaves objects open for later releases. Closing them shows up a field that it does not describe. */
function close(_, node) {
  return node?.type === 'object' && node.properties ? { additionalProperties: false, ...node } : node;
}

function misfit(what, schema, value, validator = ajv): string[] {
  const key = `${validator === ajv} ${JSON.stringify(schema)}`;
  if (!compiled.has(key)) compiled.set(key, validator.compile(JSON.parse(JSON.stringify(schema), close)));
  const fits = compiled.get(key);
  return fits(value) ? [] : [`${what}: ${validator.errorsText(fits.errors)}`];
}

function requestFaults(operation, { query, headers, body }): string[] {
  const given = [...new URLSearchParams(query), ...Object.entries(headers).filter(([name]) => name.startsWith('if-'))];
  const faults = given.flatMap(([name, value]) => {
    const parameter = operation.parameters.find(
      (one) => (one.in === 'header' ? one.name.toLowerCase() : one.name) === name,
    );
    return parameter ? misfit(name, parameter.schema, value, coercing) : [`the parameter ${name} is not described`];
  });
  if (body === undefined) return operation.requestBody ? [...faults, 'a body is said to be needed'] : faults;
  const media = operation.requestBody?.content[headers['content-type'] ?? 'application/json'];
  if (!media) return [...faults, 'the body is not described'];
  return [...faults, ...misfit('request', media.schema, typeof body === 'string' ? parseYaml(body) : body)];
}

function responseFaults(described, { headers, text }): string[] {
  const listed = Object.entries(described.headers ?? {}).map(([name, header]) => ({
    ...header,
    name: name.toLowerCase(),
  }));
  const faults = [
    ...listed.flatMap(({ name, required, schema }) => {
      if (name in headers) return misfit(name, schema, headers[name], coercing);
      return required ? [`the header ${name} is missing`] : [];
    }),
    ...Object.keys(headers)
      .filter((name) => OWN_HEADERS.test(name) && !listed.some((header) => header.name === name))
      .map((name) => `the header ${name} is not described`),
  ];
  if (!described.content) return text === '' ? faults : [...faults, 'a body is not described'];
  const type = headers['content-type'].split(';')[0];
  const media = described.content[type];
  if (!media) return [...faults, `the type ${type} is not described`];
  const value = type.endsWith('json') ? JSON.parse(text) : type.endsWith('yaml') ? parseYaml(text) : text;
  return [...faults, ...misfit('response', media.schema, value)];
}

/** Holds real exchanges against an OpenAPI document. */
export function conformanceTo(document) {
  const { paths } = new Validator().resolveRefs({ specification: structuredClone(document) });
  const operations = Object.entries(paths).flatMap(([route, item]) =>
    Object.entries(item).map(([method, operation]) => ({ ...operation, route, methods: [method.toUpperCase()] })),
  );
  const router = new Router(operations);

  function check({ method, url, body, headers = {} }, response): { operation: string | undefined; faults: string[] } {
    const [path, query] = url.split('?');
    const operation = router.find(method, path)?.target;
    const described = operation?.responses[response.status];
    if (!described) return { operation: operation?.operationId, faults: [`${response.status} is not described`] };
    const faults = [
      ...(response.status < 400 ? requestFaults(operation, { query, headers, body }) : []),
      ...(method === 'HEAD' ? [] : responseFaults(described, response)),
    ];
    return { operation: operation.operationId, faults };
  }
  return { operations, check };
}
