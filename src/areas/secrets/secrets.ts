/** Tells which values look like credentials, and masks them. It is a guess, from a key's name and a value's shape. */
import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { type Hint, hintOf, isCollection, type Verdict, verdictOn } from './by-name.js';
import { isPlaceholder, spansIn, withoutPlaceholders } from './by-shape.js';

/** Always as long, so that it tells nothing of the secret. */
export const MASK = '********';

/** A list's index, and a schema's list of allowed values, say nothing: what they hold goes by the name above. */
const NAMELESS = /^(?:\d+|enum|const)$/;

type Path = readonly (string | number)[];

export interface Secret {
  /** What it looks like, as in "a private key". */
  kind: string;
  masked: string;
  verdict: Verdict;
}

/** A string or a number, with the keys that lead to it and what those say of it. */
export interface Leaf {
  path: Path;
  value: string | number;
  name: string;
  hint: Hint | undefined;
}

interface Naming extends Pick<Leaf, 'name' | 'hint'> {
  /** The nearest key above, such as `passwords`, that names all below it. */
  collection?: string | undefined;
}

/** Whether the value at `path`, or any value inside it, looks like a secret. */
export function looksSecret(path: Path, value: Json | undefined): boolean {
  for (const leaf of leavesOf(path, value)) if (secretIn(leaf)) return true;
  return false;
}

/** The value with a mask for each secret in it. Of a URL or a connection string, only the secret part is masked. */
export function masked(path: Path, value: Json): Json {
  const mask = (inner: Json, naming: Naming): Json => {
    if (Array.isArray(inner)) return inner.map((item) => mask(item, naming));
    if (!isObject(inner)) return (isLeaf(inner) ? secretIn({ ...naming, value: inner })?.masked : undefined) ?? inner;
    return Object.fromEntries(
      Object.entries(inner).map(([key, each]) => [key, mask(each, namingIn(inner, key, naming))]),
    );
  };
  return mask(value, namingOf(path));
}

export function* leavesOf(path: Path, value: Json | undefined, naming = namingOf(path)): Generator<Leaf> {
  if (isLeaf(value)) yield { path, value, ...naming };
  else if (Array.isArray(value)) for (const [at, item] of value.entries()) yield* leavesOf([...path, at], item, naming);
  else if (isObject(value)) {
    for (const [key, each] of Object.entries(value))
      yield* leavesOf([...path, key], each, namingIn(value, key, naming));
  }
}

export function secretIn({ value, name, hint }: Omit<Leaf, 'path'>): Secret | undefined {
  const whole = { kind: 'a secret, by the name of its key', masked: MASK };
  if (typeof value === 'number') {
    // A small number under such a name is a count or a lifetime, and a large one may be.
    if (hint === 'sure' && value >= 1000 && /p(?:ass|w)/i.test(name)) return { ...whole, verdict: 'secret' };
    return hint === 'sure' && value >= 100_000 ? { ...whole, verdict: 'doubtful' } : undefined;
  }
  const text = withoutPlaceholders(value);
  if (isPlaceholder(text)) return undefined;
  const spans = spansIn(text, name);
  const surest = spans.find(({ verdict }) => verdict === 'secret') ?? spans[0];
  const byName = verdictOn(hint, text);
  if (byName)
    return { kind: (surest ?? whole).kind, masked: MASK, verdict: surest?.verdict === 'secret' ? 'secret' : byName };
  if (!surest) return undefined;
  const kept = [...spans, undefined].map((span, at) => value.slice(spans[at - 1]?.end ?? 0, span?.start));
  return { kind: surest.kind, masked: kept.join(MASK), verdict: surest.verdict };
}

function isLeaf(value: Json | undefined): value is string | number {
  return typeof value === 'string' || typeof value === 'number';
}

function namingOf(path: Path): Naming {
  const [name = '', parent, ...above] = path.filter((key): key is string => !NAMELESS.test(String(key))).reverse();
  return named(name, parent, above.find(isCollection));
}

/** In `{name: "API_KEY", value: …}`, the value goes by the name beside it, if that is the name of a secret. */
function labelOf(key: string, sibling: (key: string) => Json | undefined): string | undefined {
  if (!/^value$/i.test(key)) return undefined;
  const labels = ['name', 'Name', 'key', 'Key'].map(sibling).filter((label) => typeof label === 'string');
  return labels.find((label) => hintOf(label));
}

function namingIn(object: JsonObject, key: string, outer: Naming): Naming {
  if (NAMELESS.test(key)) return outer;
  const label = labelOf(key, (sibling) => object[sibling]);
  if (label !== undefined) return named(label);
  const isLabel = /^key$/i.test(key) && (object.value ?? object.Value) !== undefined;
  return isLabel ? named(key) : named(key, outer.name, outer.collection);
}

function named(name: string, parent = '', above?: string): Naming {
  // Cut, since a long name would be read again for each of the values under it.
  const end = name.slice(-200);
  const hint = hintOf(end, parent) ?? (above && hintOf(end, above) ? 'open' : undefined);
  return { name: end, hint, collection: isCollection(parent) ? parent : above };
}
