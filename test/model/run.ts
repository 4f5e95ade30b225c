// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
/** One seed: writes of every kind, one after another, and then every read and history, each held against the model. */
import assert from 'node:assert/strict';
import { Chance } from '../simulation/chance.js';
import type { Ask } from '../simulation/history.js';
import { requestFor } from '../simulation/requests.js';
import { unmarked } from '../support/unmarked-journal.js';
import { flagEdit, withFeatures } from './features.js';
import { historyOf, nameForRead, pageOf } from './past.js';
import { configOf } from './resolve.js';
import { advance, EMPTY, mapValues, meaningOf, type State, sortedAreas } from './state.js';
import { outcomeOf } from './writes.js';

const NAMES = ['a', 'b', 'c', 'd'];
const STEPS = 40;
const KEYS = { admin: NAMES, narrow: ['a', 'b', 'c'] };
const GRANTS = [
  { name: 'admin', key: 'admin', write: ['*'] },
  { name: 'narrow', key: 'narrow', read: KEYS.narrow },
];
const WRITES = { replace: 8, patch: 4, flag: 4, remove: 5, rename: 9, leak: 2 };
/** Without a record of moves, one of these can be taken for the undoing of a rename. */
const LATER_WRITES = { apply: 3, revert: 9, rollbackArea: 6, rollbackStore: 4, erase: 2 };

export class Run {
  readonly #chance: Chance;
  readonly #service;
  readonly #provider;
  readonly #log: string[] = [];
  readonly #secrets = ['password'];
  /** What has been met, so that a test can show that it had something to judge. */
  readonly #met: Set<string>;
  readonly #laterWrites;
  #instances;
  #states: State[] = [EMPTY];

  constructor(service, seed: number, met = new Set<string>()) {
    this.#chance = new Chance(seed);
    this.#service = service;
    this.#provider = service.memoryProvider();
    this.#met = met;
    // Not in every seed, since a manager's applies crowd out the rarer meetings of other writes.
    this.#laterWrites = { ...LATER_WRITES, ...(seed % 3 === 0 && { manage: 12 }) };
  }

  async run(): Promise<void> {
    // Some stores begin under a release that did not record where the last rename is.
    const early = this.#chance.pick([0, 0, 15]);
    try {
      for (let step = 0; step < STEPS; step++) {
        if (step <= early) this.#start(step < early ? unmarked(this.#provider) : this.#provider);
        await this.#write(this.#ask(this.#chance.weighted({ ...WRITES, ...(step >= early && this.#laterWrites) })));
        for (const name of NAMES) await this.#checkRead('admin', name);
      }
      for (const key of Object.keys(KEYS)) for (const name of KEYS[key]) await this.#checkPast(key, name);
      await this.#checkStoreHistory();
    } catch (error) {
      error.message = `${this.#log.join('\n')}\n${error.message}`;
      throw error;
    }
  }

  #start(provider): void {
    this.#instances = [0, 1].map(() => new this.#service.Core({ provider, grants: GRANTS, maxStaleMs: 0 }));
  }

  #ask(move: string): Ask {
    const chance = this.#chance;
    const { revision: newest, areas } = this.#states.at(-1);
    const [some, free] = [NAMES.filter((name) => areas[name]), NAMES.filter((name) => !areas[name])];
    const mostly = (names: string[]): string => chance.pick(names.length > 0 && chance.happens(0.9) ? names : NAMES);
    const area = (name: string) => {
      const made = withFeatures({ area: name, config: { [name]: chance.integer(1, 3) } }, chance);
      const others = some.filter((other) => other !== name);
      if (others.length > 0 && chance.happens(0.5))
        made.extend = chance.pick([chance.pick(others), chance.some(others, 2)]);
      if (chance.happens(0.2)) made.template = true;
      if (chance.happens(0.1)) made.schema = { properties: { pool: { maximum: 10 } } };
      return made;
    };
    const name = mostly(some);
    const revision = chance.integer(chance.happens(0.6) ? Math.max(0, newest - 3) : 0, newest);
    const moves = {
      replace: (name = chance.pick(NAMES)) => ({ kind: 'replace', name, area: area(name), upsert: true }),
      apply: ([one, other, third] = chance.some(NAMES, 3)) => ({
        kind: 'apply',
        set: [area(one), area(other)].slice(chance.integer(0, 1)),
        remove: areas[third] && chance.happens(0.7) ? [third] : [],
      }),
      manage: () => ({
        kind: 'apply',
        manager: chance.weighted({ one: 3, two: 1 }),
        onDrift: chance.weighted({ refuse: 2, keep: 2, overwrite: 1 }),
        prune: chance.happens(0.4),
        set: chance
          .some(NAMES, chance.integer(1, 3))
          .map((name) => (areas[name] && chance.happens(0.6) ? areas[name] : area(name))),
        remove: [],
      }),
      patch: () => ({
        kind: 'patch',
        name,
        patch: chance.pick([{ pool: 5 }, { pool: 30 }, { host: null }, { password: null, login: null }]),
      }),
      flag: () => flagEdit(name, chance),
      remove: () => ({ kind: 'remove', name }),
      rename: () => ({ kind: 'rename', name, to: mostly(free), keepAlias: chance.happens(0.3) }),
      leak: () => {
        this.#secrets.push(`secret-${this.#secrets.length}-`.padEnd(12 + this.#secrets.length, 'x'));
        const config = { password: this.#secrets.at(-1), login: 'app/${password}' };
        return { kind: 'replace', name, area: { ...areas[name], area: name, config, expand: true }, upsert: true };
      },
      revert: () => ({ kind: 'revert', revision }),
      rollbackArea: () => ({ kind: 'rollback', name: chance.pick(NAMES), revision }),
      rollbackStore: () => ({ kind: 'rollback', revision }),
      erase: () => ({ kind: 'erase', text: chance.pick(this.#secrets) }),
    };
    return moves[move]();
  }

  async #send(key: string, ask: Ask) {
    const request = requestFor(ask, 'by-the-model', key);
    const { status, body } = await this.#chance.pick(this.#instances).route(request, () => {});
    return { status, body: JSON.parse(Buffer.from(body).toString()) };
  }

  async #write(ask: Ask): Promise<void> {
    const before = this.#states.at(-1);
    const outcome = outcomeOf(ask, this.#states, before.revision);
    const { status, body } = await this.#send('admin', ask);
    this.#log.push(`at ${before.revision}: ${JSON.stringify(ask)} -> ${body.code ?? status}`);
    if (ask.manager && (status === 200 || body.code === 'drift')) {
      assert.deepEqual(
        (body.drifted ?? body.overwritten ?? []).map(({ area }) => area),
        outcome.drifted,
      );
      if (body.drifted) this.#met.add(`drift with ${ask.onDrift}`);
      if (body.claimed && body.changes.length === 0) this.#met.add('claim alone');
    }
    if (outcome.refusals.length > 0 || status !== 200) {
      assert(outcome.refusals.includes(body.code), `The model refuses it as [${outcome.refusals}]. ${body.detail}`);
      this.#met.add(body.code);
    } else if (ask.kind === 'erase') {
      const blot = (value) =>
        typeof value === 'string' ? value.replaceAll(ask.text, '*'.repeat(ask.text.length)) : value;
      const blotted = (area) => ({ ...area, config: mapValues(area.config, blot) });
      this.#states = this.#states.map((state) => ({ ...state, areas: mapValues(state.areas, blotted) }));
      if (body.revision > before.revision) this.#states.push(advance(before, outcome));
      if (body.count > 0) this.#met.add(ask.text === 'password' ? 'erasure of a reference' : 'erasure');
    } else if (outcome.changes.length + Object.keys(outcome.claims ?? {}).length > 0) {
      this.#states.push(advance(before, outcome));
      const moved = Object.entries(outcome.moves);
      if (moved.length > 0)
        this.#met.add(`move by ${ask.kind}${ask.kind === 'rollback' && ask.name ? ' of an area' : ''}`);
      if (moved.some(([name]) => before.written[name])) this.#met.add('move onto a used name');
    }
    const stored = await this.#send('admin', { kind: 'definitions' });
    assert.deepEqual(stored.body.map(meaningOf), sortedAreas(this.#states.at(-1).areas).map(meaningOf));
  }

  async #checkRead(key: string, name: string, revision?: number): Promise<void> {
    const at = revision ?? this.#states.length - 1;
    const { areas } = this.#states[at];
    const found = nameForRead(this.#states, name, at, (name) => KEYS[key].includes(name));
    const { body } = await this.#send(key, { kind: 'read', name, revision });
    assert.deepEqual(
      [key, name, at, body.code ?? body],
      [key, name, at, found ? configOf(areas, found) : 'area_not_found'],
    );
    if (found && found !== name) this.#met.add('read under a former name');
  }

  async #checkPast(key: string, name: string): Promise<void> {
    for (const { revision } of this.#states) await this.#checkRead(key, name, revision);
    if (!this.#states.at(-1).written[name]) return;
    for (const inherited of [false, true]) {
      const whole = historyOf(this.#states, name, inherited, (name) => KEYS[key].includes(name));
      const after = this.#chance.integer(0, this.#states.length);
      for (const page of [{}, { after }, ...this.#states.map(({ revision }) => ({ before: revision + 1, limit: 2 }))]) {
        const ask = { kind: 'areaHistory', name, inherited, ...page };
        const given = (await this.#send(key, ask)).body.map(({ revision, formerName = name }) => [
          revision,
          formerName,
        ]);
        assert.deepEqual([key, ask, given], [key, ask, pageOf(whole, page)]);
      }
    }
  }

  async #checkStoreHistory(): Promise<void> {
    for (const key of Object.keys(KEYS)) {
      const namesIn = ({ revision, written }: State) => KEYS[key].filter((name) => written[name] === revision);
      const all = this.#states.slice(1).map((state) => [state.revision, namesIn(state)]);
      const whole = all.filter(([, names]) => key === 'admin' || names.length > 0).reverse();
      for (const page of [{}, ...this.#states.map(({ revision }) => ({ before: revision + 1, limit: 3 }))]) {
        const { body } = await this.#send(key, { kind: 'history', ...page });
        const given = body.map(({ revision, changes }) => [revision, changes.map(({ area }) => area)]);
        assert.deepEqual([key, page, given], [key, page, pageOf(whole, page)]);
      }
    }
  }
}
