/**
 * Expands the references of one merged config.
 *
 * A few lines can ask for gigabytes, so each string is worked out once, and has its size added up before it is joined.
 * What holds no reference is shared and not copied. A chain can be longer than the call stack is deep, so each step is
 * a generator, which yields the value that it needs to a loop with a stack of its own.
 */
import { type Json, type JsonObject, setOwn } from '../../base/json.js';
import { LIMITS, MIB } from '../../base/limits.js';
import type { Pause } from '../../base/pause.js';
import { childOf, keysOf, toPointer } from '../../base/pointer.js';
import { quote } from '../../base/problem.js';
import { Pending } from './pending.js';
import { MOST_REFERENCED, tooManyReferenced, Unexpandable } from './unexpandable.js';

interface Expanded {
  value: Json;
  /** As compact JSON. */
  bytes: number;
  depth: number;
  /** Itself, and all that it holds. */
  values: number;
  /** It is or holds a string that was left as written. */
  unfinished?: boolean | undefined;
}

type Steps<T = Expanded> = Generator<Json, T, Expanded>;

const PIECE = /\$\$\{|\$\{([^}]*)(\}?)|(?:[^$]+|\$)/g;
const ESCAPE_ADVICE = 'write "$${" for a plain "${"';
const STEPS_A_PAUSE = 1000;
const LINKS_SHOWN = 10;

export class Expander {
  readonly #root: JsonObject;
  readonly #preferred: ((keys: string[]) => Json | undefined) | undefined;
  readonly #lenient: boolean;
  readonly #done = new Map<Json, Expanded>();
  /** What is being worked out, outermost first. */
  readonly #stack: { node: Json; steps: Steps }[] = [];
  #insertedBytes = 0;
  #insertedValues = 0;
  /** The first reference that leads nowhere. Its string, and any that needs that one, is left as written. */
  dangling: Unexpandable | undefined;

  /**
   * `root` has marks for its strings. `preferred` is asked for a key before `root` is. With `lenient`, a string with any
   * bad reference is left as written, and none is a fault. The limits still hold.
   */
  constructor(root: JsonObject, preferred?: (keys: string[]) => Json | undefined, lenient = false) {
    this.#root = root;
    this.#preferred = preferred;
    this.#lenient = lenient;
  }

  async expand<T extends Json>(start: T, pause: Pause): Promise<T> {
    const stack = this.#stack;
    const open = new Set<Json>();
    const begin = (node: Json): Expanded | undefined => {
      if (typeof node !== 'object' || node === null) return scalar(node);
      if (open.has(node) && this.#lenient) return { ...scalar(null), unfinished: true };
      if (open.has(node)) throw this.#circle(node);
      const known = this.#done.get(node);
      if (known) return known;
      open.add(node);
      stack.push({ node, steps: node instanceof Pending ? this.#string(node) : this.#container(node) });
      return undefined;
    };
    let last = begin(start);
    for (let count = 0, top = stack.at(-1); top; count++, top = stack.at(-1)) {
      if (count % STEPS_A_PAUSE === 0) await pause();
      const step = top.steps.next(last as Expanded);
      last = step.done ? step.value : begin(step.value);
      if (!step.done) continue;
      // To remember each list and section would take many times their memory. The limit on values bounds the repeats.
      if (top.node instanceof Pending) this.#done.set(top.node, step.value);
      open.delete(top.node);
      stack.pop();
    }
    return last?.value as T;
  }

  *#container(node: Json[] | JsonObject): Steps {
    const isList = Array.isArray(node);
    const result: Expanded = { value: isList ? [] : {}, bytes: 1, depth: 1, values: 1 };
    let changed = false;
    for (const key of Object.keys(node)) {
      const written = (node as JsonObject)[key] as Json;
      const child = yield written;
      changed ||= child.value !== written;
      setOwn(result.value as JsonObject, key, child.value);
      result.bytes += (isList ? 0 : scalar(key).bytes + 1) + child.bytes + 1;
      result.depth = Math.max(result.depth, child.depth + 1);
      result.values += child.values;
      result.unfinished ||= child.unfinished;
      if (result.bytes > LIMITS.resolvedBytes) throw this.#tooLarge();
    }
    if (result.depth <= LIMITS.nesting)
      return { ...result, value: changed ? result.value : node, bytes: Math.max(2, result.bytes) };
    const message = `its references would nest it past the limit of ${LIMITS.nesting}. Refer to smaller sections.`;
    throw new Unexpandable('too_deep', message);
  }

  *#string(at: Pending): Steps {
    let [value, bytes, unfinished] = ['', 2, false];
    for (const [piece, key, brace] of at.text.matchAll(PIECE)) {
      if (key !== undefined && !brace) {
        if (this.#lenient) return asWritten(at);
        throw this.#bad(at, 'has a "${" that no "}" closes', `Close it, or ${ESCAPE_ADVICE}`);
      }
      const found = key === undefined ? yield piece.replace('$${', '${') : yield* this.#follow(at, key);
      unfinished ||= !found || found.unfinished === true;
      if (!found || found.unfinished) continue;
      if (key !== undefined && piece === at.text) return found;
      if (typeof found.value === 'object') {
        if (this.#lenient) return asWritten(at);
        const kind = found.value === null ? 'null' : Array.isArray(found.value) ? 'a list' : 'an object';
        const advice = 'Only a string, a number or a boolean can be part of a longer string';
        throw this.#bad(
          at,
          `has ${quote(piece)} in its text, and that is ${kind}`,
          advice,
          toPointer(keysOf(key ?? '')),
        );
      }
      bytes += found.bytes - (typeof found.value === 'string' ? 2 : 0);
      value += found.value;
    }
    return unfinished ? asWritten(at) : { value, bytes, depth: 0, values: 1 };
  }

  *#follow(at: Pending, key: string): Steps<Expanded | undefined> {
    const keys = keysOf(key);
    const preferred = this.#preferred?.(keys);
    let node: Json | undefined = preferred === undefined ? this.#root : preferred;
    for (const step of preferred === undefined ? keys : []) {
      const passed: Expanded | undefined = node instanceof Pending ? yield node : undefined;
      if (passed?.unfinished) return passed;
      node = childOf(passed ? passed.value : node, step) as Json | undefined;
    }
    if (node === undefined) {
      if (this.#lenient) return undefined;
      const dotted = Object.hasOwn(this.#root, key) ? `Write a key with dots in it as \${${toPointer([key])}}` : '';
      const advice = dotted || `Set that key, or ${ESCAPE_ADVICE}`;
      this.dangling ??= this.#bad(at, `refers to ${quote(key)}, which is not set`, advice, toPointer(keys));
      return undefined;
    }
    const found = yield node;
    // Each inserted value is one more part of the result, so their sum passes the limit no later than the result does.
    this.#insertedBytes += found.bytes - 2;
    if (this.#insertedBytes > LIMITS.resolvedBytes) throw this.#tooLarge();
    this.#insertedValues += found.values;
    if (this.#insertedValues > MOST_REFERENCED) throw tooManyReferenced('values that references insert', at);
    return found;
  }

  /** The strings that are being expanded, from this place in the stack on. */
  #trail(from = 0): Pending[] {
    return this.#stack
      .slice(from)
      .map(({ node }) => node)
      .filter((node) => node instanceof Pending);
  }

  #bad(at: Pending, cause: string, advice: string, target?: string, trail = this.#trail()): Unexpandable {
    const links = [...trail.map(({ path }) => path), ...(target === undefined ? [] : [target])];
    const [head, tail] = [links.slice(0, LINKS_SHOWN / 2), links.slice(LINKS_SHOWN / 2).slice(-LINKS_SHOWN / 2)];
    const gap = links.length > LINKS_SHOWN ? [`${links.length - LINKS_SHOWN} more`] : [];
    const chain = links.length > 1 ? ` (${[...head, ...gap, ...tail].map(short).join(' -> ')})` : '';
    return new Unexpandable('bad_reference', `${short(at.path)} ${cause}${chain}. ${advice}.`, at, [...head, ...tail]);
  }

  #circle(node: Json): Unexpandable {
    const ring = this.#trail(this.#stack.findIndex((frame) => frame.node === node));
    const [at] = ring as [Pending];
    return this.#bad(at, 'refers back to itself', 'Give one of these a value of its own', at.path, ring);
  }

  #tooLarge(): Unexpandable {
    const [at] = this.#trail();
    const limit = `${LIMITS.resolvedBytes / MIB} MiB`;
    const where = at ? `, at ${short(at.path)}` : '';
    const message = `its references would expand it past the limit of ${limit}${where}. Refer to fewer or smaller values.`;
    return new Unexpandable('too_large', message, at);
  }
}

function scalar(value: Json): Expanded {
  const text = JSON.stringify(value);
  const bytes = /[^\0-\x7f]/.test(text) ? new TextEncoder().encode(text).length : text.length;
  return { value, bytes, depth: 0, values: 1 };
}

function asWritten({ text }: Pending): Expanded {
  return { ...scalar(text), unfinished: true };
}

/** A path for a message: on one line, and short. */
function short(path: string): string {
  return quote(path).slice(1, -1);
}
