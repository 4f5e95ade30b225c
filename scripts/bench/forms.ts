/** Warm reads of the other forms that an area is served in, each beside a plain area whose answer is as long. */
import assert from 'node:assert/strict';
import type { Area } from '../../src/areas/area.js';
import type { JsonObject } from '../../src/base/json.js';
import { compare, inTurns, type Row } from './measure.js';
import { startServe } from './processes.js';
import { needs, warmLoad } from './reads.js';
import { type BenchStore, call, expectedLeaf, KEY, leafOf, seed } from './stores.js';
import { checkAll, type Probe } from './wrk.js';

const TURNS = 3;
const FLAGS = Array.from({ length: 10 }, (_, flag) => `flag${flag}`);

const groupsOf = (chain: number): Record<string, JsonObject> => JSON.parse(expectedLeaf(chain));

/** A leaf is `<app>-<variant>`, and the variant serves as a label and as a profile. */
const partsOf = (chain: number): string[] => leafOf(chain).split('-');

function flatLeaf(chain: number, separator: string): JsonObject {
  return Object.fromEntries(
    Object.entries(groupsOf(chain)).flatMap(([group, settings]) =>
      Object.entries(settings).map(([key, value]) => [group + separator + key, value]),
    ),
  );
}

/** With the query and the headers that a provider sends. */
function keyValues(chain: number): Probe {
  const [app, label] = partsOf(chain);
  const digest = `${'A'.repeat(43)}=`;
  return {
    path: `/kv?api-version=2023-11-01&key=*&label=${label}`,
    headers: {
      authorization: `HMAC-SHA256 Credential=${app}:${KEY}&SignedHeaders=x-ms-date;host;x-ms-content-sha256&Signature=${digest}`,
      'x-ms-date': new Date().toUTCString(),
      'x-ms-content-sha256': digest,
      'sync-token': `rev=${btoa('1')}`,
      'user-agent': 'javascript-appconfiguration-provider/2.0.0 azsdk-js-app-configuration/1.9.0',
    },
    check(answer) {
      const items: { key: string; value: string }[] = JSON.parse(answer).items;
      assert.deepEqual(Object.fromEntries(items.map(({ key, value }) => [key, value])), flatLeaf(chain, ':'));
    },
  };
}

function spring(chain: number): Probe {
  return {
    path: `/spring/${partsOf(chain).join('/')}`,
    check: (answer) => assert.deepEqual(JSON.parse(answer).propertySources[0].source, flatLeaf(chain, '.')),
  };
}

/** The leaf's values, a reference to each key of one of its groups, and flags. */
function stagedArea(chain: number): Area {
  const copies = Object.keys(groupsOf(chain).group1 ?? {}).map((key) => [key, `\${group1.${key}}`]);
  return {
    area: `${leafOf(chain)}-staged`,
    expand: true,
    config: { ...groupsOf(chain), copies: Object.fromEntries(copies) },
    flags: Object.fromEntries(FLAGS.map((id) => [id, true])),
  };
}

function staged(chain: number): Probe {
  const groups = groupsOf(chain);
  const feature_management = { feature_flags: FLAGS.map((id) => ({ id, enabled: true })) };
  return {
    path: `/areas/${stagedArea(chain).area}`,
    check: (answer) => assert.deepEqual(JSON.parse(answer), { ...groups, copies: groups.group1, feature_management }),
  };
}

const FORMS = { '`/kv`': keyValues, '`/spring`': spring, 'an area with references and flags': staged };

/** Writes a plain area for each probe, with an answer of the same length, to be asked for with the same headers. */
async function plainTwins(url: string, probes: readonly Probe[], prefix: string): Promise<Probe[]> {
  const bytes = await checkAll(url, probes);
  const config = { padding: 'x'.repeat(bytes - JSON.stringify({ padding: '' }).length) };
  await call(`${url}/apply`, 'POST', { set: probes.map((_, at) => ({ area: prefix + at, config })) });
  const check = (answer: string): void => assert.equal(answer, JSON.stringify(config));
  return probes.map((probe, at) => ({ ...probe, path: `/areas/${prefix}${at}`, check }));
}

/** It adds areas, so it writes a store like `usual` in a container of its own. */
export async function otherForms(usual: BenchStore): Promise<Row[]> {
  const missing = needs('wrk', `Warm reads of ${Object.keys(FORMS).join(', ')}`);
  if (missing) return missing;
  const serve = await startServe({ ...usual.env, CONCENTRATE_CONTAINER: 'forms' });
  const chains = Array.from({ length: usual.chains }, (_, chain) => chain);
  await seed(serve.url, usual);
  await call(`${serve.url}/apply`, 'POST', { set: chains.map(stagedArea) });
  const rows: Row[] = [];
  for (const [form, probeOf] of Object.entries(FORMS)) {
    const probes = chains.map(probeOf);
    const twins = await plainTwins(serve.url, probes, `plain${rows.length}-`);
    const { ours, theirs } = await inTurns(TURNS, {
      ours: await warmLoad(serve, probes),
      theirs: await warmLoad(serve, twins),
    });
    const what = `Warm reads of ${form}, beside a plain area of the same bytes`;
    rows.push(compare(what, [ours, theirs], 'a second', { atLeast: 0.85 }));
  }
  await serve.stop();
  return rows;
}
