export const MIB = 1024 * 1024;

export const LIMITS = {
  /** Measured as compact JSON. */
  areaBytes: MIB,
  /** A body or blob that holds one area, with its indentation and comments. */
  areaTextBytes: 4 * MIB,
  resolvedBytes: 8 * MIB,
  /** Of all the layers of a list of areas, such as `a,b`. */
  listBytes: 32 * MIB,
  /** Of an answer that spells out every value's path. A long key is repeated for each value below it. */
  spelledOutBytes: 32 * MIB,
  nesting: 64,
  layers: 128,
  applyBytes: 32 * MIB,
  applyAreas: 10_000,
  /** In a JSON body, at any depth. Parsed, a value takes many times the two bytes in which it can be written. */
  bodyValues: 1_000_000,
  /** That an instance has accepted and not yet answered. */
  waitingWrites: 256,
  waitingDryRuns: 64,
  /** Searches and other reads that go through much of the store. */
  waitingScans: 64,
  waitingLargeReads: 256,
  /** Of the others, those that wait for memory. They hold none meanwhile. */
  waitingReads: 4096,
  waitingErasures: 4,
  /** Of differences in a write's report. Further areas are listed without theirs. */
  reportBytes: 8 * MIB,
  /** Whose violations one refusal lists. */
  areasInRefusal: 100,
  /** Whose authors and messages a dry run looks up. */
  revisionsInPlan: 200,
  nameLength: 128,
  /** The least that can be erased. */
  erasedLength: 8,
  messageLength: 2000,
  waitSeconds: 60,
} as const;
