import { createServer } from 'node:http';
import { Problem } from '../base/problem.js';
import { NO_GRANTS } from '../http/access/access.js';
import { isLoopback } from '../http/access/origin.js';
import type { Log } from '../store/caller.js';
import { listen, stopListening } from './listen.js';
import { oneLine, stderrLog } from './log.js';
import { nodeListener } from './node-listener.js';
import { type Env, integer, isHosted, readSettings } from './settings.js';
import { RECONCILE_MINUTES, timedReconcile } from './timed-reconcile.js';
import { wire } from './wire.js';

export interface ServeOptions {
  /** The settings. `process.env` by default. */
  env?: Env | undefined;
  /** Wins over the settings. 0 takes a free port. */
  port?: number | undefined;
  /** `127.0.0.1` by default. Any address but loopback needs grants. */
  host?: string | undefined;
  /** Where relative paths in the settings start. */
  cwd?: string | undefined;
  /** Standard error by default. */
  log?: Log | undefined;
}

export interface RunningServer {
  url: string;
  /** Stops, once the requests under way are answered. */
  close(): Promise<void>;
}

/** Serves the API on plain Node, as the settings describe it. */
export async function serve(options: ServeOptions = {}): Promise<RunningServer> {
  const { env = process.env, host = '127.0.0.1', cwd = process.cwd() } = options;
  const log = oneLine(options.log ?? stderrLog);
  const settings = await readSettings(env, cwd);
  const loopback = isLoopback(host) && !isHosted(env);
  if (!isLoopback(host) && settings.grants.length === 0 && !settings.auth)
    throw new Problem('invalid_setting', NO_GRANTS);
  const port = integer({ value: options.port ?? settings.port, name: 'The port' }, 0, 65_535) ?? 0;
  const core = await wire(settings, env, loopback);
  const server = createServer(nodeListener(core, log));
  const url = await listen(server, port, host);
  const timer = setInterval(() => void timedReconcile(core.store, log), RECONCILE_MINUTES * 60_000);
  return {
    url,
    close() {
      clearInterval(timer);
      core.close();
      return stopListening(server);
    },
  };
}
