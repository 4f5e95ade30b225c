import { MIB } from '../base/limits.js';

const GROWTH_PERCENT = 25;
/** Any heap may grow to this, or a small one would be collected every second under load. */
const SMALL_HEAP_BYTES = 40 * MIB;
const DELAY_MS = 1000;

/**
 * Left alone, V8 lets garbage grow to several times the live heap before it collects, which would undo the bound on
 * the cache. This changes the whole process, so only our own entry points call it. It waits until start-up is over,
 * because changing a flag makes V8 turn down the code cache of each Node built-in that is loaded afterwards.
 */
export function keepHeapSmall(): void {
  setTimeout(followCollections, DELAY_MS).unref();
}

async function followCollections(): Promise<void> {
  const [v8, { constants, PerformanceObserver }] = await Promise.all([import('node:v8'), import('node:perf_hooks')]);
  const tune = (): void => {
    const toSmall = Math.round(100 * (SMALL_HEAP_BYTES / v8.getHeapStatistics().used_heap_size - 1));
    v8.setFlagsFromString(`--heap-growing-percent=${Math.max(GROWTH_PERCENT, toSmall)}`);
  };
  const isFull = (entry: object): boolean =>
    (entry as { detail: { kind: number } }).detail.kind === constants.NODE_PERFORMANCE_GC_MAJOR;
  tune();
  // Just after a full collection, what is in use is what is alive.
  new PerformanceObserver((collections) => {
    if (collections.getEntries().some(isFull)) tune();
  }).observe({ type: 'gc' });
}
