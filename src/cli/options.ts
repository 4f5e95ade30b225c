import { InvalidArgumentError, Option } from 'commander';
import { quote } from '../base/problem.js';

export function option(flags: string, description: string): Option {
  return new Option(flags, description);
}

export function wholeNumber(flags: string, description: string, [least, most] = [0, Number.MAX_SAFE_INTEGER]): Option {
  return option(flags, description).argParser((text) => {
    if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
    if (Number(text) < least) throw new InvalidArgumentError(`Give at least ${least}.`);
    if (Number(text) > most) throw new InvalidArgumentError(`Give at most ${most}.`);
    return Number(text);
  });
}

/** May be repeated, or hold commas, which no area's name can. */
export function names(flags: string, description: string): Option {
  return option(flags, description).argParser((text, earlier: string[] = []) => [
    ...earlier,
    ...text.split(',').map((name) => name.trim()),
  ]);
}

/** May be repeated, for what may hold a comma. */
export function repeated(flags: string, description: string): Option {
  return option(flags, description).argParser((text, earlier: string[] = []) => [...earlier, text]);
}

export function format(...choices: string[]): Option {
  return option('-f, --format <format>', `the form of the output, by default ${choices[0]}`).choices(choices);
}

export const timeout = option(
  '--timeout <seconds>',
  'how long to wait for an answer (default: 30, or 230 for a plan or write)',
).argParser((text) => {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('Give a number above 0.');
  return Number(text);
});
export const rollout = option(
  '--rollout <percent>',
  'turn it on for this share of users, or with "none" end its rollout',
).argParser((text) => {
  if (text === 'none') return text;
  const number = /^\d+(?:\.\d+)?%?$/.test(text) ? Number.parseFloat(text) : Number.NaN;
  if (!(number <= 100)) throw new InvalidArgumentError('Give a number from 0 to 100, or "none".');
  return number;
});
export const encoding = option(
  '--encoding <name>',
  'the code page of files that are not Unicode, such as windows-1252',
);
export const json = option('--json', 'print the result as JSON');
export const jsonOrFormat = option('--json', 'print the result as JSON').conflicts('format');
export const revision = wholeNumber('--revision <n>', 'as it was at that revision');
export const prefix = option('--prefix <text>', 'only areas whose names start with this');
export const message = option('-m, --message <text>', 'why, for the history');
export const dryRun = option('--dry-run', 'show what would change, and store nothing');
export const yes = option('-y, --yes', 'do not ask first; needed where there is no terminal');
export const failOnWarning = option('--fail-on-warning', 'exit 1 if there is a warning, such as of a possible secret');
export const prune = option('--prune', 'also remove the areas that are in no file');
export const prunePrefix = option('--prefix <text>', 'let --prune remove only areas whose names start with this');

export function revisionOf(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new Error(`${quote(text)} is not a revision. Give a whole number, as "concentrate history" lists them.`);
}
