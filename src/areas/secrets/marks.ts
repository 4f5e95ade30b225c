/** Finds the secrets of a config that only the rest of it gives away, so that an answer can mark them. */

import { getOwn, isObject, type Json, type JsonObject } from '../../base/json.js';
import { childOf, follow, fromPointer, keysOf, nestedAt, toPointer } from '../../base/pointer.js';
import { FLAGS_KEYS, isInFlags } from '../flags/list.js';
import { needsExpanding, Pending } from '../references/pending.js';
import type { Resolution } from '../resolution.js';
import { REFERENCE } from './derived.js';
import { leavesOf, MASK, masked } from './secrets.js';

const WHOLE_REFERENCE = /^\$\{([^}]*)\}$/;
const LABELS = ['name', 'Name', 'key', 'Key'];
/** What lies at the end of a longer chain of references is taken for a secret. */
const LONGEST_CHAIN = 200;
/** A row with more marks than this is marked as a whole. */
const MOST_MARKS = 100;

type Keys = readonly string[];
type Scalar = string | number;

export class SecretMarks {
  readonly #written: JsonObject;
  readonly #expanded: JsonObject;
  readonly #safe = new Map<string, Json>();
  #inFlags: Set<Scalar> | undefined;

  constructor({ written, expanded }: Pick<Resolution, 'written' | 'expanded'>) {
    this.#written = written;
    this.#expanded = expanded;
  }

  /** For a config that has no references to expand. */
  static of(config: JsonObject): SecretMarks {
    return new SecretMarks({ written: config, expanded: config });
  }

  /** The pointers of the secrets in the config's `value` at `path` that masking that value alone would show. */
  *in(path: string, value: Json | undefined): Generator<string> {
    if (value === undefined) return;
    const keys = fromPointer(path);
    yield* this.labelled(path, value);
    if (this.#written === this.#expanded) return;
    if (isInFlags(path)) {
      // Flags are shown sorted or by id, so their paths are not those at which they were written.
      this.#inFlags ??= new Set([...this.#derived(FLAGS_KEYS)].map(({ value }) => value));
      if (this.#inFlags.size === 0) return;
      for (const leaf of leavesOf(keys, value)) if (this.#inFlags.has(leaf.value)) yield toPointer(leaf.path);
    } else for (const leaf of this.#derived(keys)) yield toPointer(leaf.keys);
  }

  /** Those that a name above `path` gives away. `value` may be another layer's. */
  *labelled(path: string, value: Json): Generator<string> {
    if (!/\/value(?:\/|$)/i.test(path)) return;
    const keys = fromPointer(path);
    const [alone, inPlace] = [masked(keys, value), this.#masked(keys, value)];
    for (const { path: at } of leavesOf([], value)) {
      const steps = at.map(String);
      if (shows(follow(alone, steps), follow(inPlace, steps))) yield path + toPointer(steps);
    }
  }

  /** The values at or below `row` into which references have put more of a secret than masking takes out. */
  *#derived(row: Keys): Generator<{ keys: Keys; value: Scalar }> {
    for (const made of expansionsAt(this.#written, row)) {
      for (const { path, value } of leavesOf(made, follow(this.#expanded, made) as Json | undefined)) {
        const keys = path.map(String);
        const safe = this.#safeAt(keys, 0);
        if (safe !== value && shows(this.#masked(keys, value), safe)) yield { keys, value };
      }
    }
  }

  /** A scalar as it would be if each secret that went into it had been masked first. */
  #safeAt(keys: Keys, depth: number): Json {
    const path = toPointer(keys);
    const known = this.#safe.get(path);
    if (known !== undefined) return known;
    if (depth > LONGEST_CHAIN) return MASK;
    const value = (follow(this.#expanded, keys) ?? null) as Json;
    const { node, rest } = descend(this.#written, keys);
    let safe = this.#masked(keys, value);
    // A string that could not be expanded is served as it was written.
    if (safe !== MASK && node instanceof Pending && value !== node.text) {
      const inserted = (key: string, below: Keys = []): Json => this.#safeAt([...keysOf(key), ...below], depth + 1);
      const whole = WHOLE_REFERENCE.exec(node.text)?.[1];
      const fill = (_: string, key?: string): string => (key === undefined ? '${' : String(inserted(key)));
      const filled = whole === undefined ? node.text.replace(REFERENCE, fill) : inserted(whole, rest);
      if (filled !== value) safe = this.#masked(keys, filled);
    }
    this.#safe.set(path, safe);
    return safe;
  }

  /** Masks a value as it would be in its place, where a name beside it can say what it is. */
  #masked(keys: Keys, value: Json): Json {
    const at = keys.findLastIndex((key) => /^value$/i.test(key));
    const pair = at < 0 ? undefined : follow(this.#expanded, keys.slice(0, at));
    if (!isObject(pair)) return masked(keys, value);
    // A name that has not been expanded may be any.
    const named = (name: Json = null): Json => (needsExpanding(name) ? 'secret' : name);
    const labels = Object.fromEntries(LABELS.map((label) => [label, named(getOwn(pair, label))]));
    const below = keys.slice(at);
    return follow(masked(keys.slice(0, at), { ...labels, ...nestedAt(below, value) }), below) as Json;
  }
}

/** The row, with `secrets` if any of these has some. */
export function withMarks<T extends { path: string }>(row: T, ...found: Iterable<string>[]): T {
  const secrets = new Set<string>();
  for (const each of found) {
    for (const pointer of each) if (secrets.add(pointer).size > MOST_MARKS) return { ...row, secrets: [row.path] };
  }
  return secrets.size > 0 ? { ...row, secrets: [...secrets] } : row;
}

function shows(usual: unknown, safe: unknown): boolean {
  return usual !== MASK && usual !== safe;
}

/** Goes along `keys` as far as the first string with references. */
function descend(written: JsonObject, keys: Keys): { node: unknown; rest: Keys } {
  let [node, at]: [unknown, number] = [written, 0];
  while (at < keys.length && !(node instanceof Pending)) node = childOf(node, keys[at++] ?? '');
  return { node, rest: keys.slice(at) };
}

/** The places at or below `keys` that references have filled. */
function* expansionsAt(written: JsonObject, keys: Keys): Generator<Keys> {
  function* below(node: unknown, at: Keys): Generator<Keys> {
    if (node instanceof Pending) yield at;
    else if (typeof node === 'object' && node !== null) {
      for (const [key, child] of Object.entries(node)) if (typeof child === 'object') yield* below(child, [...at, key]);
    }
  }
  yield* below(descend(written, keys).node, keys);
}
