import type { Json } from '../../base/json.js';
import type { Io, Output } from '../io.js';

const COLOURS = { added: 32, removed: 31, changed: 33, strong: 1, faint: 2 };

export type Tone = keyof typeof COLOURS;

/** Gives a value as it may be shown. */
export type Show = (path: string, value: Json) => Json;

export const UNMASKED: Show = (_, value) => value;

export interface Line {
  text: string;
  tone?: Tone | undefined;
  /** Makes the text again, with its values masked in another way. */
  build?: (show: Show) => string;
}

/** Whatever could move the cursor, start a line, or reorder the text around it. */
const CONTROLS = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

export function printable(text: string, keep = ''): string {
  return text.replace(CONTROLS, (found) =>
    keep.includes(found) ? found : `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Results go to stdout and all else to stderr. Text from users reaches a terminal only through `printable`. */
export class Terminal {
  readonly #io: Io;
  readonly #json: boolean;
  #show: Show | undefined;
  #hasWarned = false;

  constructor(io: Io, { json = false, showSecrets = false } = {}) {
    this.#io = io;
    this.#json = json;
    this.#show = showSecrets ? UNMASKED : undefined;
  }

  /** Replaces the usual masking, unless secrets are to be shown. */
  maskWith(show: Show): void {
    if (this.#show !== UNMASKED) this.#show = show;
  }

  readonly textOf = ({ text, build }: Line): string => (build && this.#show ? build(this.#show) : text);

  get interactive(): boolean {
    return Boolean(this.#io.stdin.isTTY && this.#io.stderr.isTTY);
  }

  /** `value` with `--json`, and otherwise `lines`. */
  result(value: unknown, lines: Line[]): void {
    if (this.#json) this.document(`${JSON.stringify(value, null, 2)}\n`);
    else this.#write(this.#io.stdout, lines);
  }

  /** A file's text: exact in a pipe, and made harmless on a terminal. */
  document(text: string): void {
    this.#io.stdout.write(this.#io.stdout.isTTY ? printable(text, '\n\t') : text);
  }

  /** What leads up to a result. It goes to stderr with `--json`, and there too if it is asked about but redirected. */
  preview(lines: Line[], isAskedAbout: boolean): void {
    if (!this.#json) this.#write(this.#io.stdout, lines);
    if (this.#json || (isAskedAbout && !this.#io.stdout.isTTY)) this.notes(lines);
  }

  note(text: string, tone?: Tone): void {
    this.notes([{ text, tone }]);
  }

  notes(lines: Line[]): void {
    this.#write(this.#io.stderr, lines);
  }

  readonly warn = (text: string): void => {
    this.#hasWarned = true;
    this.note(`warning: ${text}`, 'changed');
  };

  get hasWarned(): boolean {
    return this.#hasWarned;
  }

  async progress<T>(label: string, work: Promise<T>): Promise<T> {
    const { stderr, env } = this.#io;
    if (!stderr.isTTY || env.TERM === 'dumb') return work;
    stderr.write(label);
    try {
      return await work;
    } finally {
      stderr.write(`\r${' '.repeat(label.length)}\r`);
    }
  }

  async confirm(question: string): Promise<boolean> {
    const { createInterface } = await import('node:readline');
    this.#io.stderr.write(`${question} [y/N] `);
    const answers = createInterface({ input: this.#io.stdin, terminal: false });
    const { value = '', done } = await answers[Symbol.asyncIterator]().next();
    answers.close();
    // Ctrl-D leaves the cursor on the question's line.
    if (done) this.#io.stderr.write('\n');
    return /^y(?:es)?$/i.test(value.trim());
  }

  #write(stream: Output, lines: Line[]): void {
    const { NO_COLOR, TERM } = this.#io.env;
    const coloured = stream.isTTY && !NO_COLOR && TERM !== 'dumb';
    const paint = ({ text, tone }: Line): string =>
      coloured && tone ? `\x1b[${COLOURS[tone]}m${printable(text)}\x1b[0m\n` : `${printable(text)}\n`;
    stream.write(lines.map((line) => paint({ ...line, text: this.textOf(line) })).join(''));
  }
}
