/**
 * A plan's digest: of how each definition and each resolved config would change, and of the areas taken from another
 * manager. So it is the same for every caller, and after any write that leaves those differences as they were.
 */
import { createHash, type Hash } from 'node:crypto';
import type { Difference } from '../../api/types.js';
import { type Area, meaningOf } from '../../areas/area.js';
import { differences } from '../../areas/diff.js';
import { getOwn, isObject, type Json, type JsonObject, sortedJson } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import type { Pause } from '../../base/pause.js';
import { toPointer } from '../../base/pointer.js';
import type { Row } from '../journal/snapshot.js';
import type { Sides } from './sides.js';

interface Scope {
  subjects: readonly (Sides<Row> & { name: string })[];
  written: ReadonlySet<string>;
  /** No answer shows it, so a caller cannot test guesses at the values of a descendant that it may not read. */
  secret: string;
}

export class PlanDigest {
  readonly #scope: Scope;
  readonly #hash = createHash('sha256');
  #room: number = LIMITS.reportBytes;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  /** Gives back what `found` yields, unless the plan has grown too large to be told by its differences. */
  async add(area: string, of: string, found: Iterable<Difference>, pause: Pause): Promise<Difference[] | undefined> {
    if (this.#room < 0) return undefined;
    const [taken, lines]: [Difference[], string[]] = [[], []];
    for (const difference of found) {
      const line = sortedJson(difference as unknown as Json);
      this.#room -= line.length;
      if (this.#room < 0) return undefined;
      taken.push(difference);
      if (lines.push(line) % 1000 === 0) await pause();
    }
    if (lines.length > 0) this.#hash.update(`${this.#labelOf(area)} ${of}\n${lines.sort().join('\n')}\n`);
    return taken;
  }

  async addDefinition(area: string, was: Area | undefined, now: Area | undefined, pause: Pause): Promise<void> {
    const [before, after] = [was ? meaningOf(was) : {}, now ? meaningOf(now) : {}];
    await this.add(area, 'definition', differences(before, after), pause);
    await this.add(area, 'sections', sectionsChanged(before, after, ''), pause);
  }

  get value(): string {
    // In hex, it can never be taken for a flag.
    return (this.#room < 0 ? this.#ofLayers() : this.#hash.copy()).digest('hex').slice(0, 32);
  }

  /** For a plan that is too large. Any write to a layer that it touches then changes its digest. */
  #ofLayers(): Hash {
    const hash = createHash('sha256');
    for (const { name, before, after } of this.#scope.subjects) {
      const layers = [before, after].map((rows) => rows.map(({ digest }) => digest));
      hash.update(JSON.stringify([this.#labelOf(name), ...layers]));
    }
    return hash;
  }

  #labelOf(area: string): string {
    return this.#scope.written.has(area) ? area : `${area}/${this.#scope.secret}`;
  }
}

/** Key by key, emptying a section looks the same as removing it. */
function* sectionsChanged(before: JsonObject, after: JsonObject, path: string): Generator<Difference> {
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [was, is] = [getOwn(before, key), getOwn(after, key)];
    if (isObject(was) && isObject(is)) yield* sectionsChanged(was, is, path + toPointer([key]));
    else if (isObject(was) || isObject(is)) yield { path: path + toPointer([key]), after: isObject(is) };
  }
}
