import { LIMITS } from '../base/limits.js';
import { toPointer } from '../base/pointer.js';
import { Problem, type ProblemCode, quote } from '../base/problem.js';

/** Told now and then how many values a parser has read. It may make the parser wait, or throw to stop it. */
export type Progress = (values: number) => Promise<void> | undefined;

export type Path = (string | number)[];

/** `path` is that of the value, where the message is about one. */
export type Warn = (message: string, path?: Path) => void;

/**
 * Whose rules an app's config file is read by: the loader's, those of an import that knows no framework, or a
 * framework's. Areas and request bodies have no dialect, and are read strictly.
 */
export type Dialect = 'loader' | 'import' | 'dotnet' | 'node-config' | 'spring';

/** An area's own limit is checked later; the slack is for what may wrap its config, such as an apply's list. */
export const MAX_DEPTH = LIMITS.nesting + 8;

/** What chat tools, word processors and merges leave in a line, and a parser reports as something else. */
const LEFTOVERS: [RegExp, string][] = [
  [/^```/, 'The line is a Markdown code fence: remove it.'],
  [/^(?:<{7}|={7}|>{7})/, 'The line is a merge conflict marker: finish the merge.'],
  [/[^\S \t\r\n]|\u200b/, 'The line holds a no-break or invisible space: use plain spaces.'],
];

/**
 * A text being parsed, which words every parser's complaints in one way.
 * They name keys and places but never values, because they end up in logs.
 */
export class SourceText {
  readonly text: string;
  readonly dialect: Dialect | undefined;
  readonly #name: string;
  readonly #warn: Warn | undefined;
  #lineStarts: Uint32Array | undefined;

  constructor(text: string, name: string, warn?: Warn, dialect?: Dialect) {
    this.text = text;
    this.dialect = dialect;
    this.#name = name;
    this.#warn = warn;
  }

  /** An import takes whatever the app took, since the app is running on that file. */
  get isImported(): boolean {
    return this.dialect !== undefined && this.dialect !== 'loader';
  }

  /** `offset` is undefined where a library keeps no positions. */
  problem(offset: number | undefined, cause: string, code: ProblemCode = 'invalid_syntax'): Problem {
    const position = offset === undefined ? undefined : this.#position(offset);
    return new Problem(code, `${this.#place(offset)}: ${cause}`, { source: this.#name, ...position });
  }

  /** For text that the grammar does not allow. */
  syntaxError(offset: number, cause: string): Problem {
    const start = this.offsetOf(this.#position(offset).line, 1);
    const [line = ''] = this.text.slice(start, offset + 200).split('\n', 1);
    const hint = LEFTOVERS.find(([pattern]) => pattern.test(line))?.[1];
    return this.problem(offset, hint ? `${cause} ${hint}` : cause);
  }

  warn(offset: number | undefined, cause: string, path?: Path): void {
    this.#warn?.(`${this.#place(offset)}: ${cause}`, path);
  }

  duplicateKey(offset: number, key: string, firstOffset?: number): Problem {
    return this.problem(offset, `${this.#twice(key, firstOffset)}. Keep one of them.`);
  }

  /** Lets the later value win, as the usual readers do, if that is `allowed`. */
  repeatedKey(offset: number, key: string, firstOffset?: number, allowed = this.dialect !== undefined): void {
    if (!allowed) throw this.duplicateKey(offset, key, firstOffset);
    this.warn(offset, `${this.#twice(key, firstOffset)}. The later value is used.`);
  }

  tooDeep(offset: number | undefined): Problem {
    return this.problem(offset, `values go past the nesting limit of ${LIMITS.nesting}. Flatten them.`, 'too_deep');
  }

  offsetOf(line: number, column: number): number {
    return (this.#starts()[line - 1] ?? 0) + column - 1;
  }

  #twice(key: string, firstOffset: number | undefined): string {
    const first = firstOffset === undefined ? '' : ` (first on line ${this.#position(firstOffset).line})`;
    return `the key ${quote(key)} is given twice${first}`;
  }

  #place(offset: number | undefined): string {
    if (offset === undefined) return this.#name;
    const { line, column } = this.#position(offset);
    return `${this.#name}, line ${line}, column ${column}`;
  }

  #position(offset: number): { line: number; column: number } {
    const starts = this.#starts();
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
  }

  /** Off the heap, since a text can be nothing but line ends. */
  #starts(): Uint32Array {
    if (!this.#lineStarts) {
      const { text } = this;
      this.#lineStarts = new Uint32Array(lineEndsIn(text) + 1);
      for (let at = 0, line = 1; at < text.length; at++) if (text[at] === '\n') this.#lineStarts[line++] = at + 1;
    }
    return this.#lineStarts;
  }
}

export function lineEndsIn(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at++) if (text[at] === '\n') count++;
  return count;
}

export function describePath(path: Path): string {
  return path.length === 0 ? 'the value' : quote(toPointer(path));
}
