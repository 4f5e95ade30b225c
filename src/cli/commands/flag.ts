import type { DetailedResult } from '../../api/history.js';
import { flagsOf } from '../../areas/flags/list.js';
import type { Call, WriteOptions } from '../../client/client.js';
import { command } from '../command.js';
import { connect } from '../connect.js';
import * as flag from '../flags.js';
import { writeAtOnce } from '../plan/commit-plan.js';
import { planOf } from '../plan/make-plan.js';

export const setFlag = command({
  usage: 'flag <name> <id>',
  summary: 'Turn a feature flag on or off in an area, or roll it out.',
  flags: {
    on: flag.toggle('--on', 'enable it, and keep its rollout and conditions').conflicts('off'),
    off: flag.toggle('--off', 'disable it for everybody'),
    rollout: flag.parsed(
      '--rollout <percent>',
      'turn it on for this share of users, or with "none" end its rollout',
      shareOf,
    ),
    ...flag.WRITE,
  },
  examples: ['flag orders-prod newCheckout --rollout 10', 'flag orders-prod newCheckout --off'],
  async run(context, name, id) {
    const { on, off, rollout } = context.flags;
    if (!on && !off && rollout === undefined)
      throw new Error('Say what to do with the flag: --on, --off or --rollout N.');
    const client = connect(context);
    const enabled = on || off ? !off : undefined;
    const write = (options: WriteOptions): Call<DetailedResult> =>
      client.setFlag(name, { id, enabled, rollout: rollout === 'none' ? null : rollout }, options);
    await writeAtOnce(context, { plan: async () => planOf(client, await write({ dryRun: true })) }, write);
    if (enabled !== undefined) return;
    // The write is made, so a read that fails now costs only this hint.
    const served = flagsOf(await client.get(name).catch(() => ({}))).find((each) => each.id === id);
    if (served && served.enabled !== true) context.terminal.warn(`${id} is off in ${name}, and stays off. Add --on.`);
  },
});

function shareOf(text: string): number | 'none' {
  if (text === 'none') return text;
  const number = /^\d+(?:\.\d+)?%?$/.test(text) ? Number.parseFloat(text) : Number.NaN;
  return number <= 100 ? number : flag.refuse('Give a number from 0 to 100, or "none".');
}
