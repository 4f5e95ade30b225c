/** The plain GETs of a new process, with the SDK as their judge. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { LIMITS } from '../../../src/base/limits.js';
import { connectionString } from '../../../src/host/emulator.js';
import { blobProvider } from '../../../src/providers/blob/blob.js';
import { coldBlobProvider } from '../../../src/providers/blob/cold.js';
import { plainAccount } from '../../../src/providers/blob/plain-account.js';
import { inProcess } from '../../support/api.js';
import { newStorage, storageProxy } from '../../support/storage.js';

vi.mock('../../../src/providers/blob/blob.js', { spy: true });
for (const name of ['HTTPS_PROXY', 'HTTP_PROXY', 'ALL_PROXY']) {
  for (const spelling of [name, name.toLowerCase()]) delete process.env[spelling];
}

const storage = newStorage();
beforeAll(async () => {
  const service = inProcess({ provider: blobProvider(storage) });
  for (const area of ['plain', 'zoë 1.b', 'leased']) await service.set({ area, config: { text: 'é' } });
  await storage.areas.getBlobClient('leased.json').getBlobLeaseClient().acquireLease(-1);
  await storage.upload('by-hand.json', { config: {} });
  await storage.upload('empty.json', '');
  await storage.upload('huge.json', ' '.repeat(LIMITS.areaTextBytes + 1));
});

/** What a new provider gives, and whether it needed the SDK for that. */
async function cold(call, options = storage) {
  const outcome = (provider) => call(provider).catch(({ message }) => ({ message }));
  const expected = await outcome(blobProvider(options));
  blobProvider.mockClear();
  const found = await outcome(await coldBlobProvider(options));
  const usedSdk = blobProvider.mock.calls.length > 0;
  // A deep comparison of megabytes is slow.
  expect(JSON.stringify(found)).toBe(JSON.stringify(expected));
  return { found, usedSdk };
}

const newest = ({ journal }) => journal.newest();
const entry =
  (...range) =>
  ({ journal }) =>
    journal.read(...range);
const area =
  (name) =>
  ({ areas }) =>
    areas.read(name);

it.each([
  ['the newest entry', newest, { revision: 3, hint: expect.any(String) }],
  ['part of an entry', entry(2, 5, 20), expect.objectContaining({ length: 20 })],
  ['more than an entry has', entry(2, 5, 1e6), expect.any(Buffer)],
  ['an entry that is not there yet', entry(4, 0, 10), undefined],
  ['an area', area('plain'), expect.objectContaining({ stamp: expect.objectContaining({ revision: 1 }) })],
  ['a name that must be escaped', area('zoë 1.b'), expect.objectContaining({ name: 'zoë 1.b' })],
  ['a leased blob', area('leased'), expect.objectContaining({ leased: true })],
  ['a blob without a stamp', area('by-hand'), expect.objectContaining({ stamp: undefined })],
  ['a missing blob', area('none'), undefined],
])('reads %s as the SDK does, without it', async (_, call, found) => {
  expect(await cold(call)).toEqual({ found, usedSdk: false });
});

const wrongKey = storage.storage.replace(/AccountKey=[^;]+/, 'AccountKey=d3Jvbmc=');

it.each([
  ['an empty blob', area('empty'), storage],
  ['a blob that is too large', area('huge'), storage],
  ['a range past the end', entry(2, 1e6, 10), storage],
  ['a new store', newest, newStorage()],
  ['a deleted journal', entry(2, 0, 10), newStorage()],
  ['a wrong key', newest, { ...storage, storage: wrongKey }],
])('leaves %s to the SDK', async (_, call, options) => {
  expect(await cold(call, options)).toMatchObject({ usedSdk: true });
});

it.each(['refuse', 'busy', 'modified', 'hang', 'lose-reply'])(
  'gets through a first call that meets "%s"',
  async (fault) => {
    const proxy = await storageProxy();
    onTestFinished(proxy.close);
    proxy.fault = () => (proxy.calls.length === 1 ? fault : undefined);
    const { journal } = await coldBlobProvider({ ...storage, storage: proxy.storage });
    expect(await journal.newest()).toMatchObject({ revision: 3 });
    expect(proxy.calls).toEqual([proxy.calls[1], proxy.calls[0]]);
  },
);

it.each([
  ['with the SDK', blobProvider],
  ['that began without it', coldBlobProvider],
])('a read %s is sent again while the blob is being modified', async (_, make) => {
  for (const read of [area('plain'), entry(2, 5, 20)]) {
    const proxy = await storageProxy();
    onTestFinished(proxy.close);
    proxy.fault = () => (proxy.calls.length <= 2 ? 'modified' : undefined);
    expect(await read(await make({ ...storage, storage: proxy.storage }))).toEqual(await read(blobProvider(storage)));
    expect(proxy.calls).toHaveLength(3);
  }
});

const RANGE = { 'content-range': 'bytes 0-9/100' };

it.each([
  ["a proxy's 404", (response) => response.writeHead(404).end('Not found')],
  ["a proxy's page", (response) => response.end('Sign in')],
  ['a short range', (response) => response.writeHead(206, RANGE).end('12345')],
  ['a body that breaks off', (response) => response.writeHead(206, RANGE).write('12345', () => response.destroy())],
])('takes %s for no answer', async (_, answer) => {
  let calls = 0;
  const server = createServer((_request, response) => (calls++ ? response.writeHead(403).end() : answer(response)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const { journal } = await coldBlobProvider({ storage: connectionString(server.address().port) });
  await expect(journal.read(1, 0, 10)).rejects.toThrow('Storage is unavailable: 403');
});

it('leaves everything to the SDK where a proxy is named', async () => {
  vi.stubEnv('https_proxy', 'http://127.0.0.1:1');
  onTestFinished(() => void vi.unstubAllEnvs());
  blobProvider.mockClear();
  await coldBlobProvider(storage);
  expect(blobProvider).toHaveBeenCalledOnce();
});

it.each([
  'https://127.0.0.1/account?sig=s',
  'BlobEndpoint=https://127.0.0.1/account;SharedAccessSignature=sig=s',
  'DefaultEndpointsProtocol=https;AccountName=a;AccountKey=a2V5',
  'DefaultEndpointsProtocol=https;AccountName=a;AccountKey=a2V5;EndpointSuffix=invalid; BlobEndpoint=https://127.0.0.1',
  'DefaultEndpointsProtocol=ftp;AccountName=a;AccountKey=a2V5;EndpointSuffix=invalid',
])('does not itself read the storage setting %s', (setting) => {
  expect(plainAccount(setting, undefined)).toBeUndefined();
});
