import type { MergeMode } from '../areas/merge.js';
import { LIMITS, MIB } from '../base/limits.js';
import type { Provider } from '../providers/provider.js';
import type { Log } from './caller.js';
import { type Clock, systemClock } from './clock.js';
import { Documents } from './journal/documents.js';
import { Journal } from './journal/journal.js';
import { Lineage } from './journal/lineage.js';
import { Queue } from './queue.js';
import { Resolver } from './reading/resolver.js';
import { Tracker } from './reading/tracker.js';
import { AreaBlobs } from './writing/area-blobs.js';
import { Marker } from './writing/marker.js';
import { Repairs } from './writing/repairs.js';
import { Rivals } from './writing/rivals.js';
import { Settler } from './writing/settler.js';

const DEFAULT_MAX_STALE_MS = 1000;
const DEFAULT_CACHE_MB = 80;

export interface StoreOptions {
  provider: Provider;
  mode?: MergeMode | undefined;
  maxStaleMs?: number | undefined;
  cacheMb?: number | undefined;
  clock?: Clock | undefined;
}

/** What one instance's reads, writes and reconciles share. */
export interface Parts {
  provider: Provider;
  mode: MergeMode;
  maxStaleMs: number;
  clock: Clock;
  lineage: Lineage;
  documents: Documents;
  journal: Journal;
  resolver: Resolver;
  tracker: Tracker;
  blobs: AreaBlobs;
  marker: Marker;
  repairs: Repairs;
  settler: Settler;
  rivals: Rivals;
  writes: Queue;
  dryRuns: Queue;
  scans: Queue;
  erasures: Queue;
}

export function assemble(options: StoreOptions, takeInEdits: (log: Log) => Promise<void>): Parts {
  const { provider, mode = 'deep', maxStaleMs = DEFAULT_MAX_STALE_MS, clock = systemClock } = options;
  const cacheBytes = (options.cacheMb ?? DEFAULT_CACHE_MB) * MIB;
  const forget = (): void => {
    for (const cache of [documents, journal, resolver]) cache.forget();
  };
  const lineage = new Lineage(provider.journal, forget);
  const documents: Documents = new Documents(provider, lineage, clock, cacheBytes * 0.25);
  const journal: Journal = new Journal(provider.journal, lineage, documents, cacheBytes * 0.15);
  const resolver: Resolver = new Resolver(documents, mode, clock, cacheBytes * 0.6);
  const tracker = new Tracker({ journal, lineage, clock, maxStaleMs, takeInEdits, forget });
  const blobs = new AreaBlobs(provider, documents, clock);
  const marker = new Marker(provider.journal);
  const shared = { provider, mode, maxStaleMs, clock, lineage, documents, journal, resolver, tracker, blobs, marker };
  const repairs = new Repairs(shared);
  return {
    ...shared,
    repairs,
    settler: new Settler({ ...shared, repairs }),
    rivals: new Rivals(clock, marker, tracker),
    writes: new Queue(clock, 'write', LIMITS.waitingWrites),
    dryRuns: new Queue(clock, 'dry run', LIMITS.waitingDryRuns),
    scans: new Queue(clock, 'scan', LIMITS.waitingScans),
    erasures: new Queue(clock, 'erasure', LIMITS.waitingErasures),
  };
}
