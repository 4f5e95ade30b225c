/** Plans an edit to one area, and makes it again if somebody else writes the area meanwhile. */
import type { Client } from '../../client/client.js';
import { type Draft, draftOf, type Edit, writeDraft } from '../../client/edit-area.js';
import { despiteRivals } from '../../client/rivals.js';
import type { Context } from '../command.js';
import type { WRITE } from '../flags.js';
import { type Plannable, writeAtOnce } from './commit-plan.js';
import { detailed, type Plan, planOf } from './make-plan.js';

export function editing(client: Client, name: string, edit: Edit): Plannable<Plan & Draft> {
  return {
    plan: () =>
      despiteRivals(async () => {
        const draft = await draftOf(client, name, edit);
        const result = await writeDraft(client, draft, { dryRun: true });
        return { ...draft, ...(await planOf(client, result, detailed(result, [draft.before], [draft.after]))) };
      }),
    store: (draft, options) => writeDraft(client, draft, options),
  };
}

export function editAtOnce(context: Context<typeof WRITE>, client: Client, name: string, edit: Edit): Promise<void> {
  return writeAtOnce(context, editing(client, name, edit), (options) =>
    despiteRivals(async () => writeDraft(client, await draftOf(client, name, edit), options)),
  );
}
