/** Turns an error into what a person has to mend: each cause once, however many areas it breaks. */
import { driftAdvice } from '../../api/drift-advice.js';
import type { Drifted } from '../../api/managers.js';
import type { Violation } from '../../api/types.js';
import { groupBy } from '../../base/group-by.js';
import type { Json } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import { messageOf, Problem } from '../../base/problem.js';
import { problemOf } from '../failure.js';
import { driftLines } from './drift-lines.js';
import { nameLines } from './name-list.js';
import { type Line, plural, type Show, UNMASKED } from './terminal.js';
import { valueLine, valueText } from './values.js';

export interface Fault {
  message: string;
  path?: string;
  /** The layer to mend, and where that is if it came from a file. */
  from?: string;
  file?: string;
  line?: number;
  /** For a schema's refusal: the area with the schema, what it allows, and the areas that would break. */
  owner?: string;
  allowed?: Json[];
  areas?: string[];
  drifted?: Drifted[];
}

/** An error whose faults have been worked out already. */
export class Faults extends Error {
  readonly faults: Fault[];

  constructor(faults: Fault[], cause: unknown) {
    super(messageOf(cause), { cause });
    this.faults = faults;
  }
}

/** Up to this many areas are named before the message, and more in a list below it. */
const NAMED_FIRST = 3;

export function faultsOf(error: unknown): Fault[] {
  if (error instanceof Faults) return error.faults;
  const { drifted } = problemOf(error) ?? {};
  if (drifted)
    return [{ message: `These files would undo the work of others in ${plural(drifted.length, 'area')}.`, drifted }];
  const errors = flattened(error).map((each) => {
    const fields = (each instanceof Problem ? each.fields : problemOf(each)) ?? {};
    return { text: messageOf(each), fields, violations: (fields.violations ?? []) as Violation[] };
  });
  const others = errors.flatMap(({ text, fields: { status, path, from }, violations }): Fault[] => {
    if (violations.length > 0) return [];
    if (status === 401) return [{ message: `Refused (401): ${text} The key comes from --key or CONCENTRATE_KEY.` }];
    return [{ message: text, ...(typeof path === 'string' && typeof from === 'string' && { path, from }) }];
  });
  const isCut = errors.some(
    ({ violations }) => new Set(violations.map(({ area }) => area)).size >= LIMITS.areasInRefusal,
  );
  const causes = groupBy(
    errors.flatMap(({ violations }) => violations),
    ({ path, message, owner, from, allowed }) => JSON.stringify([path, message, owner, from, allowed]),
  );
  const cut = { message: `These are the first ${LIMITS.areasInRefusal} areas that would break. There may be more.` };
  return [...[...causes.values()].map(causeOf), ...(isCut ? [cut] : []), ...others];
}

function flattened(error: unknown): unknown[] {
  if (!(error instanceof AggregateError) || error.errors.length === 0) return [error];
  return [...error.errors.flatMap(flattened), ...(error.message ? [error.message] : [])];
}

function causeOf(violations: Violation[]): Fault {
  const { path, message, owner, from, allowed } = violations[0] as Violation;
  const areas = [...new Set(violations.map(({ area }) => area))];
  const rule = allowed?.length ? ruleOf(UNMASKED, path, allowed) : message;
  const lead = areas.length > NAMED_FIRST ? '' : `${areas.join(', ')}: `;
  return { message: `${lead}${path || 'the config'} ${rule} (schema of ${owner})`, path, from, owner, allowed, areas };
}

function ruleOf(show: Show, path: string, allowed: Json[]): string {
  const values = allowed.map((value) => valueText(show, path, value));
  return `must be ${values.length > 1 ? 'one of ' : ''}${values.join(', ')}`;
}

export function faultLines(faults: Fault[], lead = ''): Line[] {
  return faults.flatMap(({ message, path = '', allowed = [], from, file, line, areas = [], drifted = [] }): Line[] => {
    const isInherited = from !== undefined && areas.some((area) => area !== from);
    const place = file === undefined ? '' : `, in ${file}, line ${line}`;
    return [
      valueLine(
        (show) => lead + message.split(ruleOf(UNMASKED, path, allowed)).join(ruleOf(show, path, allowed)),
        'removed',
      ),
      ...(isInherited || place ? [{ text: `    set by ${from}${place}` }] : []),
      ...(areas.length > NAMED_FIRST ? nameLines(`    would break ${plural(areas.length, 'area')}:`, areas) : []),
      ...driftLines(drifted),
      ...driftAdvice(drifted).map((text) => ({ text })),
    ];
  });
}

/** The part of a command's `--json` result that says why it failed. */
export function faultsAsJson(faults: Fault[]): { errors: string[]; causes: Fault[] } {
  const textOf = (fault: Fault): string => {
    const lines = faultLines([fault]).map(({ text, build }) => build?.(UNMASKED) ?? text);
    return lines.reduce((all, text) => `${all}${/^ {5}/.test(text) ? '' : ';'} ${text.trim()}`);
  };
  return { errors: faults.map(textOf), causes: faults };
}
