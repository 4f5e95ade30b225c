import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isObject, type Json, type JsonObject } from '../../src/base/json.js';
import { run } from './bicep.js';

/** The compiled template with its parameters put in. What only Azure can know is left as an expression. */
export interface Deployment {
  predictedResources: JsonObject[];
  outputs: Record<string, Json>;
}

export interface Rule {
  promise: string;
  faults(deployment: Deployment): string[];
  /** Edits to the expanded template's JSON, each of which the rule must notice. They show that it can fail. */
  breakages: [find: string, replace: string][];
}

const TARGET = [
  ...['--tenant-id', '11111111-1111-1111-1111-111111111111'],
  ...['--subscription-id', '22222222-2222-2222-2222-222222222222'],
  ...['--resource-group', 'check', '--location', 'eastus'],
];

/** Compiles and expands the templates, with `parameters` in place of main.bicepparam if given. A warning throws. */
export function expand(bicep: string, infraFolder: string, parameters?: string): Deployment {
  const copy = mkdtempSync(join(tmpdir(), 'concentrate-infra-'));
  try {
    cpSync(infraFolder, copy, { recursive: true });
    const file = join(copy, 'main.bicepparam');
    if (parameters !== undefined) writeFileSync(file, `using 'main.bicep'\n${parameters}\n`);
    const { ok, output } = run(bicep, ['snapshot', file, ...TARGET]);
    if (!ok || /\b(Warning|Error) \S+:/.test(output)) throw new Error(output.replaceAll(copy, infraFolder));
    const snapshot = JSON.parse(readFileSync(join(copy, 'main.snapshot.json'), 'utf8'));
    if (snapshot.diagnostics.length > 0) throw new Error(JSON.stringify(snapshot.diagnostics, null, 2));
    return snapshot;
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

export function resources(deployment: Deployment, type: string): JsonObject[] {
  return deployment.predictedResources.filter((resource) => resource.type === type);
}

/** Reads a dotted path in the one resource of a type. */
export function property(deployment: Deployment, type: string, path: string): Json | undefined {
  const found = resources(deployment, type);
  if (found.length !== 1) throw new Error(`The template makes ${found.length} resources of type ${type}, not one.`);
  return path.split('.').reduce<Json | undefined>((value, key) => (isObject(value) ? value[key] : undefined), found[0]);
}

export function appSettings(deployment: Deployment): Record<string, string> {
  const list = property(deployment, 'Microsoft.Web/sites', 'properties.siteConfig.appSettings');
  if (!Array.isArray(list)) throw new Error('The app settings could not be read from the expanded template.');
  return Object.fromEntries((list as { name: string; value: string }[]).map(({ name, value }) => [name, value]));
}
