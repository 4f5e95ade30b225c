import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { LIMITS } from '../base/limits.js';
import { Problem } from '../base/problem.js';
import { tooLarge } from '../http/body.js';
import type { Core, Unrouted } from '../http/core.js';
import type { ApiResponse } from '../http/exchange.js';
import type { Log } from '../store/caller.js';

/** An upload that has gone silent gives its share of the memory back. */
const STALLED_BODY_MS = 30_000;

/**
 * Answers that are ready at once go out together at the end of the event loop's turn. Under load, reading every
 * socket and then writing every socket takes far fewer switches between processes than taking turns does.
 */
export function nodeListener(core: Core, log: Log): RequestListener {
  const ready: [ServerResponse, ApiResponse][] = [];
  const flush = (): void => {
    for (const [outgoing, response] of ready.splice(0)) send(outgoing, response);
  };
  return (incoming, outgoing) => {
    const response = core.route(new NodeRequest(incoming, outgoing), log);
    if (response instanceof Promise) void response.then((response) => send(outgoing, response));
    else if (ready.push([outgoing, response]) === 1) setImmediate(flush);
  };
}

function send(outgoing: ServerResponse, { status, headers, body }: ApiResponse): void {
  if (status !== 304 && status !== 204) {
    headers['content-length'] = String(typeof body === 'string' ? Buffer.byteLength(body) : (body?.length ?? 0));
  }
  outgoing.writeHead(status, headers).end(body);
}

class NodeRequest implements Unrouted {
  readonly method: string;
  readonly url: string;
  readonly query: URLSearchParams;
  params: Unrouted['params'] = {};
  readonly #incoming: IncomingMessage;
  readonly #outgoing: ServerResponse;
  #signal: AbortSignal | undefined;

  constructor(incoming: IncomingMessage, outgoing: ServerResponse) {
    this.method = incoming.method ?? 'GET';
    this.url = incoming.url ?? '/';
    const mark = this.url.indexOf('?');
    this.query = new URLSearchParams(mark < 0 ? undefined : this.url.slice(mark));
    this.#incoming = incoming;
    this.#outgoing = outgoing;
  }

  get headers(): this {
    return this;
  }

  get(name: string): string | null {
    const { headers } = this.#incoming;
    const key = name.toLowerCase();
    return Object.hasOwn(headers, key) ? String(headers[key]) : null;
  }

  get signal(): AbortSignal {
    if (!this.#signal) {
      const controller = new AbortController();
      if (this.#outgoing.destroyed) controller.abort();
      this.#outgoing.once('close', () => controller.abort());
      this.#signal = controller.signal;
    }
    return this.#signal;
  }

  async *chunks(): AsyncGenerator<Buffer> {
    const incoming = this.#incoming;
    const stalled = setTimeout(() => incoming.destroy(), STALLED_BODY_MS);
    try {
      for await (const chunk of incoming.iterator({ destroyOnReturn: false })) {
        stalled.refresh();
        yield chunk;
      }
    } catch {
      throw new Problem('invalid_request', 'The connection ended before the body did. Send the request again.');
    } finally {
      clearTimeout(stalled);
      // After a refusal the rest is read and dropped, so that the client gets to see the answer.
      incoming.resume();
    }
  }

  /** Only an `auth` module reads a body this way. */
  async arrayBuffer(): Promise<ArrayBuffer> {
    const chunks: Buffer[] = [];
    let length = 0;
    for await (const chunk of this.chunks()) {
      length += chunk.length;
      if (length > LIMITS.applyBytes) throw tooLarge('apply');
      chunks.push(chunk);
    }
    return new Uint8Array(Buffer.concat(chunks)).buffer;
  }
}
