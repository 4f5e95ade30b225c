/**
 * A plan's digest: of how each definition and each resolved config would change, and of nothing else. So it is the same
 * for every caller, and after any write that leaves those differences as they were.
 */
import { createHash } from 'node:crypto';
import type { Difference } from '../../api/types.js';
import { type Area, meaningOf } from '../../areas/area.js';
import { differences } from '../../areas/diff.js';
import { getOwn, isObject, type Json, type JsonObject, sortedJson } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import type { Pause } from '../../base/pause.js';
import { toPointer } from '../../base/pointer.js';
import type { Row } from '../journal/snapshot.js';
import type { Sides } from './sides.js';

interface Reach {
  subjects: readonly (Sides<Row> & { name: string })[];
  written: ReadonlySet<string>;
  /** No answer shows it, so a caller cannot test guesses at the values of a descendant that it may not read. */
  secret: string;
}

export class PlanDigest {
  readonly #reach: Reach;
  readonly #hash = createHash('sha256');
  #room: number = LIMITS.reportBytes;

  constructor(reach: Reach) {
    this.#reach = reach;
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

  /** That of a plan which is too large is of the layers that it touches, so any write to one of those changes it. */
  get value(): string {
    const hash = this.#room < 0 ? createHash('sha256') : this.#hash.copy();
    for (const { name, before, after } of this.#room < 0 ? this.#reach.subjects : []) {
      hash.update(JSON.stringify([this.#labelOf(name), before.map(digestOf), after.map(digestOf)]));
    }
    // In hex, it can never be taken for a flag.
    return hash.digest('hex').slice(0, 32);
  }

  #labelOf(area: string): string {
    return this.#reach.written.has(area) ? area : `${area}/${this.#reach.secret}`;
  }
}

const digestOf = ({ digest }: Row): string => digest;

/** Key by key, emptying a section looks the same as removing it. */
function* sectionsChanged(before: JsonObject, after: JsonObject, path: string): Generator<Difference> {
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [was, is] = [getOwn(before, key), getOwn(after, key)];
    if (isObject(was) && isObject(is)) yield* sectionsChanged(was, is, path + toPointer([key]));
    else if (isObject(was) || isObject(is)) yield { path: path + toPointer([key]), after: isObject(is) };
  }
}
