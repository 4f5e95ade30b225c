/** A month's bill from counted calls. README.md, beside this file, says where each price and assumption comes from. */
import { RECONCILE_MINUTES } from '../../src/host/timed-reconcile.js';

export interface Calls {
  reads: number;
  writes: number;
  lists: number;
}

/** What one instance does under a steady load of polls. */
export interface Activity {
  readsPerSecond: number;
  /** The share of the time for which it is billed. */
  billedShare: number;
}

/** The calls that one of each event makes. */
export type Upkeep = Record<'coldRead' | 'write' | 'catchUp' | 'reconcile', Calls>;

export interface Load {
  pollsPerSecond: number;
  instances: number;
}

export interface Bill {
  executions: number;
  calls: Calls;
  dollars: Record<'time' | 'executions' | 'storage' | 'total', number>;
}

/** US dollars. */
const PRICE = { gbSecond: 0.000026, execution: 0.4 / 1e6, read: 0.0044 / 1e4, writeOrList: 0.055 / 1e4 };
const FREE = { gbSeconds: 100_000, executions: 250_000 };
export const MINIMUM_BILLED_MS = 1000;

const MONTH_SECONDS = 30 * 24 * 3600;
const TIMER_RUNS = MONTH_SECONDS / (RECONCILE_MINUTES * 60);

/** The CPU that one warm read took on Microsoft's Functions host: in the host, and in its Node worker. */
const READ_CPU_SECONDS = 561e-6 + 356e-6;
/** What Flex Consumption gives an instance of 512 MB. */
const INSTANCE_CORES = 0.25;
const POLLS_PER_INSTANCE_SECOND = INSTANCE_CORES / READ_CPU_SECONDS;

/** These are assumptions, not measurements. */
const INSTANCE_GB = 0.5;
const WRITES = 1000;
const COLD_STARTS_PER_INSTANCE = 30 * 24;
const TIMER_RUN_SECONDS = 2;

export function loadOf(clients: number, intervalSeconds: number): Load {
  const pollsPerSecond = clients / intervalSeconds;
  return { pollsPerSecond, instances: Math.ceil(pollsPerSecond / POLLS_PER_INSTANCE_SECOND) };
}

export function monthlyBill({ pollsPerSecond, instances }: Load, activity: Activity, upkeep: Upkeep): Bill {
  const events: [times: number, calls: Calls][] = [
    [instances * MONTH_SECONDS, { reads: activity.readsPerSecond, writes: 0, lists: 0 }],
    [instances * COLD_STARTS_PER_INSTANCE, upkeep.coldRead],
    [instances * WRITES, upkeep.catchUp],
    [WRITES, upkeep.write],
    [TIMER_RUNS, upkeep.reconcile],
  ];
  const total = (kind: keyof Calls): number => events.reduce((sum, [times, each]) => sum + times * each[kind], 0);
  const calls = { reads: total('reads'), writes: total('writes'), lists: total('lists') };
  const executions = pollsPerSecond * MONTH_SECONDS + WRITES + TIMER_RUNS;
  const seconds = instances * activity.billedShare * MONTH_SECONDS + WRITES + TIMER_RUNS * TIMER_RUN_SECONDS;
  const parts = {
    time: Math.max(0, seconds * INSTANCE_GB - FREE.gbSeconds) * PRICE.gbSecond,
    executions: Math.max(0, executions - FREE.executions) * PRICE.execution,
    storage: calls.reads * PRICE.read + (calls.writes + calls.lists) * PRICE.writeOrList,
  };
  return { executions, calls, dollars: { ...parts, total: parts.time + parts.executions + parts.storage } };
}
