/** Resolves the areas that a change reaches, to check them and to say how they would differ. */

import type { Warning } from '../../api/types.js';
import type { Area } from '../../areas/area.js';
import { checkFlags, type FlagFinding } from '../../areas/flags/check-flags.js';
import { FLAGS_KEYS, listIn } from '../../areas/flags/list.js';
import { flagOrigin, originOf } from '../../areas/origin.js';
import { problemOf, type Resolution, resolveInStages } from '../../areas/resolution.js';
import type { SchemaCheck, SchemaChecker } from '../../areas/schema/schema.js';
import { warnOfVaultReferences } from '../../areas/secrets/key-vault-warnings.js';
import { warnOfSecrets } from '../../areas/secrets/written.js';
import { warnOfTypos } from '../../areas/typos/warn.js';
import { jsonEqual } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import { fromPointer, toPointer } from '../../base/pointer.js';
import { Problem, type ProblemCode } from '../../base/problem.js';
import { compactJson } from '../../formats/render/compact-json.js';
import { HIDDEN, labelFor } from '../caller.js';
import type { Fault, PlanContext } from './context.js';
import { droppedSchemas } from './dropped-schemas.js';
import { hiddenFlags } from './hidden-flags.js';
import type { Report } from './report.js';
import type { Sides } from './sides.js';
import { sizeProblem } from './size.js';
import { violationFault } from './violations.js';

/** `before` is also empty when no report is wanted. */
export interface Subject<Layer> extends Sides<Layer> {
  name: string;
  enforced: boolean;
  /** Of its layers. */
  bytes: number;
}

/** A fault in what a layer holds. `cause` is the same for each area that inherits it. */
interface Inheritable extends Fault {
  from?: string | undefined;
  cause?: string;
}

type Check = SchemaCheck & { layers: Area[] };

const FOR_A_HIDDEN_AREA: Partial<Record<ProblemCode, string>> = {
  bad_reference: 'would have a reference that cannot be expanded',
  invalid_flag: 'would have a flag that is not valid',
};

export class Inspection {
  readonly #context: PlanContext;
  readonly #report: Report;
  readonly #checker: SchemaChecker | undefined;
  readonly #written: ReadonlySet<string>;
  readonly #faults: Inheritable[] = [];

  constructor(context: PlanContext, report: Report, checker: SchemaChecker | undefined, written: ReadonlySet<string>) {
    this.#context = context;
    this.#report = report;
    this.#checker = checker;
    this.#written = written;
  }

  /** A bad flag or reference is told of the area that holds it, and not again of each descendant. */
  get faults(): Fault[] {
    const own = new Set(this.#faults.map(({ area, cause }) => `${area}/${cause}`));
    return this.#faults.filter(({ area, from, cause }) => !from || from === area || !own.has(`${from}/${cause}`));
  }

  async add(batch: readonly Subject<Area>[]): Promise<void> {
    const { mode, pause, report } = this.#context;
    const checks = new Map<string, Check>();
    const removed = batch.find(({ after }) => after.length === 0)?.before[0];
    for (const subject of batch) {
      const { name, after: layers } = subject;
      const resolution = await resolveInStages(layers, mode, pause);
      const { config } = resolution;
      const findings = resolution.fault ? [] : await checkFlags(layers, resolution, pause);
      const fault = this.#faultOf(subject, resolution, findings) ?? (await this.#sizeFault(subject, resolution));
      if (fault) this.#faults.push(fault);
      else if (report) await this.#describe(subject, resolution, findings);
      if (!fault && report && this.#written.has(name)) await this.#describeOwn(subject, resolution, removed);
      // Strings that could not be expanded would break a schema for no reason of their own.
      if (!subject.enforced || resolution.fault) continue;
      checks.set(name, { area: name, config, layers, owners: layers.filter(({ schema }) => schema !== undefined) });
      // A batch is measured by its layers, and references can make far more of those.
      if (layers.some(({ expand }) => expand)) await this.#check(checks);
    }
    await this.#check(checks);
  }

  /** Empties `checks`. */
  async #check(checks: Map<string, Check>): Promise<void> {
    const { pause, rights } = this.#context;
    for (const violations of (await this.#checker?.check([...checks.values()])) ?? []) {
      const { layers = [], config = {} } = checks.get(violations[0]?.area ?? '') ?? {};
      await pause();
      this.#faults.push(...violationFault(violations, rights, (path) => originOf(layers, config, path)));
    }
    checks.clear();
  }

  #faultOf({ name, after }: Subject<Area>, resolution: Resolution, findings: FlagFinding[]): Inheritable | undefined {
    const { rights } = this.#context;
    const label = labelFor(rights);
    const held = (problem: Problem, from: string | undefined, cause: string): Inheritable => {
      // Its keys and ids go only to those who may read the area.
      const vague = `${HIDDEN} ${FOR_A_HIDDEN_AREA[problem.code] ?? 'would expand past a limit'}. Ask someone who may read every area to plan this change.`;
      return {
        area: name,
        from,
        cause,
        problem: rights.canRead(name) ? problem : new Problem(problem.code, vague, { area: HIDDEN }),
      };
    };
    const { fault } = resolution;
    if (fault) return held(problemOf(fault, name, fault.at && label(fault.at.area)), fault.at?.area, fault.message);
    const { flag = '', path, message } = findings.find(({ refuses }) => refuses) ?? {};
    if (path !== undefined && message !== undefined) {
      const from = flagOrigin(after, flag, fromPointer(path).slice(FLAGS_KEYS.length + 1)) ?? name;
      const text = `${name}: ${message}.${from === name ? '' : ` That part of the flag is from ${label(from)}.`}`;
      return held(new Problem('invalid_flag', text, { area: name, flag, path, from: label(from) }), from, message);
    }
    return undefined;
  }

  async #sizeFault({ name, bytes }: Subject<Area>, { config, expanded }: Resolution): Promise<Fault | undefined> {
    const { rights, pause } = this.#context;
    // A flag takes more room in Microsoft's form than it does in its layer.
    if (bytes <= LIMITS.resolvedBytes && config === expanded) return undefined;
    const problem = sizeProblem(labelFor(rights)(name), await compactJson(config, bytes, pause));
    return problem && { area: name, problem };
  }

  /** For an area that is written. `removed` is one that the same write removes. */
  async #describeOwn({ name, before, after }: Subject<Area>, { config }: Resolution, removed?: Area): Promise<void> {
    const { pause, rights } = this.#context;
    const [[was], [now]] = [before, after];
    await this.#report.digest?.addDefinition(name, was, now, pause);
    if (!now || !rights.canRead(name)) return;
    // An area that only takes a new name brings no new value.
    const former = was ?? (jsonEqual(removed?.config, now.config) ? removed : undefined);
    const warn = (warning: Warning): void => this.#report.warn(warning);
    await warnOfSecrets(former, now, pause, warn);
    await warnOfTypos({ was: former, layers: after, resolved: config, canRead: rights.canRead }, pause, warn);
  }

  async #describe({ name, before, after }: Subject<Area>, now: Resolution, findings: FlagFinding[]): Promise<void> {
    const { mode, pause, rights } = this.#context;
    const was = await resolveInStages(before, mode, pause);
    await this.#report.add(name, was, now, pause);
    for (const warning of droppedSchemas(before, after, rights)) this.#report.warn(warning);
    const change = { area: name, layers: after, was: was.expanded, now: now.expanded, canRead: rights.canRead };
    await warnOfVaultReferences(change, pause, (warning, cause) => this.#report.warn(warning, cause));
    for (const warning of hiddenFlags({ name, before, after }, was, now, rights)) this.#report.warn(warning);
    if (findings.length === 0 || !rights.canRead(name)) return;
    const isNew = !jsonEqual(listIn(was.config), listIn(now.config));
    const listOwner = originOf(after, now.expanded, toPointer(FLAGS_KEYS));
    for (const { flag, path, message } of findings) {
      const holder =
        flag === undefined
          ? originOf(after, now.expanded, path)
          : flagOrigin(after, flag, ['conditions', 'client_filters']);
      const from = holder ?? listOwner ?? name;
      if (!isNew && !this.#written.has(from)) continue;
      const area = rights.canRead(from) ? from : name;
      this.#report.warn({ code: 'invalid_flag', area, path, message: `${area}: ${message}.` }, `${from}/${message}`);
    }
  }
}
