import { LIMITS, MIB } from '../../src/base/limits.js';
import { table } from './markdown.js';

type Limit = keyof typeof LIMITS;
type Queue = Extract<Limit, `waiting${string}`>;

const SIZES: Record<Exclude<Limit, Queue>, string> = {
  areaBytes: 'An area, as compact JSON',
  areaTextBytes: "An area's body or blob, with indentation and comments",
  resolvedBytes: 'A resolved config',
  listBytes: 'The layers of a list such as `a,b`, together',
  spelledOutBytes: 'An answer that spells out every path, such as `explain`, YAML, env or `/kv`',
  nesting: 'Levels of nesting',
  layers: 'Layers of an area',
  applyBytes: 'An apply',
  applyAreas: 'Areas in an apply',
  bodyValues: 'Values in a JSON body',
  reportBytes: 'Differences in a report',
  areasInRefusal: 'Areas that a refusal lists',
  revisionsInPlan: 'Revisions that a plan looks up, to say who last wrote its areas',
  nameLength: 'Characters in the name of an area or a manager',
  messageLength: "Characters in a write's message",
  erasedLength: 'The fewest characters that can be erased',
  waitSeconds: 'Seconds of a long poll',
};

const QUEUES: Record<Queue, string> = {
  waitingWrites: 'Writes',
  waitingDryRuns: 'Dry runs',
  waitingScans: "Searches, inherited histories and reads of a revision's differences",
  waitingLargeReads: 'Uncached reads of more than 1 MiB',
  waitingReads: 'Smaller reads that are waiting for memory',
  waitingErasures: 'Erasures',
};

function amountOf(name: Limit): string {
  return name.endsWith('Bytes') ? `${LIMITS[name] / MIB} MiB` : LIMITS[name].toLocaleString('en-US');
}

function rowsOf(meanings: Partial<Record<Limit, string>>): string[][] {
  return Object.entries(meanings).map(([name, meaning]) => [meaning, amountOf(name as Limit)]);
}

export const limitsTable = (): string => table(['what', 'limit'], rowsOf(SIZES));
export const queuesTable = (): string => table(['requests', 'limit'], rowsOf(QUEUES));
