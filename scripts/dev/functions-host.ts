/**
 * Stands in for the Functions host: it routes HTTP to a loaded app's triggers, and fires its timers. It is as unhelpful
 * as the real one, on purpose, so that what would fail in Azure fails here. README.md, beside this file, lists how.
 */
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { messageOf } from '../../src/base/problem.js';
import { listen, stopListening } from '../../src/host/listen.js';
import { hostLog, levelOfOutput } from './host-log.js';
import { headersOf, matcher, mergedQuery, rebuiltPath, segmentsOf } from './host-request.js';
import { startTimer, TIMER_INPUT } from './host-timer.js';
import { type HttpReply, type LoadedApp, type LoadedFunction, loadApp } from './worker.js';

const DEFAULT_BODY_BYTES = 100 * 1024 * 1024;
const REQUEST_LINE_BYTES = 8192;
const HEADER_BYTES = 32 * 1024;
const DRAIN_MS = 30_000;
const HOSTS_OWN = /^\/(admin|runtime)\//i;

export interface FunctionsHost {
  url: string;
  functions: LoadedFunction[];
  /** What the app's entry point threw, if it did. The host then runs on with no functions. */
  loadError: unknown;
  fireTimer(name: string): Promise<unknown>;
  /** As the real host stops: the app hears of it only once the open requests have ended, or been reset. */
  drain(): Promise<void>;
  /** Tells the app first, so that nobody who presses Ctrl-C has to sit out a long poll. */
  close(): Promise<void>;
}

/**
 * `onCrash` is told what the app threw outside any invocation. The host itself logs nothing: it fails the open
 * requests, and replaces the worker. Here that is a fresh load of the app in the same process.
 */
export async function hostApp(folder: string, port: number, onCrash: (error: unknown) => void): Promise<FunctionsHost> {
  const log = hostLog(folder);
  const maxBodyBytes = Number(process.env.FUNCTIONS_REQUEST_BODY_SIZE_LIMIT) || DEFAULT_BODY_BYTES;
  let loadError: unknown;
  const startWorker = (): Promise<LoadedApp> =>
    loadApp(folder, log).catch((error: unknown): LoadedApp => {
      loadError = error;
      log('Host.Function.Console', levelOfOutput(String(error)), String(error), 'worker');
      return { functions: [], terminate: async () => {} };
    });
  let worker = startWorker();
  const { functions } = await worker;
  const invoke = async (name: string, data: unknown): Promise<HttpReply | undefined> =>
    (await worker).functions.find((each) => each.name === name)?.invoke(data);
  const terminate = async (): Promise<unknown> => (await worker).terminate();
  const open = new Set<ServerResponse>();
  process.on('uncaughtException', (error) => {
    for (const outgoing of open) outgoing.writeHead(500).end();
    open.clear();
    worker = worker.then(startWorker);
    onCrash(error);
  });
  const routes = functions
    .filter(({ trigger }) => trigger.type === 'httpTrigger')
    .map(({ name, trigger }) => ({ match: matcher(trigger.route ?? name), methods: trigger.methods, name }));

  const relay = async (incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> => {
    const { method = 'GET', url = '/' } = incoming;
    if (`${method} ${url} HTTP/1.1\r\n`.length > REQUEST_LINE_BYTES) return void outgoing.writeHead(414).end();
    const [sentPath = '/'] = url.split('?', 1);
    if (sentPath.includes('%00')) return void outgoing.writeHead(400).end();
    const segments = segmentsOf(sentPath);
    const [path, search] = [rebuiltPath(segments), url.slice(sentPath.length)];
    const route = routes.find(({ methods, match }) => methods?.includes(method) && match(segments));
    if (!route || HOSTS_OWN.test(path)) return void outgoing.writeHead(404).end();
    const http = {
      method,
      url: `http://127.0.0.1:${incoming.socket.localPort}${path}${search}`,
      headers: headersOf(incoming),
      params: route.match(segments),
      nullableQuery: mergedQuery(search),
      body: method === 'GET' || method === 'HEAD' ? undefined : { bytes: await bodyOf(incoming, maxBodyBytes) },
    };
    open.add(outgoing);
    const reply = await invoke(route.name, { http }).finally(() => open.delete(outgoing));
    if (outgoing.headersSent) return;
    outgoing.statusCode = Number(reply?.statusCode ?? 500);
    for (const [name, value] of Object.entries(reply?.headers ?? {})) outgoing.setHeader(name, value);
    outgoing.end(reply?.body?.bytes);
  };
  const server = createServer({ maxHeaderSize: REQUEST_LINE_BYTES + HEADER_BYTES }, (incoming, outgoing) => {
    relay(incoming, outgoing).catch((error: unknown) => {
      // The library's own errors quote the header that it could not take.
      log(
        'Host',
        'error',
        error instanceof TypeError ? 'The request could not be passed on.' : messageOf(error),
        'host',
      );
      if (!outgoing.headersSent) outgoing.writeHead(500).end();
    });
  });
  const url = await listen(server, port, '127.0.0.1');
  const fireTimer = (name: string): Promise<unknown> =>
    invoke(name, TIMER_INPUT).catch((error: unknown) => log(`Function.${name}`, 'error', messageOf(error), name));
  for (const { name, trigger } of functions) {
    if (trigger.schedule)
      server.on(
        'close',
        startTimer(trigger.schedule, () => void fireTimer(name)),
      );
  }
  return {
    url,
    functions,
    loadError,
    fireTimer,
    async drain() {
      await stopListening(server, DRAIN_MS);
      await terminate();
    },
    async close() {
      await terminate();
      await stopListening(server);
    },
  };
}

/** The whole body is held before the function runs, whoever sent it. */
async function bodyOf(incoming: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of incoming) {
    length += chunk.length;
    if (length <= maxBytes) chunks.push(chunk);
  }
  if (length > maxBytes) throw new Error(`A body is past the host's limit of ${maxBytes} bytes.`);
  // The real host drops a chunked body.
  return incoming.headers['content-length'] === undefined ? Buffer.alloc(0) : Buffer.concat(chunks);
}
