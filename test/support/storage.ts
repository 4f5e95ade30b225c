import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { BlobServiceClient } from '@azure/storage-blob';
import { inject } from 'vitest';
import { connectionString } from '../../src/host/emulator.js';
import { heldPort } from './ports.js';

/** A store that nothing has used, on the run's Azurite, with the SDK's view of its containers. */
export function newStorage() {
  const storage = connectionString(inject('azuritePort'));
  const container = `t${randomUUID().slice(0, 13)}`;
  const service = BlobServiceClient.fromConnectionString(storage);
  const areas = service.getContainerClient(container);
  return {
    storage,
    container,
    env: { CONCENTRATE_STORAGE: storage, CONCENTRATE_CONTAINER: container },
    areas,
    journal: service.getContainerClient(`${container}-journal`),
    /** Writes a blob behind the service's back. */
    async upload(name, content, options = {}) {
      await areas.createIfNotExists();
      const bytes = Buffer.from(
        typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content),
      );
      await areas.getBlockBlobClient(name).upload(bytes, bytes.length, options);
    },
    download: async (name) => (await areas.getBlobClient(name).downloadToBuffer()).toString(),
    async blobNames() {
      const names = [];
      for await (const { name } of areas.listBlobsFlat()) names.push(name);
      return names;
    },
  };
}

const ERRORS = { busy: [503, 'ServerBusy'], modified: [409, 'BlobModifiedWhileReading'] };

/**
 * A loopback proxy before the run's Azurite. It records each call as "METHOD /container/blob?query", and asks
 * `proxy.fault(call)`, which may be async, what to do: nothing, 'refuse', 'busy', 'modified', 'hang' or 'lose-reply'.
 */
export async function storageProxy() {
  const port = inject('azuritePort');
  const server = createServer(async (incoming, outgoing) => {
    const call = `${incoming.method} ${decodeURIComponent(incoming.url).replace(/^\/[^/]+/, '')}`;
    proxy.calls.push(call);
    const body = Buffer.concat(await incoming.toArray().catch(() => []));
    const fault = await proxy.fault(call);
    if (fault === 'hang') return;
    if (fault in ERRORS) {
      const [status, code] = ERRORS[fault];
      const headers = { 'x-ms-error-code': code, 'content-type': 'application/xml' };
      return void outgoing.writeHead(status, headers).end(`<Error><Code>${code}</Code></Error>`);
    }
    if (fault === 'refuse') return void outgoing.destroy();
    const { method, url: path, headers } = incoming;
    request({ host: '127.0.0.1', port, method, path, headers }, (reply) => {
      if (fault !== 'lose-reply') return void reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
      reply.resume();
      outgoing.destroy();
    })
      .on('error', () => outgoing.destroy())
      .end(body);
  });
  await once(server.listen(await heldPort(), '127.0.0.1'), 'listening');
  const proxy = {
    storage: connectionString(server.address().port),
    calls: [],
    fault: (_call) => undefined,
    /** The calls that `work` causes. */
    async during(work) {
      const from = proxy.calls.length;
      await work();
      return proxy.calls.slice(from);
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
  return proxy;
}
