/** How the real Functions host fires a timer. */

export const TIMER_INPUT = { json: '{"IsPastDue":false}' };

/**
 * Fires on the clock's minutes, and every other time a millisecond before, as the real host now and then does. It
 * begins a whole period after the start, so that what a test sees does not depend on the time of day.
 */
export function startTimer(schedule: string, fire: () => void): () => void {
  const period = periodMs(schedule);
  let turn = Math.ceil(Date.now() / period);
  let timer: NodeJS.Timeout;
  const wait = (): void => {
    turn = Math.max(turn, Math.floor(Date.now() / period)) + 1;
    timer = setTimeout(
      () => {
        wait();
        fire();
      },
      turn * period - (turn % 2) - Date.now(),
    );
  };
  wait();
  return () => clearTimeout(timer);
}

function periodMs(schedule: string): number {
  const found = /^0 \*(?:\/(\d+))? \* \* \* \*$/.exec(schedule);
  if (!found) throw new Error(`Only "every N minutes" can be scheduled here, not "${schedule}".`);
  return Number(found[1] ?? 1) * 60_000;
}
