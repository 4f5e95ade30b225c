import type { ApplyResult } from '../../api/types.js';
import type { Client } from '../../client/client.js';
import { connect } from '../connect.js';
import type { Context } from '../context.js';
import { problemOf, stopIfWarned } from '../failure.js';
import { warningLines } from '../output/change-lines.js';
import { Faults, faultLines, faultsAsJson, faultsOf } from '../output/faults.js';
import { maskReport } from '../output/masking.js';
import { applying, commitPlan, type Proposal, withWarnings } from '../plan/commit-plan.js';
import { lastWrites } from '../plan/last-writes.js';
import type { Plan, Wanted } from '../plan/make-plan.js';
import { planLines, planMarkdown, refusalMarkdown } from '../plan/plan-report.js';
import { readAreas } from '../read-areas.js';

export async function plan(context: Context, path: string): Promise<number> {
  const { changes, warnings } = await showPlan(context, path);
  stopIfWarned(context, warnings);
  return context.flags.detailedExitcode && changes.length > 0 ? 2 : 0;
}

async function showPlan(context: Context, path: string): Promise<ApplyResult> {
  const { terminal, flags } = context;
  const markdown = flags.format === 'markdown';
  try {
    const client = connect(context);
    const proposal = await proposalOf(context, client, path);
    const made = await terminal.progress('Planning...', proposal.plan());
    const result = withWarnings(made.result, proposal.warnings);
    const lastWritten = await lastWrites(client, made);
    maskReport(context, result, made.changes);
    if (markdown) terminal.document(planMarkdown({ ...made, result }, lastWritten, terminal.textOf));
    else terminal.result({ ...result, ...(lastWritten.length > 0 && { lastWritten }) }, planLines(made, lastWritten));
    terminal.notes(warningLines(result));
    return result;
  } catch (error) {
    // A refusal is what the readers of a pull request most need to see.
    const faults = faultsOf(error);
    if (markdown) terminal.document(refusalMarkdown(faultLines(faults).map(terminal.textOf)));
    else terminal.result({ ...problemOf(error instanceof Faults ? error.cause : error), ...faultsAsJson(faults) }, []);
    throw error;
  }
}

export async function apply(context: Context, path: string): Promise<void> {
  const client = connect(context);
  await commitPlan(context, client, await proposalOf(context, client, path));
}

async function proposalOf(context: Context, client: Client, path: string): Promise<Proposal<Plan & Wanted>> {
  const { prune, prefix } = context.flags;
  if (prefix !== undefined && !prune) throw new Error('--prefix only confines --prune. Add --prune, or leave it out.');
  // An unset variable in a pipeline must not widen a prune to the whole store.
  if (prefix === '') throw new Error('--prefix is empty. Give it a value, or leave it out to prune everywhere.');
  const { areas: set, warnings, locate } = await readAreas(context, path);
  if (set.length === 0) {
    if (prune && prefix === undefined) {
      throw new Error(`${path} holds no area, so --prune would remove them all. Check the path, or add --prefix.`);
    }
    context.terminal.warn(`${path} holds no area.`);
  }
  const kept = new Set(set.map(({ area }) => area));
  const pruned = (name: string): boolean => !kept.has(name) && name.startsWith(prefix?.normalize('NFC') ?? '');
  const { plan, store } = applying(client, (stored) => ({
    set,
    remove: prune ? [...stored.keys()].filter(pruned) : [],
  }));
  return { plan: () => plan().catch(locate), store, warnings };
}
