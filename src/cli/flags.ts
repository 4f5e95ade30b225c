/** The kinds of flag, and the flags that several commands share. */
import { InvalidArgumentError, Option } from 'commander';
import { WARNING_CODES } from '../api/warning-codes.js';
import { quote } from '../base/problem.js';

/** An option whose value, once commander has parsed it, is a `T`. Only the compiler sees `parsed`. */
export type Flag<T> = Option & { parsed?: T };

/** What a command line gave for some flags. Each flag's key must be its long name in camel case. */
export type Given<Flags> = { [Name in keyof Flags]?: Flags[Name] extends Flag<infer T> ? T : never };

export const toggle = (usage: string, help: string): Flag<boolean> => new Option(usage, help);
export const text = (usage: string, help: string): Flag<string> => new Option(usage, help);

/** `parse` gives the value, or calls `refuse`. */
export function parsed<T>(usage: string, help: string, parse: (text: string, earlier?: T) => T): Flag<T> {
  return new Option(usage, help).argParser(parse);
}

export function refuse(advice: string): never {
  throw new InvalidArgumentError(advice);
}

export function wholeNumber(usage: string, help: string, [least, most] = [0, Number.MAX_SAFE_INTEGER]): Flag<number> {
  return parsed(usage, help, (text) => {
    if (!/^\d+$/.test(text)) refuse('Give a whole number.');
    if (Number(text) < least) refuse(`Give at least ${least}.`);
    if (Number(text) > most) refuse(`Give at most ${most}.`);
    return Number(text);
  });
}

/** May be repeated, or hold commas, which no area's name can. */
export function names(usage: string, help: string): Flag<string[]> {
  return parsed(usage, help, (text, earlier = []) => [...earlier, ...text.split(',').map((name) => name.trim())]);
}

/** May be repeated, for what may hold a comma. */
export function repeated(usage: string, help: string): Flag<string[]> {
  return parsed(usage, help, (text, earlier = []) => [...earlier, text]);
}

export function oneOf<const T extends string>(usage: string, help: string, choices: readonly T[]): Flag<T> {
  return new Option(usage, help).choices(choices);
}

export function format<T extends string>(...choices: T[]): Flag<T> {
  return oneOf('-f, --format <format>', `the form of the output, by default ${choices[0]}`, choices);
}

export const json = toggle('--json', 'print the result as JSON');
export const jsonOrFormat = toggle('--json', json.description).conflicts('format');
export const revision = wholeNumber('--revision <n>', 'as it was at that revision');
export const prefix = text('--prefix <text>', 'only areas whose names start with this');
export const encoding = text('--encoding <name>', 'the code page of files that are not Unicode, such as windows-1252');
export const failOnWarning = toggle('--fail-on-warning', 'exit 1 if there is a warning, such as of a possible secret');
export const failOn = parsed<string[]>(
  '--fail-on <code...>',
  'fail on just these warnings, such as possible_typo',
  (text, earlier = []) => {
    // A gate with a misspelt code would never close.
    const codes = text.split(',');
    if (!codes.every((code) => WARNING_CODES.includes(code))) refuse(`Choose from: ${WARNING_CODES.join(', ')}.`);
    return [...earlier, ...codes];
  },
);
export const message = text('-m, --message <text>', 'why, for the history');
export const yes = toggle('-y, --yes', 'do not ask first; needed where there is no terminal');

export const WRITE = { message, dryRun: toggle('--dry-run', 'show what would change, and store nothing'), json };
export const ASKED_WRITE = { yes, ...WRITE };

/** Every command has these. */
export const GLOBAL = {
  url: text('--url <url>', 'the service (default: CONCENTRATE_URL, or http://127.0.0.1:7071)'),
  key: text('--key <key>', 'its key (default: CONCENTRATE_KEY)'),
  timeout: parsed<number>(
    '--timeout <seconds>',
    'how long to wait for an answer (default: 30, or 230 for a plan or write)',
    (text) => (Number(text) > 0 ? Number(text) : refuse('Give a number above 0.')),
  ),
  showSecrets: toggle('--show-secrets', 'do not mask values that look like secrets'),
};

/** For a revision that is an argument. */
export function revisionOf(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new Error(`${quote(text)} is not a revision. Give a whole number, as "concentrate history" lists them.`);
}
