/** Writes that rest on what was read before, while others write too. The command line and the console both make them. */
import { hasCode } from './error.js';
import { backoffMs, pause } from './timing.js';

const ATTEMPTS = 30;

/** Runs `attempt` again while it fails because what it rests on has been written since. If `renew` fails, so does this. */
export async function despiteRivals<T>(attempt: () => Promise<T>, renew?: () => Promise<void>): Promise<T> {
  for (let lost = 0; lost < ATTEMPTS; lost++) {
    try {
      return await attempt();
    } catch (error) {
      if (!hasCode(error, 'precondition_failed')) throw error;
      await pause(backoffMs(lost, 10, 500));
      await renew?.();
    }
  }
  throw new Error(
    `Nothing was stored: others wrote during each of ${ATTEMPTS} attempts. Try again when it is quieter.`,
  );
}

interface Previewed<Preview, Result> {
  preview(): Promise<Preview>;
  isSame(a: Preview, b: Preview): boolean;
  /** Fails with 412 unless what the preview rests on still holds. */
  store(preview: Preview): Promise<Result>;
}

/**
 * Makes a write only if it still does what `shown` promised, and otherwise gives its new preview.
 * Writes by others that leave the outcome as it was do not hold it up.
 */
export function storeIfSame<Preview, Result>(
  shown: Preview,
  { preview, isSame, store }: Previewed<Preview, Result>,
): Promise<{ saved: true; result: Result } | { saved: false; result: Preview }> {
  let latest = shown;
  return despiteRivals(
    async () =>
      isSame(latest, shown) ? { saved: true, result: await store(latest) } : { saved: false, result: latest },
    async () => {
      latest = await preview();
    },
  );
}
