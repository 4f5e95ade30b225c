import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { onTestFinished } from 'vitest';
import { inProcess } from '../support/api.js';
import { heldPort } from '../support/ports.js';

/**
 * The real service behind a `fetch` that needs no socket. `requests` and `statuses` record the traffic, and
 * `intercept` may answer in the service's place.
 */
export function wired(options = {}) {
  const call = inProcess(options);
  onTestFinished(() => call.service.close());
  const wire = {
    call,
    url: 'http://localhost',
    requests: [] as Request[],
    statuses: [] as number[],
    intercept: (_request: Request): Response | Promise<Response> | undefined => undefined,
    async fetch(url, init) {
      const request = new Request(url, init);
      wire.requests.push(request);
      const response = await (wire.intercept(request) ?? call.service.fetch(request));
      wire.statuses.push(response.status);
      return response;
    },
  };
  return wire;
}

export function problem(status: number, fields = {}, headers = {}): Response {
  return Response.json({ status, code: 'test_problem', detail: `Answered ${status}.`, ...fields }, { status, headers });
}

/** A loopback server that lasts until the test ends. Its port stays held. */
export async function listening(listener?: RequestListener, port?: number) {
  const server = createServer(listener);
  await once(server.listen(port ?? (await heldPort()), '127.0.0.1'), 'listening');
  const stop = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  onTestFinished(stop);
  return { url: `http://127.0.0.1:${server.address().port}`, port: server.address().port, stop };
}

/** An address on loopback where nothing listens, until `listening` is given its port. */
export async function stoppedServer() {
  const port = await heldPort();
  return { url: `http://127.0.0.1:${port}`, port };
}
