/** Config as the variables of a container: a file for `--env-file`, and a Kubernetes ConfigMap. */
import type { JsonObject } from '../../base/json.js';
import { MIB } from '../../base/limits.js';
import { Problem, quote } from '../../base/problem.js';
import { describePath } from '../source-text.js';
import { envValue } from './env.js';
import { variablesOf } from './variables.js';
import { yamlLines } from './yaml.js';

/** `docker` and `kubectl` read a line into a buffer of this size, with its line end. */
const LINE_BYTES = 64 * 1024;
const KUBERNETES_NAME_LENGTH = 253;

const bytesOf = (text: string): number => new TextEncoder().encode(text).length;

/** Both tools take all that follows the first `=` as it stands, so nothing is quoted, and nothing can be escaped. */
export function* envFileLines(config: JsonObject): Generator<string> {
  for (const [name, leaf] of variablesOf(config, 'env-file')) {
    const line = `${name}=${envValue(leaf)}\n`;
    const fault = /[\r\n]./s.test(line) ? 'holds a line break' : bytesOf(line) > LINE_BYTES && 'is longer than 64 KiB';
    if (fault)
      throw cannotHold(`${describePath(leaf.path)} ${fault}, which a line of an env file cannot. Use configmap.`);
    yield line;
  }
}

/** The keys are variables' names, so that `envFrom` can take them. */
export function* configMapLines(config: JsonObject, area: string): Generator<string> {
  yield* yamlLines({ apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: objectName(area) } });
  let bytes = 0;
  for (const [name, leaf] of variablesOf(config, 'configmap')) {
    if (bytes === 0) yield 'data:\n';
    const value = envValue(leaf);
    bytes += name.length + bytesOf(value);
    if (bytes > MIB) throw cannotHold('This config is past the 1 MiB that a ConfigMap can hold. Split the area.');
    if (name.length > KUBERNETES_NAME_LENGTH) {
      const limit = `the ${KUBERNETES_NAME_LENGTH} characters of a ConfigMap's key`;
      throw cannotHold(`The name of ${describePath(leaf.path)} is past ${limit}. Shorten it.`);
    }
    for (const line of yamlLines({ [name]: value })) yield `  ${line}`;
  }
  if (bytes === 0) yield 'data: {}\n';
}

/** A DNS subdomain: lower-case letters, digits and hyphens, between dots. */
function objectName(area: string): string {
  const labels = area
    .toLowerCase()
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .split('.')
    .map((label) => label.replace(/[ _,]/g, '-').replace(/^-+|-+$/g, ''));
  const name = labels.filter(Boolean).join('.');
  if (/^[a-z0-9.-]+$/.test(name) && name.length <= KUBERNETES_NAME_LENGTH) return name;
  throw cannotHold(
    `${quote(area)} gives no name that Kubernetes allows. Read an area with a Latin name that extends it.`,
  );
}

function cannotHold(detail: string): Problem {
  return new Problem('not_representable', detail);
}
