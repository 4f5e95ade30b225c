import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { OPERATIONS } from '../../../src/http/handlers.js';
import { api } from '../../support/api.js';
import { root, startFunctionApp } from '../../support/processes.js';
import { conformanceTo } from './conformance.js';

const app = await startFunctionApp({
  CONCENTRATE_PROVIDER: 'memory',
  CONCENTRATE_KEYS: JSON.stringify([{ name: 'admin', key: 'admin-key', write: ['*'] }]),
});
const anonymous = api(app.url);
const document = await anonymous.read('/openapi.json');
const described = conformanceTo(document).operations;

/** A route that ends in an optional parameter, or in the rest of the path, is two paths in OpenAPI. */
function endpointsOf({ route, methods }): string[] {
  const path = `/${route.replace(/^\//, '').replace(/\{\*(\w+)\}/, '{$1?}')}`;
  const paths = new Set([path.replace(/\/\{\w+\?\}$/, ''), path.replace('?}', '}')]);
  return [...paths].flatMap((one) => methods.map((method) => `${method} ${one}`));
}

test('the document is valid OpenAPI 3.1, with a name of its own for each operation', async () => {
  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  expect(validator.version).toBe('3.1');
  expect(new Set(described.map(({ operationId }) => operationId)).size).toBe(described.length);
});

test('it describes exactly the routes and methods of the plain server, and of the triggers', () => {
  const endpoints = described.flatMap(endpointsOf).sort();
  expect(Object.values(OPERATIONS).flatMap(endpointsOf).sort()).toEqual(endpoints);

  // In the Function App, / is the one route that comes through the catch-all trigger.
  const triggers = app.functions.map(({ trigger }) => trigger).filter(({ route }) => route && route !== '{*path}');
  expect(triggers.flatMap(endpointsOf).sort()).toEqual(endpoints.filter((endpoint) => !endpoint.endsWith(' /')));
});

test('each path declares the parameters in its template', () => {
  for (const { route, parameters } of described) {
    const declared = parameters.filter((parameter) => parameter.in === 'path').map(({ name }) => `{${name}}`);
    expect(declared, route).toEqual(route.match(/\{\w+\}/g) ?? []);
  }
});

test('an operation asks for credentials exactly when the document says so', async () => {
  for (const { route, methods, security } of described) {
    const { status } = await anonymous(methods[0], route.replaceAll(/\{\w+\}/g, '1'));
    expect(security === undefined ? [401] : [200, 302], `${methods} ${route}`).toContain(status);
  }
});

test('the app loads the document only when it is asked for', () => {
  const folder = join(root, 'dist/app');
  const read = (file) => readFileSync(join(folder, file), 'utf8');
  const atStart = new Set(['index.mjs']);
  for (const file of atStart) {
    for (const [, chunk] of read(file).matchAll(/(?:from|import)\s*"\.\/([^"]+)"/g)) atStart.add(chunk);
  }
  const holders = readdirSync(folder).filter((file) => file.endsWith('.mjs') && read(file).includes('#/components/'));
  expect(holders).toHaveLength(1);
  expect(atStart.size).toBeGreaterThan(1);
  expect(atStart).not.toContain(holders[0]);
});
