/**
 * Names environment variables. Each value has a name that a shell allows. .NET finds it only under its key as written,
 * such as `LogLevel__Microsoft.Hosting`, so it has that name too wherever that can be set.
 */
import type { JsonObject } from '../../base/json.js';
import type { Path } from '../source-text.js';
import { envName, flatten, type Leaf, leavesOf } from './flatten.js';

/** What Kubernetes allows both as a ConfigMap's key and as a variable's name. Docker allows more. */
const IN_A_CONTAINER = /^[A-Za-z_][\w.-]*$/;

/** The names that each way of passing variables can set. */
const NAMES = {
  env: /^[A-Za-z_]\w*$/,
  'env-file': IN_A_CONTAINER,
  configmap: IN_A_CONTAINER,
  // A process takes nearly any, but bash makes a function of one that ends in `%%` or `()`.
  run: /^[\p{L}\p{M}\p{N}_ .*/@$-]+$/u,
};

export type Carrier = keyof typeof NAMES;

export function isCarrier(name: string): name is Carrier {
  return Object.hasOwn(NAMES, name);
}

/** The names as written come last, and never take the place of another value's. */
export function* variablesOf(config: JsonObject, carrier: Carrier): Generator<[string, Leaf]> {
  const taken = new Set<string>();
  const more: [string, Leaf][] = [];
  for (const [name, leaf] of flatten(config, envName)) {
    const written = writtenName(leaf.path);
    taken.add(name);
    if (written !== name && NAMES[carrier].test(written)) more.push([written, leaf]);
    yield [name, leaf];
  }
  for (const [name, leaf] of more) {
    if (!taken.has(name)) yield [name, leaf];
    taken.add(name);
  }
}

/** The keys that get no variable under their name as written. */
export function renamedKeys(config: JsonObject, carrier: Carrier): Path[] {
  const owners = new Map(Array.from(variablesOf(config, carrier), ([name, { path }]) => [name, envName(path)]));
  return Array.from(leavesOf(config), ({ path }) => path).filter(
    (path) => owners.get(writtenName(path)) !== envName(path),
  );
}

function writtenName(path: Path): string {
  return path.join('__').replaceAll(':', '__');
}
