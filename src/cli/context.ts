import type { InputFormat } from '../formats/parse/parse.js';
import type { Io } from './io.js';
import type { Terminal } from './output/terminal.js';

/** Every command's flags. Commander has checked each against its command's choices. */
export interface Flags {
  url?: string;
  key?: string;
  timeout?: number;
  json?: boolean;
  format?: string;
  prefix?: string;
  revision?: number;
  definition?: boolean;
  limit?: number;
  before?: number;
  after?: number;
  to?: number;
  message?: string;
  dryRun?: boolean;
  prune?: boolean;
  yes?: boolean;
  detailedExitcode?: boolean;
  expectRevision?: number;
  name?: string;
  extend?: string[];
  from?: InputFormat | 'kvset';
  encoding?: string;
  exclude?: string[];
  out?: string;
  port?: number;
  host?: string;
  read?: string[];
  plan?: string[];
  write?: string[];
  app?: string;
  connectionString?: boolean;
  remove?: string[];
  string?: boolean;
  on?: boolean;
  off?: boolean;
  rollout?: number | 'none';
  inherited?: boolean;
  keepAlias?: boolean;
  showSecrets?: boolean;
  failOnWarning?: boolean;
  keyVault?: boolean;
  cacheFile?: string;
  expires?: string;
}

export interface Context {
  io: Io;
  terminal: Terminal;
  flags: Flags;
  /** Set once an answer has said that its secrets are marked. */
  serviceMarks?: boolean;
}

/** Gives the exit code, if that is not 0. */
export type Handler = (context: Context, ...args: string[]) => Promise<number | undefined> | Promise<void>;
