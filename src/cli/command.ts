import type { Option } from 'commander';
import type * as flag from './flags.js';
import type { Io } from './io.js';
import type { Terminal } from './output/terminal.js';

/** `Flags` are those that may be read, besides the global ones. */
export interface Context<Flags = unknown> {
  io: Io;
  terminal: Terminal;
  flags: flag.Given<typeof flag.GLOBAL & Flags>;
  /** Set once an answer has said that its secrets are marked. */
  serviceMarks?: boolean;
}

/** For code that heeds one of the shared flags, whichever command it runs for. */
export type ContextWith<Name extends keyof typeof flag> = Context<Pick<typeof flag, Name>>;

export interface Command<Flags = Record<string, Option>> {
  usage: string;
  summary: string;
  flags: Flags;
  examples: string[];
  /** The command refuses stray arguments itself, in its own words. */
  refusesArguments?: boolean;
  /** Gives the exit code, if that is not 0. */
  run(context: Context<Flags>, ...args: string[]): Promise<number | undefined> | Promise<void>;
}

/** Gives `run` the types of the command's own flags. */
export const command = <Flags extends Record<string, Option>>(described: Command<Flags>): Command<Flags> => described;
