import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

const HOST = '127.0.0.1';

/**
 * A loopback port that stays this process's until it ends. It refuses connections, except while a server that was given
 * its number listens there, and that may be another process. So a test can stop a server, and start it again.
 *
 * A port that is simply let go is handed to the next server that asks for any. This one is kept by a connection that
 * was accepted on it and stays open.
 */
export async function heldPort(): Promise<number> {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const caller = connect(port, HOST);
  const [[accepted]] = await Promise.all([once(server, 'connection'), once(caller, 'connect')]);
  for (const socket of [caller, accepted as Socket]) socket.unref();
  server.close();
  return port;
}
