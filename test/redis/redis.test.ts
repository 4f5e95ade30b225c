import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { Redis } from 'ioredis';
import { createClient } from 'redis';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { literal, loadConfig, redis } from '../../src/index.js';
import { heldPort } from '../support/ports.js';

const host = '127.0.0.1';
let port: number;

beforeAll(async () => {
  port = await heldPort();
  const server = spawn('redis-server', ['--port', String(port), '--bind', host, '--save', '', '--dir', tmpdir()]);
  await new Promise((resolve, reject) => {
    let output = '';
    server.on('error', (error) => {
      reject(new Error(`redis-server did not start (${error.message}). Install it, and put it on the PATH.`));
    });
    server.on('exit', () => reject(new Error(`redis-server stopped early:\n${output}`)));
    server.stdout.on('data', (chunk) => {
      output += chunk;
      if (output.includes('Ready to accept connections')) resolve(undefined);
    });
  });
  return async () => {
    server.kill();
    await once(server, 'exit');
  };
});

describe.each([
  ['node-redis', () => createClient({ socket: { host, port } }).connect()],
  ['ioredis', async () => new Redis({ host, port })],
])('over %s', (name, connect) => {
  let client: Redis | ReturnType<typeof createClient>;
  beforeAll(async () => {
    client = await connect();
  });
  afterAll(() => client?.quit());

  test('a missing key is empty, and a saved one is read by the next app', async () => {
    const load = () => loadConfig([redis(client, { key: `${name}:saved` }), literal({ db: { host: 'h' } })]);
    const first = await load();
    expect(first.value).toEqual({ db: { host: 'h' } });
    await first.set('db.pool', 2).set('text', 'é "x"').save();
    expect((await load()).value).toEqual({ db: { host: 'h', pool: 2 }, text: 'é "x"' });
    expect(JSON.parse(await client.get(`${name}:saved`))).toEqual({ db: { pool: 2 }, text: 'é "x"' });
    expect(await client.ttl(`${name}:saved`)).toBe(-1);
  });

  test('a save sets the TTL, and an expired key reloads as empty', async () => {
    const key = `${name}:brief`;
    const config = await loadConfig([redis(client, { key, ttlSeconds: 600 })]);
    await config.set('a', 1).save();
    expect(await client.ttl(key)).toBeGreaterThan(500);
    await client.expire(key, 0);
    await config.reload();
    expect(config.value).toEqual({});
  });

  test('a save keeps what another app saved before it', async () => {
    const load = () => loadConfig([redis(client, { key: `${name}:shared` })]);
    const [one, other] = [await load(), await load()];
    await one.set('a', 1).save();
    await other.set('b', 2).save();
    await one.reload();
    expect(one.value).toEqual({ a: 1, b: 2 });
  });

  test('a key that holds something else is an error that names it', async () => {
    const key = `${name}:broken`;
    await client.set(key, '{"a":');
    await expect(loadConfig([redis(client, { key })])).rejects.toThrow(`The Redis key ${key}, line 1`);
  });

  test('closing the config leaves the client open', async () => {
    await (await loadConfig([redis(client)])).close();
    expect(await client.ping()).toBe('PONG');
  });

  test('a TTL that Redis would refuse is refused at once', () => {
    expect(() => redis(client, { ttlSeconds: 0.5 })).toThrow('whole number');
  });
});
