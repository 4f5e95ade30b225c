import { EventEmitter } from 'node:events';
import { messageOf } from '../../base/problem.js';
import type { LogEntry } from '../stack/layer.js';

/** Events and the log. Nothing that happens in the background may crash the app, or pass in silence. */
export class Notifier {
  readonly events = new EventEmitter();
  readonly log: (entry: LogEntry) => void;

  constructor(log: (entry: LogEntry) => void = processWarnings()) {
    this.log = log;
  }

  changed(paths: string[]): void {
    this.#emit('change', paths);
  }

  failed(source: string, error: unknown): void {
    if (this.events.listenerCount('error') === 0) this.log({ level: 'warn', source, message: messageOf(error) });
    else this.#emit('error', error instanceof Error ? error : new Error(messageOf(error)));
  }

  /** One listener's failure must not keep the news from the others. */
  #emit(event: string, argument: unknown): void {
    for (const listener of this.events.rawListeners(event)) {
      (async () => listener(argument))().catch((error: unknown) => this.#listenerFailed(error));
    }
  }

  #listenerFailed(error: unknown): void {
    this.log({ level: 'warn', source: 'listener', message: `failed: ${messageOf(error)}` });
  }
}

/** An outage gives the same warning at every refresh, so a repeat waits this long. */
const REPEAT_AFTER_MS = 600_000;

function processWarnings(): (entry: LogEntry) => void {
  let last = { text: '', time: 0 };
  return ({ level, source, message }) => {
    // Messages can quote files and servers, whose control characters must not reach a terminal.
    const text = `${source}: ${message}`.replace(/[^\P{Cc}\n]/gu, '?');
    if (level !== 'warn' || (text === last.text && Date.now() - last.time < REPEAT_AFTER_MS)) return;
    last = { text, time: Date.now() };
    process.emitWarning(text, 'ConcentrateWarning');
  };
}
