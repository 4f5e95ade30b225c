import type { Area } from '../../areas/area.js';
import type { MergeMode } from '../../areas/merge.js';
import { resolveArea } from '../../areas/resolve.js';
import type { JsonObject } from '../../base/json.js';
import { LIMITS, MIB } from '../../base/limits.js';
import type { Pause } from '../../base/pause.js';
import { Problem } from '../../base/problem.js';
import { compactJson } from '../../formats/render/compact-json.js';
import { type OutputFormat, render } from '../../formats/render/render.js';
import { Cache } from '../cache.js';
import type { Rights } from '../caller.js';
import type { Clock } from '../clock.js';
import type { Documents } from '../journal/documents.js';
import { answerEtag } from '../journal/etag.js';
import { bytesOf, type Snapshot } from '../journal/snapshot.js';
import { pacer } from '../pace.js';
import { sizeProblem } from '../planning/size.js';
import { Queue } from '../queue.js';
import { costOf, ReadRoom } from './read-room.js';

export interface Reading {
  /** The snapshot may be an old one. */
  past?: boolean;
  /** Whose view it is. A list of areas shows them no hidden value that none of its areas shows alone. */
  rights?: Rights;
  /** The layers will not be merged in the usual way, so even those of one area must hold no such value. */
  flat?: boolean;
}

/** A resolved config, ready to send. */
export interface Answer {
  readonly body: Uint8Array;
  readonly etag: string;
}

/** What another tool's protocol makes of a resolved config. It is cached as a format is. */
export interface Rendering {
  /** Holds all that the result depends on, apart from the config. */
  readonly key: string;
  /** With no `etag`, the answer gets an area's usual one. */
  render(config: JsonObject, pause: Pause): Promise<Rendered>;
}

export interface Rendered {
  text: string;
  etag?: string;
}

interface Resolved {
  config: JsonObject;
  layers: Area[];
  layerBytes: number;
  pause: Pause;
}

interface Built extends Answer {
  /** Absent if it depends on the whole store, and so holds for one revision. */
  readonly layers?: readonly string[];
}

interface Cached extends Built {
  /** The revisions between which no layer is known to have changed. */
  readonly from: number;
  until: number;
}

/**
 * Resolves areas, and keeps the answers. Nothing is ever invalidated: an answer is used for a snapshot only if none
 * of its layers was written in between, so a slow read that stores an old answer does no harm.
 */
export class Resolver {
  /** For a request that parses an answer again. Apart from the room to make one, or answers would pile up before it. */
  readonly roomToParse: ReadRoom;
  readonly #documents: Documents;
  readonly #room: ReadRoom;
  /** A few lines can expand to megabytes, so those whose cost is not yet known take turns. */
  readonly #expansions: Queue;
  readonly #mode: MergeMode;
  readonly #clock: Clock;
  readonly #answers: Cache<Cached>;

  constructor(documents: Documents, mode: MergeMode, clock: Clock, cacheBytes: number) {
    this.#room = new ReadRoom(clock);
    this.roomToParse = new ReadRoom(clock);
    this.#expansions = new Queue(clock, 'expansion', Number.POSITIVE_INFINITY);
    this.#clock = clock;
    this.#documents = documents;
    this.#mode = mode;
    this.#answers = new Cache(cacheBytes);
  }

  /** The documents of an area's layers, winner first. Several names are a nameless area that extends them. */
  async layers(snapshot: Snapshot, names: readonly string[], reading: Reading = {}): Promise<Area[]> {
    const layering = snapshot.layering(this.#mode);
    const rows = snapshot.rowsOf(layering.of(...names));
    if (names.length > 1 && bytesOf(rows) > LIMITS.listBytes) throw listTooLarge();
    const layers = await this.#documents[names.length > 1 ? 'loadIfRoom' : 'load'](rows, reading.past);
    const hidden = this.#hidden(snapshot, names, reading);
    if (hidden.length === 0) return layers;
    const { conceal } = await import('../../areas/conceal.js');
    return conceal({ layers, hidden, alone: names.map((name) => layering.of(name)) }, this.#mode, pacer(this.#clock));
  }

  /** The names of those layers. */
  order(snapshot: Snapshot, names: readonly string[]): readonly string[] {
    return snapshot.layering(this.#mode).of(...names);
  }

  /**
   * Runs `work`, which resolves these areas in a way of its own and spells out their paths, once there is room for it.
   * What references cost is known only to `work`, so with any it runs alone.
   */
  withRoomFor<T>(snapshot: Snapshot, names: readonly string[], work: () => Promise<T>, past = false): Promise<T> {
    // In classic mode the areas may be resolved one by one, and have more layers together than a list can.
    const lists = this.#mode === 'deep' ? [names] : names.map((name) => [name]);
    const rows = lists.flatMap((list) => snapshot.rowsOf(this.order(snapshot, list)));
    const weigh = async (): Promise<number> => {
      const layers = await this.#documents.load(rows, past);
      if (layers.some(({ expand }) => expand)) return Number.POSITIVE_INFINITY;
      return costOf(
        layers.flatMap(({ config, flags }) => [config, flags ?? null]),
        true,
      );
    };
    return this.#room.run(bytesOf(rows), async (reserve) => {
      reserve?.(await weigh());
      return work();
    });
  }

  /** An area's resolved config, which is the caller's own. */
  config(snapshot: Snapshot, name: string): Promise<JsonObject> {
    return this.#resolve(snapshot, [name], {}, false, async ({ config }) => config);
  }

  /** Resolves and calls `use`, with room for what the config turns out to cost. */
  #resolve<T>(
    snapshot: Snapshot,
    names: readonly string[],
    reading: Reading,
    spelledOut: boolean,
    use: (resolved: Resolved) => Promise<T>,
  ): Promise<T> {
    const layerBytes = bytesOf(snapshot.rowsOf(this.order(snapshot, names)));
    return this.#room.run(layerBytes, async (reserve) => {
      const layers = await this.layers(snapshot, names, reading);
      const expands = layers.some(({ expand }) => expand);
      const pause = pacer(this.#clock);
      const resolve = async (): Promise<JsonObject> => {
        const config = await resolveArea(layers, this.#mode, pause);
        if (expands || spelledOut) reserve?.(costOf(config, spelledOut));
        return config;
      };
      const config = await (reserve && expands ? this.#expansions.inTurn(resolve) : resolve());
      return use({ config, layers, layerBytes, pause });
    });
  }

  /** One area's answer. `name` may be any text: one that spells the key of a list or another format finds nothing. */
  cached(snapshot: Snapshot, name: string, format: OutputFormat | Rendering): Answer | undefined {
    const answer = this.#cached(snapshot, keyOf(name, format));
    return answer?.layers?.[0] === name ? answer : undefined;
  }

  #cached(snapshot: Snapshot, key: string): Cached | undefined {
    const answer = this.#answers.get(key);
    if (!answer || snapshot.revision < answer.from) return undefined;
    if (snapshot.revision > answer.until) {
      if (!answer.layers) return undefined;
      if (answer.layers.some((name) => (snapshot.slot(name)?.revision ?? 0) > answer.from)) return undefined;
      answer.until = snapshot.revision;
    }
    return answer;
  }

  async answer(
    snapshot: Snapshot,
    names: readonly string[],
    format: OutputFormat | Rendering,
    reading: Reading = {},
  ): Promise<Answer> {
    const joined = names.join(',');
    const key = [keyOf(joined, format), ...this.#hidden(snapshot, names, reading)].join('|');
    const build = async ({ config, layers, layerBytes, pause }: Resolved): Promise<Built> => {
      await pause();
      const json = format === 'json' ? await compactJson(config, layerBytes, pause) : undefined;
      const rendered: Rendered =
        typeof format === 'string'
          ? { text: json ?? (await render(config, format, pause, joined)) }
          : await format.render(config, pause);
      const body = toBytes(rendered.text);
      await pause();
      const mayBeTooLarge = names.length > 1 && body.length > LIMITS.resolvedBytes;
      const problem = mayBeTooLarge && sizeProblem(joined, json ?? (await compactJson(config, layerBytes, pause)));
      if (problem) throw problem;
      const etag = rendered.etag ?? answerEtag(names.length === 1 ? snapshot.row(joined) : undefined, body);
      // The index already holds these strings, so keeping its copies costs nothing.
      return { body, etag, layers: layers.map(({ area }) => snapshot.row(area)?.name ?? area) };
    };
    return this.#once(snapshot, key, reading, () => this.#resolve(snapshot, names, reading, format !== 'json', build));
  }

  /** What `textAt` has made for this key and revision. */
  cachedTextAt(snapshot: Snapshot, key: string): Uint8Array | undefined {
    return this.#cached(snapshot, `/${key}`)?.body;
  }

  /** Keeps a text that any write may change. `key` holds all that it depends on, apart from the store. */
  async textAt(snapshot: Snapshot, key: string, reading: Reading, text: () => Promise<string>): Promise<Uint8Array> {
    const build = async (): Promise<Built> => ({ body: toBytes(await text()), etag: '' });
    return (await this.#once(snapshot, `/${key}`, reading, build)).body;
  }

  #once(snapshot: Snapshot, key: string, reading: Reading, build: () => Promise<Built>): Answer | Promise<Answer> {
    const buildAndKeep = async (): Promise<Cached> => {
      const keep = this.#answers.setLater();
      const { body, etag, layers } = await build();
      const answer = { body, etag, layers, from: snapshot.revision, until: snapshot.revision };
      if (answer.from >= (this.#answers.get(key)?.from ?? 0) && !reading.past) {
        keep(key, answer, body.length + ANSWER_OVERHEAD_BYTES + 8 * (layers?.length ?? 0));
      }
      return answer;
    };
    return this.#cached(snapshot, key) ?? this.#answers.share(`${key}@${snapshot.revision}`, buildAndKeep);
  }

  forget(): void {
    this.#answers.clear();
  }

  /** The layers that have to be cut down for this reading. */
  #hidden(snapshot: Snapshot, names: readonly string[], { rights, flat }: Reading): string[] {
    if (!rights || (names.length === 1 && !flat)) return [];
    return this.order(snapshot, names).filter((name) => !rights.canRead(name));
  }
}

/** A Buffer, which Node sends as it is. One from Node's pool would keep its neighbours' memory, beyond the bound. */
function toBytes(text: string): Buffer {
  return Buffer.from(new TextEncoder().encode(text).buffer);
}

function listTooLarge(): Problem {
  const limit = `${LIMITS.listBytes / MIB} MiB`;
  return new Problem('too_large', `The layers of these areas are together past the limit of ${limit}. Ask for fewer.`);
}

/** The ETag, and the objects around the bytes. */
const ANSWER_OVERHEAD_BYTES = 512;

function keyOf(names: string, format: OutputFormat | Rendering): string {
  if (typeof format !== 'string') return `${names}//${format.key}`;
  return format === 'json' ? names : `${names}/${format}`;
}
