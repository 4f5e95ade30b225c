import { ON_DRIFT } from '../../api/managers.js';
import type { ApplyResult } from '../../api/types.js';
import type { Client } from '../../client/client.js';
import { type Context, command } from '../command.js';
import { connect } from '../connect.js';
import { problemOf, stopIfWarned } from '../failure.js';
import * as flag from '../flags.js';
import { warningLines } from '../output/change-lines.js';
import { Faults, faultLines, faultsAsJson, faultsOf } from '../output/faults.js';
import { maskReport } from '../output/masking.js';
import type { Line } from '../output/terminal.js';
import { applying, CONDITIONS, commitPlan, managing, type Plannable, withWarnings } from '../plan/commit-plan.js';
import { planLines, planMarkdown, refusalMarkdown } from '../plan/plan-report.js';
import { readAreas } from '../read-areas.js';

const FILES = {
  manager: flag.text('--manager <name>', "a name for these files, so that others' changes to their areas are noticed"),
  onDrift: flag.oneOf('--on-drift <what>', 'for areas that others have changed, by default refuse', ON_DRIFT),
  prune: flag.toggle('--prune', "also remove the areas that are in no file; with --manager, only that manager's"),
  prefix: flag.text('--prefix <text>', 'let --prune remove only areas whose names start with this'),
  encoding: flag.encoding,
};

export const plan = command({
  usage: 'plan <path>',
  summary: 'Show what applying a file or folder of areas would change.',
  flags: {
    ...FILES,
    format: flag.format('text', 'markdown'),
    detailedExitcode: flag.toggle('--detailed-exitcode', 'exit 2 if there are changes'),
    failOnWarning: flag.failOnWarning,
    failOn: flag.failOn,
    json: flag.jsonOrFormat,
  },
  examples: ['plan ./areas', 'plan ./areas --prune --format markdown > comment.md'],
  async run(context, path) {
    const { changes, warnings } = await showPlan(context, path, context.flags.format === 'markdown');
    stopIfWarned(context, warnings);
    return context.flags.detailedExitcode && changes.length > 0 ? 2 : 0;
  },
});

async function showPlan(context: Context<typeof FILES>, path: string, markdown: boolean): Promise<ApplyResult> {
  const { terminal } = context;
  try {
    const client = connect(context);
    const plannable = await applyingFiles(context, client, path);
    const made = await terminal.progress('Planning...', plannable.plan());
    const result = withWarnings(made.result, plannable.warnings);
    maskReport(context, result, made.changes);
    if (markdown) terminal.document(planMarkdown({ ...made, result }, terminal.textOf));
    else terminal.result(result, [...planLines(made), ...digestLines(result)]);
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

function digestLines({ changes, digest }: ApplyResult): Line[] {
  return changes.length > 0 && digest ? [{ text: `Digest: ${digest}`, tone: 'faint' }] : [];
}

export const apply = command({
  usage: 'apply <path>',
  summary: 'Show the plan, ask, and store it as one revision.',
  flags: { ...FILES, yes: flag.yes, message: flag.message, ...CONDITIONS, json: flag.json },
  examples: [
    'apply ./areas',
    'apply ./areas --prune --prefix orders- --yes -m "Release 12"',
    'apply ./areas --manager platform --prune --on-drift keep --expect-plan "$digest" --yes',
  ],
  async run(context, path) {
    const client = connect(context);
    await commitPlan(context, await applyingFiles(context, client, path));
  },
});

async function applyingFiles(
  context: Context<typeof FILES & typeof CONDITIONS>,
  client: Client,
  path: string,
): Promise<Plannable> {
  const { manager, onDrift, prune, prefix, expectPlan, expectRevision } = context.flags;
  if (onDrift && manager === undefined) throw new Error('--on-drift needs --manager, which names these files.');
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
  const { plan, store }: Plannable =
    manager === undefined
      ? applying(client, (stored) => ({ set, remove: prune ? [...stored.keys()].filter(pruned) : [] }), expectPlan)
      : managing(client, { set, manager, onDrift, prune, prefix }, { expectRevision });
  return { plan: () => plan().catch(locate), store, warnings };
}
