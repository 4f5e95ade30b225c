/** The instances, their shared storage, and the record of what happens to them. */
import type { Area } from '../../src/areas/area.js';
import type { Core } from '../../src/http/core.js';
import type { Provider } from '../../src/providers/provider.js';
import type { Clock } from '../../src/store/clock.js';
import { Chance } from './chance.js';
import { faultyStorage } from './faulty-storage.js';
import type { Ask, Blobs, Exchange, History, Moment } from './history.js';
import { requestFor } from './requests.js';
import { drawScenario, type Scenario } from './scenario.js';
import { statesOf } from './states.js';
import { Timeline } from './timeline.js';

export interface Instance {
  number: number;
  core: Core;
  clock: Clock;
  calls: number;
}

const TINY_CACHE_MB = 0.002;

const textOf = (bytes: Uint8Array | string): string => Buffer.from(bytes).toString();

export class World {
  readonly timeline = new Timeline();
  readonly service;
  readonly chance: Chance;
  readonly scenario: Scenario;
  readonly storage: Provider;
  readonly history: History;
  readonly instances: Instance[];
  phase: Exchange['phase'] = 'storm';
  faulty = true;
  /** What the first journal was given. */
  readonly entries: [revision: number, bytes: Uint8Array, hint: string][] = [];
  /** Where requests and commits are recorded. */
  record: Pick<History, 'exchanges' | 'commits'>;
  #requests = 0;
  #started = 0;
  #ticks = 0;
  readonly #parsed = new WeakMap<object, Area>();

  constructor(service, seed: number) {
    this.service = service;
    this.chance = new Chance(seed);
    this.scenario = drawScenario(seed, this.chance);
    this.storage = service.memoryProvider();
    const records = {
      exchanges: [],
      commits: [],
      outages: [],
      edits: [],
      bulkDeletions: [],
      stopped: [],
      faults: {},
      bills: [],
    };
    this.history = { scenario: this.scenario, ...records };
    this.record = this.history;
    this.instances = Array.from({ length: this.scenario.instances }, () => this.start());
  }

  get newest(): number {
    return this.history.commits.length;
  }

  /** The areas at the newest revision. */
  areas(): Record<string, Area> {
    return statesOf({ commits: this.history.commits, exchanges: [] }).at(-1).areas;
  }

  /** A cold instance. */
  start(overrides = {}): Instance {
    const { timeline, chance, scenario, history } = this;
    const number = ++this.#started;
    let ids = 0;
    const clock: Clock = {
      now: () => timeline.now,
      date: () => new Date(timeline.now),
      after: (ms, callback) => timeline.after(ms, () => history.stopped.includes(number) || callback()),
      random: () => chance.fraction(),
      id: () => `${number}-${++ids}`,
    };
    const instance = { number, clock, calls: 0 } as Instance;
    instance.core = new this.service.Core({
      provider: faultyStorage(this, instance),
      clock,
      loopback: true,
      maxStaleMs: scenario.maxStaleMs,
      cacheMb: scenario.tinyCache ? TINY_CACHE_MB : undefined,
      ...overrides,
    });
    return instance;
  }

  /** Stops an instance for good, and puts a cold one in its place. */
  restart(instance: Instance): void {
    if (!this.instances.includes(instance)) return;
    this.history.stopped.push(instance.number);
    this.instances[this.instances.indexOf(instance)] = this.start();
  }

  outage(): History['outages'][number] | undefined {
    const last = this.history.outages.at(-1);
    return last && this.timeline.now < last.until ? last : undefined;
  }

  /** Writes are struck more often than reads, since more can go wrong with them. */
  drawFault(isWrite: boolean): string | undefined {
    const { faults, faultRate, sluggish, throttling } = this.scenario;
    const { chance } = this;
    const struck = chance.happens(isWrite ? 2 * faultRate : faultRate / 2) && chance.pick(faults);
    const fault = struck || (chance.happens(throttling) && 'busy') || (sluggish && chance.happens(0.25) && 'slow');
    if (!this.faulty || !fault) return undefined;
    this.history.faults[fault] = (this.history.faults[fault] ?? 0) + 1;
    return fault;
  }

  /** Records each entry that storage accepts. It is read as docs/storage.md describes it, not by the store's code. */
  async createEntry(revision: number, bytes: Uint8Array, hint: string, by: Instance): Promise<boolean> {
    if (!(await this.storage.journal.create(revision, bytes, hint))) return false;
    if (this.record === this.history) this.entries.push([revision, bytes, hint]);
    const lines = textOf(bytes).trimEnd().split('\n').slice(1);
    const { author, message, changes } = JSON.parse(lines.pop());
    this.record.commits.push({
      at: this.timeline.now,
      revision,
      instance: by.number,
      author,
      message,
      changes: changes.map(({ area, action }) => ({ area, action })),
      documents: lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line)),
      folded: lines.some((line) => line.startsWith('[')),
      blobs: await this.blobs(),
    });
    return true;
  }

  async blobs(): Promise<Blobs> {
    const blobs: Blobs = {};
    for (const blob of await this.storage.areas.list()) {
      if (!this.#parsed.has(blob)) this.#parsed.set(blob, JSON.parse(textOf(blob.bytes)));
      blobs[blob.name] = this.#parsed.get(blob);
    }
    return blobs;
  }

  async storedText(): Promise<string> {
    const entries = await Promise.all(this.entries.map(([revision]) => this.storage.journal.readWhole(revision)));
    const checkpoint = await this.storage.journal.checkpoint.read(0, Number.POSITIVE_INFINITY);
    return [...entries, ...(checkpoint ? [checkpoint] : []), ...(await this.storage.areas.list())]
      .map(({ bytes }) => textOf(bytes))
      .join();
  }

  /** Uploads a blob behind the service's back, or with no `area` deletes it. */
  async edit(name: string, area?: Area): Promise<void> {
    const replaces = (await this.storage.areas.read(name))?.version;
    await this.storage.areas.write(
      [{ name, replaces, content: area && { bytes: Buffer.from(JSON.stringify(area)) } }],
      0,
    );
    this.history.edits.push({ at: this.timeline.now, name, area });
  }

  /** Never resolves if the instance is stopped first. */
  async send(instance: Instance, ask: Ask): Promise<Exchange> {
    const id = `request-${++this.#requests}`;
    const exchange: Exchange = { id, instance: instance.number, phase: this.phase, ask, start: this.#moment() };
    this.record.exchanges.push(exchange);
    const { status, headers, body } = await instance.core.route(requestFor(ask, id), () => {});
    const revision = headers['concentrate-revision'];
    exchange.answer = {
      ...this.#moment(),
      status,
      revision: revision === undefined ? undefined : Number(revision),
      stale: 'concentrate-stale' in headers,
      etag: headers.etag,
      body: body && JSON.parse(textOf(body)),
    };
    return exchange;
  }

  #moment(): Moment {
    return { at: this.timeline.now, tick: ++this.#ticks, newest: this.newest };
  }
}
