import type { Pause } from '../base/pause.js';
import { type Clock, sleep } from './clock.js';

const SLICE_MS = 10;

const lastInLine = new WeakMap<Clock, Promise<void>>();

/**
 * The pause for one piece of work. It costs nothing until the work has run for a slice, and then lets other requests
 * in. Paused work resumes one piece at a time, so a read waits no longer for many than for one.
 */
export function pacer(clock: Clock): Pause {
  let since = clock.now();
  return () => {
    if (clock.now() - since < SLICE_MS) return undefined;
    const turn = (lastInLine.get(clock) ?? Promise.resolve()).then(() => sleep(clock, 0));
    lastInLine.set(clock, turn);
    return turn.then(() => {
      since = clock.now();
    });
  };
}
