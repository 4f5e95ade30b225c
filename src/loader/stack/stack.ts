import { resolveLayers } from '../../areas/merge.js';
import type { JsonObject } from '../../base/json.js';
import { ConfigError } from '../config-error.js';
import type { Extras } from '../extras.js';
import type { Source, SourceContext, Values } from '../source.js';
import { copyOut } from '../values.js';
import { type Checks, check } from './checks.js';
import { type Edits, NO_EDITS } from './edits.js';
import { withLastGood } from './last-good.js';
import { type Layer, type LayerHost, loadLayer, sourceFailure } from './layer.js';
import { loadInOrder, type Step, seenBy } from './load-order.js';
import { asAreas, type Ranked, readerOf, withoutEchoes } from './ranking.js';

export interface StackHost extends Omit<LayerHost, 'update' | 'closed'> {
  checks: Checks;
  publish(value: unknown): void;
}

export type Plan = (layers: readonly Layer[]) => readonly Step[];

/**
 * The layers and the edits. Changes take turns, and each is all or nothing: one that fails to load or to pass the
 * checks leaves the stack as it was.
 */
export class Stack {
  readonly #host: StackHost & LayerHost;
  readonly #closing = new AbortController();
  #layers: readonly Layer[] = [];
  #edits = NO_EDITS;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(host: StackHost) {
    this.#host = { ...host, closed: this.#closing.signal, update: (...change) => this.#update(...change) };
  }

  get layers(): readonly Layer[] {
    return this.#layers;
  }

  get edits(): Edits {
    return this.#edits;
  }

  get areas(): Ranked[] {
    return asAreas(this.#layers, this.#edits);
  }

  edit(edits: Edits): void {
    const value = this.#check(this.#layers, edits);
    if (value instanceof Promise) {
      value.catch(() => {});
      const advice = 'Use "await config.add(literal(values), { first: true })".';
      throw new ConfigError('invalid_argument', `An asynchronous schema cannot check an edit in time. ${advice}`);
    }
    this.#edits = edits;
    this.#host.publish(value);
  }

  async rearrange(plan: Plan): Promise<void> {
    const layers = await this.#inTurn(async () => {
      const fresh: Layer[] = [];
      try {
        return await withLastGood(plan(this.#layers), async (steps, loaded) => {
          const next = await loadInOrder(steps, async (source, seen, mayWait) => {
            const reloading = this.#layers.some((layer) => layer.source === source && !layer.skipped);
            const layer = await this.#load(source, seen, reloading, mayWait);
            if (layer) for (const list of [fresh, loaded]) list.push(layer);
            return layer;
          });
          await this.#commit(next);
          return next;
        });
      } finally {
        this.#retireUnused(fresh);
      }
    });
    // Outside the turn, so that a hook may await an update.
    for (const layer of layers) await layer.accept();
  }

  /** Moves the edits into a source. It is read again first, so that what others wrote to it is kept. */
  async save(choose: (layers: readonly Layer[]) => Layer): Promise<void> {
    const saved = await this.#inTurn(async () => {
      const [old, edits] = [choose(this.#layers), this.#edits];
      const place = this.#layers.indexOf(old);
      const seen = seenBy(this.#layers, place);
      const fresh = (await this.#load(old.source, seen, true, false)) as Layer;
      const values = resolveLayers([withoutEchoes(this.#layers, edits, fresh.values), { config: fresh.values }]);
      const next = this.#layers.with(place, { ...fresh, values });
      try {
        await this.#check(next, NO_EDITS);
        try {
          await old.source.save?.(copyOut(values, 'shown') as Values, readerOf(seen), fresh.context);
        } catch (error) {
          throw sourceFailure(old.source, error);
        }
        await this.#commit(next, edits);
      } finally {
        this.#retireUnused(next);
      }
      return fresh;
    });
    await saved.accept();
  }

  async close(): Promise<void> {
    this.#closing.abort(new ConfigError('invalid_argument', 'The config is closed. Load a new one.'));
    for (const layer of this.#layers) layer.retire();
    await this.#turn;
  }

  #update(context: SourceContext, values: JsonObject, extras: Extras): Promise<void> {
    if (context.signal.aborted) return Promise.resolve();
    return this.#inTurn(async () => {
      if (context.signal.aborted) return;
      await this.#commit(
        this.#layers.map((layer) => (layer.context === context ? { ...layer, values, extras } : layer)),
      );
    });
  }

  #load(source: Source, seen: readonly Layer[], reloading: boolean, mayWait: boolean): Promise<Layer | undefined> {
    const saw = seen.map((layer) => layer.source.name);
    return loadLayer(source, this.#host, { config: readerOf(seen), saw, reloading, mayWait });
  }

  #check(layers: readonly Layer[], edits: Edits, warns = false): unknown {
    return check(resolveLayers(asAreas(layers, edits, warns)), this.#host.checks);
  }

  /** `saved` are edits that `layers` now hold. They are dropped, unless more have been made since. */
  async #commit(layers: readonly Layer[], saved?: Edits): Promise<void> {
    const before = this.#edits;
    const edits = before === saved ? NO_EDITS : before;
    const checked = this.#check(layers, edits, true);
    const value: unknown = checked instanceof Promise ? await checked : checked;
    // Before the app hears of the change, since it may answer by closing the config or ending the process.
    for (const layer of layers) if (layer.extras.keep && !this.#layers.includes(layer)) await layer.extras.keep();
    if (this.#edits !== before) return this.#commit(layers, saved);
    const replaced = this.#layers;
    this.#layers = layers;
    this.#edits = edits;
    this.#retireUnused(replaced);
    if (!this.#host.closed.aborted) this.#host.publish(value);
  }

  #retireUnused(candidates: readonly Layer[]): void {
    for (const layer of candidates) {
      if (this.#host.closed.aborted || !this.#layers.some(({ context }) => context === layer.context)) layer.retire();
    }
  }

  async #inTurn<T>(work: () => Promise<T>): Promise<T> {
    this.#host.closed.throwIfAborted();
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }
}
