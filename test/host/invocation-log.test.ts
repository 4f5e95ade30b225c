import { expect, it, vi } from 'vitest';
import { levelOfOutput } from '../../scripts/dev/host-log.js';
import { printHeldLines, withLog } from '../../src/host/invocation-log.js';

/** The log of an invocation that has ended. */
const lateLog = () => withLog({}, (log) => log);

it('holds only the newest late lines, and gives them to one invocation', async () => {
  const log = lateLog();
  for (let n = 0; n < 150; n++) log('info', `line ${n}`);
  const info = vi.fn();
  for (const _ of [1, 2]) await withLog({ info }, async () => {});
  expect([info.mock.calls.length, info.mock.calls.at(-1)]).toEqual([100, ['line 149']]);
});

it('prints what is still held when the app stops, in words that the host keeps', () => {
  const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
  lateLog()('info', 'Storage answers again.');
  printHeldLines();
  expect(printed.mock.calls).toEqual([[expect.stringContaining('Storage answers again.')]]);
  expect(levelOfOutput(printed.mock.calls[0][0])).toBe('warning');
});
