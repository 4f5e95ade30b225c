import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it } from 'vitest';
import { api } from './api.js';
import { heldPort } from './ports.js';
import { startServe } from './processes.js';

it('gives a held port to no server that asks for any', async () => {
  const held = new Set();
  while (held.size < 100) held.add(await heldPort());
  // Ports that had been let go would be met some dozens of times.
  const taken = [];
  for (let tries = 0; tries < 5000; tries++) {
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    if (held.has(server.address().port)) taken.push(server.address().port);
    server.close();
  }
  expect(taken).toEqual([]);
});

it('refuses connections before and after another process serves there', async () => {
  const port = await heldPort();
  const call = api(`http://127.0.0.1:${port}`);
  for (const _ of [1, 2]) {
    await expect(call.read('/areas')).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } });
    const server = await startServe({ CONCENTRATE_PROVIDER: 'memory', PORT: String(port) });
    expect((await call('GET', '/areas', undefined, { connection: 'close' })).body).toEqual([]);
    await server.stop();
  }
});
