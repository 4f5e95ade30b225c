/** What callers ask for. Each move gives requests that are sent at the same moment, to different instances. */
import type { Area } from '../../src/areas/area.js';
import { flagEdit, withFeatures } from '../model/features.js';
import type { Ask } from './history.js';
import type { World } from './world.js';

const WIDE_NAMES = Array.from({ length: 150 }, (_, n) => `one-of-very-many-areas-${n}`);
/** The areas that a wide store begins with, and that no later apply names. */
export const RESIDENTS = Array.from({ length: 24 }, (_, n) => `resident-${n}`);
/** As long as the index holds whole, so that few writes fill it. */
const DESCRIPTION = 'One of many. '.repeat(15);

/** Only renames use it, so it is often free. */
const SPARE = 'g';

const WEIGHTS = {
  read: 18,
  readAll: 8,
  historyPage: 1,
  areaHistory: 6,
  wait: 5,
  create: 5,
  replace: 8,
  patch: 10,
  flag: 4,
  remove: 7,
  apply: 8,
  rollback: 4,
  revert: 5,
  rename: 7,
  reconcile: 4,
  raceToCycle: 3,
  raceToOrphan: 3,
  raceToViolation: 3,
  racePatches: 3,
  raceToReconcile: 3,
};

const poolAtMost = (maximum: number) => ({ properties: { pool: { maximum } } });

export class Workload {
  readonly #world: World;
  #values = 0;
  readonly #secrets: [area: string, text: string][] = [];

  constructor(world: World) {
    this.#world = world;
  }

  first(): Ask {
    const { names, wide } = this.#world.scenario;
    return {
      kind: 'apply',
      set: [...names, ...(wide ? RESIDENTS : [])].map((name) => this.plainArea(name)),
      remove: [],
    };
  }

  /** What could hide an accident: new areas, and reconciles that meet each other's repair half-way. */
  afterSlip(): Ask[] {
    const { chance } = this.#world;
    const created = () => this.#apply(WIDE_NAMES, chance.pick([5, 12]));
    return chance.some(
      [created(), { kind: 'reconcile' }, { kind: 'reconcile' }, { kind: 'reconcile' }],
      chance.integer(1, 4),
    );
  }

  next(): Ask[] {
    const { chance, scenario } = this.#world;
    const [name, other] = chance.some(scenario.names, 2);
    const put = (area: Area): Ask => ({ kind: 'replace', name: area.area, area, upsert: true });
    const moves: Record<string, () => Ask[]> = {
      read: () => [{ kind: chance.weighted({ read: 4, definition: 1 }), name, ...this.#when() }],
      readAll: () => [{ kind: chance.weighted({ definitions: 3, list: 1, history: 1 }), ...this.#when() }],
      historyPage: () => [{ kind: 'history', before: this.#anyRevision() }],
      areaHistory: () => {
        const ask = { kind: 'areaHistory', name: chance.pick([name, name, SPARE]), inherited: chance.happens(0.4) };
        return [ask, { ...ask, before: this.#anyRevision(), limit: 2 }];
      },
      flag: () => [this.#guarded(flagEdit(name, chance))],
      wait: () => [{ kind: 'read', name, known: this.#known(name), wait: chance.pick([1, 5, 20]) }],
      create: () => [this.#guarded({ kind: 'create', area: this.#area(name) })],
      replace: () => [this.#guarded({ ...put(this.#area(name)), upsert: chance.happens(0.5) })],
      patch: () => [this.#guarded(this.#patch(name))],
      remove: () => [this.#guarded({ kind: 'remove', name })],
      apply: () => [this.#guarded(this.#apply(scenario.names, chance.integer(1, 4)))],
      wideApply: () => [this.#apply(WIDE_NAMES, chance.pick([10, 10, 20, 20, 70, 140]))],
      rollback: () => [
        this.#guarded({ kind: 'rollback', name: chance.pick([name, undefined]), revision: this.#anyRevision() }),
      ],
      revert: () => [this.#guarded({ kind: 'revert', revision: this.#anyRevision() })],
      rename: () => {
        const [from, to] = chance.pick([
          [name, other],
          [name, SPARE],
          [SPARE, name],
        ]);
        return [this.#guarded({ kind: 'rename', name: from, to, keepAlias: chance.happens(0.4) })];
      },
      leak: () => {
        // No two have one length, so that they differ even as asterisks.
        this.#secrets.push([name, `secret-${this.#secrets.length}-`.padEnd(12 + this.#secrets.length, 'x')]);
        return [
          { kind: 'patch', name, patch: { secret: this.#secrets.at(-1)[1] } },
          { kind: 'read', name },
        ];
      },
      takeOut: () => this.#secrets.slice(-2).map(([name]) => ({ kind: 'patch', name, patch: { secret: null } })),
      bringBack: () => {
        const leaks = this.#world.history.commits.filter(({ documents }) =>
          documents.some(({ config }) => config.secret),
        );
        return leaks.length > 0 ? [{ kind: 'rollback', revision: chance.pick(leaks).revision }] : [];
      },
      erase: () =>
        this.#secrets
          .slice(-chance.integer(1, 3))
          .slice(0, 2)
          .map(([, text]) => ({ kind: 'erase', text })),
      reconcile: () => [{ kind: 'reconcile' }],
      raceToCycle: () => [
        put({ ...this.plainArea(name), extend: [other] }),
        put({ ...this.plainArea(other), extend: [name] }),
      ],
      raceToOrphan: () => [put({ ...this.plainArea(name), extend: [other] }), { kind: 'remove', name: other }],
      raceToViolation: () => [
        put({ ...this.plainArea(name), schema: poolAtMost(10) }),
        put({ area: other, extend: [name], config: { pool: 30 } }),
      ],
      raceToReconcile: () => [
        { kind: 'reconcile' },
        put(this.plainArea(name)),
        { kind: 'remove', name },
        put(this.plainArea(name)),
      ],
      racePatches: () => [this.#patch(name), this.#patch(name), this.#patch(name)],
    };
    return moves[
      chance.weighted({
        ...WEIGHTS,
        wideApply: scenario.wide ? 8 : 0,
        ...(scenario.secrets && { leak: 12, takeOut: 14, erase: 14, bringBack: 8 }),
      })
    ]();
  }

  /** No value is written twice, and an area's own key shows in its descendants, so an answer tells its sources. */
  plainArea(name: string): Area {
    const value = ++this.#values;
    return { area: name, config: { value, [name]: value }, ...(name.length > 1 && { description: DESCRIPTION }) };
  }

  #area(name: string): Area {
    const { chance, scenario } = this.#world;
    const area = this.plainArea(name);
    const others = scenario.names.filter((other) => other !== name);
    if (chance.happens(0.5)) area.extend = chance.some(others, chance.integer(1, 2));
    if (chance.happens(0.2)) area.config.pool = chance.pick([5, 30]);
    if (chance.happens(0.15)) area.schema = poolAtMost(chance.pick([10, 50]));
    if (chance.happens(0.1)) area.template = true;
    return chance.happens(0.5) ? withFeatures(area, chance) : area;
  }

  #patch(name: string): Ask {
    const { chance } = this.#world;
    const patch = chance.happens(0.75) ? { [`key${++this.#values}`]: true } : { pool: chance.pick([5, 30, null]) };
    return { kind: 'patch', name, patch };
  }

  #apply(from: string[], count: number): Ask {
    const { chance } = this.#world;
    const names = chance.some(from, count);
    const remove = chance.happens(0.3) ? names.splice(0, 1) : [];
    return { kind: 'apply', set: names.map((name) => (count > 4 ? this.plainArea(name) : this.#area(name))), remove };
  }

  #guarded(ask: Ask): Ask {
    const { chance, newest } = this.#world;
    const guards = {
      none: {},
      dryRun: { dryRun: true },
      expect: { expectRevision: Math.max(0, newest - chance.pick([0, 0, 1])) },
      match: { known: ask.name && this.#known(ask.name) },
    };
    return { ...ask, ...guards[chance.weighted({ none: 14, dryRun: 1, expect: 2, match: 3 })] };
  }

  #when(): Partial<Ask> {
    const { chance, newest } = this.#world;
    const times = {
      now: {},
      atLeast: { minRevision: newest + chance.pick([0, 0, 0, 1]) },
      past: { revision: this.#anyRevision() },
    };
    return times[chance.weighted({ now: 6, atLeast: 2, past: 1 })];
  }

  #anyRevision(): number {
    const { chance, newest } = this.#world;
    return chance.integer(Math.max(0, newest - 6), newest + 1);
  }

  /** The last ETag that any caller got with this area's config. */
  #known(name: string): Ask['known'] {
    const last = this.#world.history.exchanges.findLast(({ ask, answer }) => {
      return ask.name === name && ask.kind !== 'definition' && answer?.status === 200 && answer.etag;
    });
    return last && { etag: last.answer.etag, revision: last.answer.revision };
  }
}
