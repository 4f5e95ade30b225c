/** Long work calls this between its steps, and waits if it is given something to wait for. */
export type Pause = () => Promise<void> | undefined;

export const NO_PAUSE: Pause = () => undefined;

/** Calls `each` for every item, with pauses. */
export async function eachPaced<T>(items: Iterable<T>, pause: Pause, each: (item: T) => unknown): Promise<void> {
  for (const item of items) {
    const paused = pause();
    if (paused) await paused;
    each(item);
  }
}

/** `items.map`, with pauses. */
export async function mapPaced<T, U>(items: Iterable<T>, pause: Pause, each: (item: T, at: number) => U): Promise<U[]> {
  const results: U[] = [];
  await eachPaced(items, pause, (item) => results.push(each(item, results.length)));
  return results;
}
