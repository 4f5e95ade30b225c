import { ROUTES } from '../../src/api/routes/index.js';
import type { Right } from '../../src/api/routes/route.js';
import { DOCUMENT } from '../../src/http/openapi/document.js';
import { code, table } from './markdown.js';

const NEEDS: Record<Right, string> = {
  none: 'nothing',
  grant: 'any grant',
  read: 'read',
  readSelected: 'read',
  write: 'write',
  writeSome: 'write',
  writeAll: 'write `*`',
};

interface OpenApi {
  paths: Record<string, Record<string, { operationId: string; summary: string }>>;
}

export function routesTable(): string {
  const { paths }: OpenApi = JSON.parse(DOCUMENT);
  const operations = Object.values(paths).flatMap((methods) => Object.values(methods));
  const rows = Object.entries(ROUTES).map(([id, { method, path, right }]) => {
    const operation = operations.find(({ operationId }) => operationId === id);
    if (!operation) throw new Error(`/openapi.json has no operation ${id}, whose summary the table of routes needs.`);
    // In the manual, "this document" would be the page.
    const summary = operation.summary.replace('this document', 'the OpenAPI document');
    return [code(`${method} ${path}`), summary, NEEDS[right]];
  });
  return table(['route', 'does', 'needs'], rows);
}
