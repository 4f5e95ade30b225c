/**
 * The Functions host drops what is logged through an invocation that has ended. A check of storage can outlive the
 * request that began it, so its lines are held, and go out through the next invocation that ends.
 */
import type { InvocationContext } from '@azure/functions';
import type { Log } from '../store/caller.js';
import { oneLine } from './log.js';

const MAX_HELD_LINES = 100;
const held: Parameters<Log>[] = [];

/** Runs one invocation's work, which may answer at once. */
export function withLog<T>(context: InvocationContext, work: (log: Log) => T | Promise<T>): T | Promise<T> {
  let ended = false;
  const end = (): void => {
    if (held.length > 0) for (const [level, message] of held.splice(0)) context[level](message);
    ended = true;
  };
  const result = work(
    oneLine((level, message) => {
      if (!ended) context[level](message);
      else if (held.push([level, message]) > MAX_HELD_LINES) held.shift();
    }),
  );
  if (result instanceof Promise) return result.finally(end);
  end();
  return result;
}

/** For when no invocation will follow. The host keeps what a worker prints only if it has a word such as "warning". */
export function printHeldLines(): void {
  for (const [level, message] of held.splice(0)) console.error(`Warning: logged late, as ${level}: ${message}`);
}
