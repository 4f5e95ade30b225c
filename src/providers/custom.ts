import { setTimeout as sleep } from 'node:timers/promises';
import pMap from 'p-map';
import type { AreaInput } from '../api/types.js';
import type { Area } from '../areas/area.js';
import { memoryJournal } from './memory.js';
import { type AreaBlob, CALL_TIMEOUT_MS, PARALLEL_CALLS, type Provider, unavailable } from './provider.js';
import { valueBlob } from './value-blob.js';

type Awaitable<T> = T | Promise<T>;

/** A user's own storage. */
export interface CustomProvider {
  /** With no name, lists the names. With one, gives the stored area or `undefined`. */
  get(name?: string): Awaitable<string[] | Partial<AreaInput> | undefined | null>;
  set(area: Area): unknown;
  remove(name: string): unknown;
}

/** How long a freshness check waits for a scan. A slower one goes on behind the reads, and rests between runs. */
const SCAN_WAIT_MS = 500;
const SCAN_REST_FACTOR = 4;

/** Three methods cannot hold a journal, so it is kept in memory, and freshness checks scan the areas for edits. */
export function customProvider(custom: CustomProvider): Provider {
  /** The version of each area that the store was last told of, or wrote. */
  let known: Map<string, string> | undefined;
  let edits = 0;
  let scanning: Promise<void> | undefined;
  let scanFailure: unknown;
  let restUntil = 0;

  const read = async (name: string): Promise<AreaBlob | undefined> => {
    const value = await call('get', () => custom.get(name));
    return value === undefined || value === null ? undefined : valueBlob(name, value);
  };
  const readAll = async (): Promise<AreaBlob[]> => {
    const names = await call('get', () => custom.get());
    if (!Array.isArray(names) || names.some((name) => typeof name !== 'string')) {
      throw unavailable("the provider's get() must give a list of names.");
    }
    return (await pMap(names, read, { concurrency: PARALLEL_CALLS })).filter((blob) => blob !== undefined);
  };
  const scan = async (): Promise<void> => {
    const started = performance.now();
    try {
      const blobs = await readAll();
      if (blobs.length !== known?.size || blobs.some(({ name, version }) => known?.get(name) !== version)) edits++;
      const took = performance.now() - started;
      restUntil = took > SCAN_WAIT_MS ? performance.now() + SCAN_REST_FACTOR * took : 0;
      scanFailure = undefined;
    } catch (error) {
      scanFailure = error;
    }
    scanning = undefined;
  };
  const editToken = async (): Promise<string> => {
    if (known && !scanning && performance.now() >= restUntil) {
      scanning = scan();
      await Promise.race([scanning, sleep(SCAN_WAIT_MS, undefined, { ref: false })]);
    }
    if (scanFailure) throw scanFailure;
    return String(edits);
  };

  return {
    journal: memoryJournal(),
    volatile: true,
    local: { editToken },
    areas: {
      read,
      async list() {
        const blobs = await readAll();
        known = new Map(blobs.map(({ name, version }) => [name, version]));
        return blobs;
      },
      async write(writes) {
        // In turn, since a simple provider may read, change and write one file.
        for (const { name, content } of writes) {
          if (content) await call('set', () => custom.set(JSON.parse(new TextDecoder().decode(content.bytes))));
          else await call('remove', () => custom.remove(name));
          if (content) known?.set(name, content.stamp.digest);
          else known?.delete(name);
        }
        return [];
      },
    },
  };
}

async function call<T>(method: string, run: () => Awaitable<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${CALL_TIMEOUT_MS} ms`)), CALL_TIMEOUT_MS);
  });
  try {
    return await Promise.race([run(), timeout]);
  } catch (error) {
    throw unavailable(`the provider's ${method}() failed. The service's log says where.`, error);
  } finally {
    clearTimeout(timer);
  }
}
