import { once } from 'node:events';
import { keepHeapSmall } from '../../host/heap.js';
import { keepTicksFast } from '../../host/ticks.js';
import { command } from '../command.js';
import * as flag from '../flags.js';
import { untilStopped } from '../io.js';

export const serveUntilStopped = command({
  usage: 'serve',
  summary: 'Run the service in this process, with no Functions host.',
  flags: {
    port: flag.wholeNumber('--port <n>', 'by default PORT, or 7071; 0 takes a free one', [0, 65_535]),
    host: flag.text('--host <address>', 'by default loopback; any other needs CONCENTRATE_KEYS'),
  },
  examples: ['serve', 'serve --port 8080 --host 0.0.0.0'],
  async run({ io, flags, terminal }) {
    const { serve } = await import('../../host/serve.js');
    await untilStopped(io, async (signal) => {
      const { port, host } = flags;
      const log = (level: string, message: string): void =>
        terminal.note(`${new Date().toISOString()} ${level} ${message}`);
      const server = await serve({ env: io.env, cwd: io.cwd, port, host, log });
      keepHeapSmall();
      keepTicksFast();
      terminal.note(`Concentrate is serving at ${server.url}`, 'strong');
      if (!signal.aborted) await once(signal, 'abort');
      await server.close();
    });
  },
});
