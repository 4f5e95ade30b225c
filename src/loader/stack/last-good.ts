/** Starts on a source's last good values when its newest ones will not do, as its running twins go on with theirs. */
import { extrasOf } from '../extras.js';
import { copyValues } from '../values.js';
import type { Layer } from './layer.js';
import type { Step } from './load-order.js';

/**
 * `attempt` loads and checks `steps`, and adds each layer that it loads to `loaded`. After a failure, the first of those
 * that has last good values takes them, and the sources after it load again, since they may have read the refused ones.
 * If nothing helps, the first failure is the one to tell of.
 */
export async function withLastGood<T>(
  steps: readonly Step[],
  attempt: (steps: readonly Step[], loaded: Layer[]) => Promise<T>,
): Promise<T> {
  const loaded: Layer[] = [];
  try {
    return await attempt(steps, loaded);
  } catch (refusal) {
    const index = loaded.findIndex(({ extras }) => extras.lastGood);
    const refused = loaded[index];
    if (!refused) throw refusal;
    for (const layer of loaded.slice(index + 1)) layer.retire();
    try {
      const values = await refused.extras.lastGood?.(refusal);
      const kept = [...loaded.slice(0, index), { ...refused, values: copyValues(values), extras: extrasOf(values) }];
      return await withLastGood(
        steps.map((step) => kept.find(({ source }) => source === step) ?? step),
        attempt,
      );
    } catch {
      throw refusal;
    }
  }
}
