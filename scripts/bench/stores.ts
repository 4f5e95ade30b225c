/** The stores that are measured: a base with a schema, and under it chains that make five layers of 30 keys. */
import assert from 'node:assert/strict';
import type { Area } from '../../src/areas/area.js';
import type { JsonObject } from '../../src/base/json.js';

export const KEY = 'benchmark-key';
export const AUTHORIZATION = { authorization: `Bearer ${KEY}` };

const KEYS_AN_AREA = 30;
const LEVELS = [1, 2, 3, 4];
const APPLY_AREAS = 2000;

export interface BenchStore {
  chains: number;
  env: Record<string, string>;
}

export function benchStore(storage: string, descendants: number): BenchStore {
  return {
    chains: descendants / LEVELS.length,
    env: {
      CONCENTRATE_STORAGE: storage,
      CONCENTRATE_CONTAINER: `bench${descendants}`,
      CONCENTRATE_KEYS: JSON.stringify([{ name: 'benchmark', key: KEY, write: ['*'] }]),
    },
  };
}

const nameOf = (chain: number, level: number): string =>
  level === 0 ? 'base' : `app${String(chain).padStart(4, '0')}-${level}`;

export const leafOf = (chain: number): string => nameOf(chain, LEVELS.length);

export function namesOf({ chains }: BenchStore): string[] {
  return Array.from({ length: chains }, (_, chain) => LEVELS.map((level) => nameOf(chain, level))).flat();
}

function settings(chain: number, level: number): JsonObject {
  const value = level === 0 ? 'all-apps' : `app-${String(chain).padStart(4, '0')}`;
  return Object.fromEntries(Array.from({ length: KEYS_AN_AREA }, (_, key) => [`setting${10 + key}`, value]));
}

/** What a leaf must resolve to, worked out without the service. Every leaf's has the same length. */
export function expectedLeaf(chain: number): string {
  return JSON.stringify(Object.fromEntries([0, ...LEVELS].map((level) => [`group${level}`, settings(chain, level)])));
}

export async function call(url: string, method: string, body?: unknown): Promise<string> {
  const response = await fetch(url, {
    method,
    headers: AUTHORIZATION,
    body: body === undefined ? null : JSON.stringify(body),
  });
  const text = await response.text();
  assert.equal(response.status, 200, text);
  return text;
}

export function areasOf(store: Pick<BenchStore, 'chains'>): Area[] {
  const group = { type: 'object', required: ['setting10'], additionalProperties: { type: 'string', maxLength: 64 } };
  const schema = { type: 'object', required: ['group0'], additionalProperties: group };
  const areas: Area[] = [{ area: 'base', template: true, schema, config: { group0: settings(0, 0) } }];
  for (let chain = 0; chain < store.chains; chain++) {
    for (const level of LEVELS) {
      areas.push({
        area: nameOf(chain, level),
        extend: nameOf(chain, level - 1),
        config: { [`group${level}`]: settings(chain, level) },
      });
    }
  }
  return areas;
}

export async function seed(url: string, store: BenchStore): Promise<void> {
  const areas = areasOf(store);
  for (let from = 0; from < areas.length; from += APPLY_AREAS) {
    await call(`${url}/apply`, 'POST', { set: areas.slice(from, from + APPLY_AREAS) });
  }
}
