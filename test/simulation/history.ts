/** What a simulation records. The checkers see this and nothing else. Times are virtual milliseconds. */
import type { Area } from '../../src/areas/area.js';
import type { Scenario } from './scenario.js';

/** What a caller asks for. `requests.ts` turns it into HTTP, and `test/model` says what it means. */
export interface Ask {
  kind: string;
  name?: string;
  area?: Area;
  patch?: object;
  set?: Area[];
  remove?: string[];
  manager?: string;
  onDrift?: string;
  prune?: boolean;
  upsert?: boolean;
  /** To erase. */
  text?: string;
  to?: string;
  keepAlias?: boolean;
  flag?: { id: string; enabled?: boolean; rollout?: number | null };
  dryRun?: boolean;
  allowRemovals?: boolean;
  expectRevision?: number;
  /** An ETag that was issued at this revision: `If-Match` on a write, and `If-None-Match` on a read. */
  known?: { etag: string; revision: number };
  /** To read at, to roll back to, or to revert. */
  revision?: number;
  minRevision?: number;
  wait?: number;
  /** Of a page of history. */
  before?: number;
  after?: number;
  limit?: number;
  inherited?: boolean;
}

export interface Moment {
  at: number;
  /** Orders moments that have the same time. */
  tick: number;
  /** How many revisions storage held. */
  newest: number;
}

export interface Answer extends Moment {
  status: number;
  revision: number | undefined;
  stale: boolean;
  etag: string | undefined;
  body: unknown;
}

export interface Exchange {
  /** A write carries this as its message, by which its commit is known. */
  id: string;
  /** A restarted instance has a new number. */
  instance: number;
  /** `calm` begins when faults have ended and every late call has landed. */
  phase: 'storm' | 'calm';
  ask: Ask;
  start: Moment;
  /** Absent if none came. */
  answer?: Answer;
}

/** The areas container: each blob's content, by area. */
export type Blobs = Record<string, Area>;

/** A journal entry, as storage received it. */
export interface Commit {
  at: number;
  revision: number;
  instance: number;
  author: string;
  message: string;
  changes: { area: string; action: string }[];
  documents: Area[];
  folded: boolean;
  blobs: Blobs;
}

/** The storage calls that one instance made for a known piece of work. */
export interface Bill {
  work: 'cold read' | 'warm read' | 'warm write' | 'watching' | 'idle';
  calls: number;
  ms: number;
  name: string;
  revision: number;
}

export interface History {
  scenario: Scenario;
  exchanges: Exchange[];
  commits: Commit[];
  outages: { from: number; until: number; kind: 'refuse' | 'hang' }[];
  /** Blobs that were uploaded, or with no `area` deleted, behind the service's back. */
  edits: { at: number; name: string; area?: Area }[];
  /** Blobs that were deleted by mistake. */
  bulkDeletions: { at: number; names: string[] }[];
  /** The instances that were stopped. */
  stopped: number[];
  /** How often each fault struck. */
  faults: Record<string, number>;
  bills: Bill[];
  /** After a last reconcile: the blobs, the areas that a new store made of a copy of them has, and all stored text. */
  ending?: { revision: number; blobs: Blobs; rejected: string[]; copied: Area[]; stored: string };
  /** What went on after the journal was replaced by one with only its first `kept` entries. */
  aftermath?: { at: number; kept: number; exchanges: Exchange[]; commits: Commit[]; returned?: Exchange[] };
}
