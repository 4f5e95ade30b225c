/** Refuses flat names that one of Microsoft's providers would mix up, or throw on. */
import { FLAGS_KEYS } from '../../areas/flags/list.js';
import { eachPaced, type Pause } from '../../base/pause.js';
import { toPointer } from '../../base/pointer.js';
import { Problem, quote } from '../../base/problem.js';
import type { Path } from '../source-text.js';

/** Each is held several times over before the answer's size is known, and many more would exhaust a small heap. */
const MOST_NAMES = 100_000;

export function notRepresentable(message: string, ...paths: Path[]): Problem {
  return new Problem('not_representable', message, { paths: paths.map(toPointer) });
}

function both(first: Path, second: Path, fault: string): Problem {
  const [one, other] = [first, second].map((path) => quote(toPointer(path)));
  return notRepresentable(`${one} and ${other} ${fault}. Rename one of them.`, first, second);
}

/** .NET compares letter by letter, so `ß` is not `SS` to it. */
function ignoringCase(name: string): string {
  const upper = name.toUpperCase();
  if (upper.length === name.length) return upper;
  return name.replace(/./gsu, (letter) =>
    letter.toUpperCase().length === letter.length ? letter.toUpperCase() : letter,
  );
}

/** The names in one answer. */
export class Names {
  readonly #taken = new Map<string, Path>();
  /** Each name with a colon after it, which is how the names inside it begin. */
  readonly #stems = new Map<string, Path>();
  readonly #flat: boolean;
  #someKeyHasColon = false;

  /** `flat` spares the checks that only a provider needs which builds objects from the names. */
  constructor(flat: boolean) {
    this.#flat = flat;
  }

  /** For a name that is joined by colons. */
  add(name: string, path: Path): void {
    this.#take(ignoringCase(name), name, path);
    if (this.#flat) return;
    // It builds plain objects, so `constructor` is taken already and `__proto__` would change every object in the app.
    const unfit = name.split(':').find((part) => part === '' || part in Object.prototype);
    if (unfit !== undefined) {
      const fault = `would be named ${quote(name)}, and JavaScript's provider cannot hold a name with the part ${quote(unfit)}`;
      throw notRepresentable(`${quote(toPointer(path))} ${fault}. Rename it.`, path);
    }
    this.#stems.set(`${name}:`, path);
    this.#someKeyHasColon ||= path.some((key) => String(key).includes(':'));
  }

  /** .NET takes an array apart, and gives each value in it a name. */
  addInArray(path: Path): void {
    const name = path.join(':');
    this.#take(ignoringCase(name), name, path);
  }

  addFlag(name: string, id: string): void {
    this.#take(ignoringCase(name), name, [...FLAGS_KEYS, id]);
  }

  addExact(name: string, path: Path): void {
    this.#take(name, name, path);
  }

  /** `a` beside `a:b`. Sorted, a name comes just before those inside it. */
  async requireNoneInsideAnother(pause: Pause): Promise<void> {
    if (!this.#someKeyHasColon) return;
    await pause();
    let last: string | undefined;
    await eachPaced([...this.#stems.keys()].sort(), pause, (stem) => {
      if (last !== undefined && stem.startsWith(last)) {
        const [outer, inner] = [last, stem].map((each) => quote(each.slice(0, -1)));
        const fault = `would be named ${outer} and ${inner}, and JavaScript's provider cannot hold one inside the other`;
        throw both(this.#stems.get(last) ?? [], this.#stems.get(stem) ?? [], fault);
      }
      last = stem;
    });
  }

  #take(compared: string, name: string, path: Path): void {
    const first = this.#taken.get(compared);
    if (first) {
      const butForCase = compared !== name && first.join(':') !== path.join(':');
      throw both(first, path, `would both be named ${quote(name)}${butForCase ? ' in .NET, which ignores case' : ''}`);
    }
    if (this.#taken.set(compared, path).size <= MOST_NAMES) return;
    const limit = MOST_NAMES.toLocaleString('en-US');
    throw new Problem('too_large', `These keys are past the limit of ${limit} values an answer. Select fewer.`);
  }
}
