import type { ApplyRequest, ApplyResult, Warning } from '../../api/types.js';
import type { Marked } from '../../areas/secrets/derived.js';
import type { Client, WriteOptions } from '../../client/client.js';
import { storeIfSame } from '../../client/rivals.js';
import type { Context } from '../command.js';
import { stopIfWarned } from '../failure.js';
import * as flag from '../flags.js';
import { outcomeLine, resultLines, warningLines } from '../output/change-lines.js';
import { maskReport } from '../output/masking.js';
import { makeManagedPlan, makePlan, type Plan, samePlan, type Wanted } from './make-plan.js';
import { planLines } from './plan-report.js';

/** A write that can be planned first. */
export interface Plannable<P extends Plan = Plan> {
  plan(): Promise<P>;
  /** Fails with 412 unless what the plan rests on still holds. */
  store(plan: P, options: WriteOptions): Promise<ApplyResult>;
  /** From the files that the write was read from. */
  warnings?: Warning[];
  /** The marked values that it may copy. A copy has no references, and so gets no mark of its own. */
  sources?: Marked[];
}

/** `commitPlan` heeds these, if the command has them. */
export const CONDITIONS = {
  expectRevision: flag.wholeNumber(
    '--expect-revision <n>',
    'fail unless the store is still at the revision that a plan named',
  ),
  expectPlan: flag.parsed<string>(
    '--expect-plan <digest>',
    'fail unless the plan is still the one with this digest',
    (text) => (text === '' ? flag.refuse('Give the digest that "concentrate plan" printed.') : text),
  ),
  failOnWarning: flag.toggle('--fail-on-warning', 'store nothing if there is a warning, such as of a possible secret'),
  failOn: flag.failOn,
};

type Committing = Context<typeof flag.ASKED_WRITE & typeof CONDITIONS>;

export function applying(
  client: Client,
  want: Parameters<typeof makePlan>[1],
  expectPlan?: string,
): Plannable<Plan & Wanted> {
  return {
    plan: () => makePlan(client, want),
    store: ({ set, remove, result }, { message }) =>
      client.apply({ set, remove, message, expectRevision: result.revision, expectPlan }),
  };
}

/** The service sees all the files, so the digest is condition enough, and others' writes need not hold this one up. */
export function managing(
  client: Client,
  request: Parameters<typeof makeManagedPlan>[1],
  conditions: ApplyRequest,
): Plannable {
  return {
    plan: () => makeManagedPlan(client, request),
    store: ({ result }, { message }) => client.apply({ ...request, ...conditions, message, expectPlan: result.digest }),
  };
}

/** Shows the plan, gets consent, and stores exactly that plan or nothing. `extra` joins the `--json` result. */
export async function commitPlan<P extends Plan>(
  context: Committing,
  plannable: Plannable<P>,
  extra: object = {},
): Promise<void> {
  const { terminal, flags } = context;
  const plan = await terminal.progress('Planning...', plannable.plan());
  const planned = withWarnings(plan.result, plannable.warnings);
  const lines = planLines(plan);
  maskReport(context, plan.result, plan.changes, plannable.sources);
  if (flags.expectPlan !== undefined && flags.expectPlan !== planned.digest) {
    terminal.preview(lines, false);
    throw planChanged(flags.expectPlan, planned.digest);
  }
  if ((planned.changes.length === 0 && !planned.claimed) || flags.dryRun) {
    terminal.result({ ...planned, ...extra }, lines);
    terminal.notes(warningLines(planned));
    return stopIfWarned(context, planned.warnings);
  }
  if (flags.expectRevision !== undefined && flags.expectRevision !== planned.revision) {
    throw storeMoved(flags.expectRevision);
  }
  terminal.preview(lines, terminal.interactive && !flags.yes);
  terminal.notes(warningLines(planned));
  stopIfWarned(context, planned.warnings, 'Nothing was stored');
  await requireConsent(context, 'Apply this plan?', 'stored');
  const result = await terminal.progress('Applying...', store(context, plannable, plan));
  terminal.result({ ...withWarnings(result, plannable.warnings), ...extra }, [outcomeLine(result)]);
}

export async function requireConsent({ terminal, flags }: Committing, question: string, done: string): Promise<void> {
  if (flags.yes) return;
  if (!terminal.interactive) throw new Error(`Nothing was ${done}: there is no terminal to ask on. Add --yes.`);
  if (!(await terminal.confirm(question))) throw new Error(`Nothing was ${done}: the answer was not yes.`);
}

/** With `--yes` or `--expect-plan`, a write that leaves the plan as it was shown is no reason to stop. */
async function store<P extends Plan>({ flags }: Committing, plannable: Plannable<P>, shown: P): Promise<ApplyResult> {
  const { yes, expectRevision, expectPlan } = flags;
  const isStrict = (!yes && expectPlan === undefined) || expectRevision !== undefined;
  const moved = storeMoved(shown.result.revision);
  const { saved, result } = await storeIfSame<P, ApplyResult>(shown, {
    preview: () => (isStrict ? Promise.reject(moved) : plannable.plan()),
    isSame: expectPlan === undefined ? samePlan : ({ result }) => result.digest === expectPlan,
    store: (plan) => plannable.store(plan, { message: flags.message }),
  });
  if (!saved) throw expectPlan === undefined ? moved : planChanged(expectPlan, result.result.digest);
  return result;
}

/** For a command that does not ask: it shows the plan with `--dry-run`, and otherwise writes at once. */
export async function writeAtOnce(
  context: Context<typeof flag.WRITE>,
  { plan: makePlan, warnings }: Omit<Plannable, 'store'>,
  write: (options: WriteOptions) => Promise<ApplyResult>,
): Promise<void> {
  const { flags, terminal } = context;
  const plan = flags.dryRun ? await terminal.progress('Planning...', makePlan()) : undefined;
  const result = plan?.result ?? (await terminal.progress('Writing...', write({ message: flags.message })));
  const lines = plan ? planLines(plan, outcomeLine(result, true).text) : resultLines(result);
  maskReport(context, result, plan?.changes);
  terminal.result(withWarnings(result, warnings), lines);
  terminal.notes(warningLines(withWarnings(result, warnings)));
}

export function withWarnings(result: ApplyResult, more: Warning[] = []): ApplyResult {
  return more.length > 0 ? { ...result, warnings: [...more, ...(result.warnings ?? [])] } : result;
}

function storeMoved(revision: number): Error {
  return new Error(`Nothing was stored: the store is no longer at revision ${revision}, that of the plan. Plan again.`);
}

function planChanged(expected: string, digest: string | undefined): Error {
  const cause = digest
    ? `the plan's digest is ${digest}, not ${expected}. Review it again`
    : 'this service gives no digest. Upgrade it';
  return new Error(`Nothing was stored: ${cause}.`);
}
