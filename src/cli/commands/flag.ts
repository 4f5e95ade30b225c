import type { DetailedResult } from '../../api/history.js';
import { flagsOf } from '../../areas/flags/list.js';
import type { Call, WriteOptions } from '../../client/client.js';
import { connect } from '../connect.js';
import type { Context } from '../context.js';
import { writeAtOnce } from '../plan/commit-plan.js';
import { planOf } from '../plan/make-plan.js';

export async function setFlag(context: Context, name: string, id: string): Promise<void> {
  const { on, off, rollout } = context.flags;
  if (!on && !off && rollout === undefined)
    throw new Error('Say what to do with the flag: --on, --off or --rollout N.');
  const client = connect(context);
  const enabled = on || off ? !off : undefined;
  const write = (options: WriteOptions): Call<DetailedResult> =>
    client.setFlag(name, { id, enabled, rollout: rollout === 'none' ? null : rollout }, options);
  await writeAtOnce(context, client, { plan: async () => planOf(client, await write({ dryRun: true })) }, write);
  if (enabled !== undefined) return;
  // The write is made, so a read that fails now costs only this hint.
  const served = flagsOf(await client.get(name).catch(() => ({}))).find((flag) => flag.id === id);
  if (served && served.enabled !== true) context.terminal.warn(`${id} is off in ${name}, and stays off. Add --on.`);
}
