import { BlobServiceClient, type ContainerClient, type StoragePipelineOptions } from '@azure/storage-blob';
import pMap from 'p-map';
import { LIMITS } from '../../base/limits.js';
import {
  CHECKPOINT_NAME,
  DEFAULT_CONTAINER,
  decodeMark,
  encodeMark,
  entryName,
  journalContainer,
  MARK_NAME,
  revisionOfEntry,
} from '../containers.js';
import {
  type AreaStorage,
  type BlobInfo,
  type BlobWrite,
  digestOf,
  type JournalStorage,
  PARALLEL_CALLS,
  type Provider,
} from '../provider.js';
import type { Failure } from './call.js';
import { BlobContainer } from './container.js';
import { SignIn, type StorageCredential } from './sign-in.js';
import { stampOf } from './stamp.js';

export type { StorageCredential };

export interface BlobOptions {
  /** The account: its connection string, or the URL of its blob service. */
  storage: string;
  container?: string | undefined;
  /** Signs in to an endpoint URL. Not needed for a URL with a SAS token. */
  credential?: StorageCredential | undefined;
  /** Asks `credential` for its token now, and not when the first request needs it. */
  signInEarly?: boolean | undefined;
  /** True by default. With false, a missing container is an outage, and its name stays free for a restore. */
  createContainers?: boolean | undefined;
}

const PIPELINE: StoragePipelineOptions = { retryOptions: { maxTries: 1 } };

const SUFFIX = '.json';

export function blobProvider(options: BlobOptions): Provider {
  const { storage, container = DEFAULT_CONTAINER, credential, createContainers = true } = options;
  const isUrl = /^https?:/i.test(storage);
  // The SDK takes a shared key in a credential's place too.
  const signIn = isUrl && credential?.getToken ? SignIn.of(credential) : undefined;
  const service = isUrl
    ? new BlobServiceClient(storage, signIn ?? credential, PIPELINE)
    : BlobServiceClient.fromConnectionString(storage, PIPELINE);
  const ready = signIn && (() => signIn.ready());
  if (options.signInEarly) void ready?.();
  const open = (client: ContainerClient, optional: boolean): BlobContainer =>
    new BlobContainer(client, { optional, ready });
  const journal = service.getContainerClient(journalContainer(container));
  return {
    journal: blobJournal(open(journal, createContainers), open(journal, false)),
    areas: blobAreas(open(service.getContainerClient(container), createContainers)),
  };
}

/**
 * Only a store's first entry may make the journal's container. After that a missing one has been deleted, and making
 * it again would keep Azure from restoring it.
 */
function blobJournal(atFirst: BlobContainer, container: BlobContainer): JournalStorage {
  const holding = (revision: number): BlobContainer => (revision === 1 ? atFirst : container);
  return {
    async newest() {
      for await (const { name, metadata } of atFirst.list(1)) {
        const revision = revisionOfEntry(name);
        if (revision !== undefined) return { revision, hint: metadata?.index };
      }
      return undefined;
    },
    read: async (revision, offset, length) =>
      (await holding(revision).download(entryName(revision), length, offset))?.bytes,
    create: async (revision, bytes, hint) =>
      (await holding(revision).upload(entryName(revision), bytes, undefined, { index: hint })) !== undefined,
    async readWhole(revision) {
      const found = await container.download(entryName(revision), Number.POSITIVE_INFINITY);
      return found?.bytes && { bytes: found.bytes, version: found.version };
    },
    overwrite: async (revision, bytes, hint, replaces) =>
      (await container.upload(entryName(revision), bytes, replaces, { index: hint })) !== undefined,
    async readMark() {
      const found = await container.download(MARK_NAME, 1024);
      return found && decodeMark(found.bytes, found.version);
    },
    async writeMark(revision, replaces, notes) {
      const version = await container.upload(MARK_NAME, encodeMark(revision, notes), replaces);
      return version === undefined ? undefined : { ...notes, revision, version };
    },
    checkpoint: {
      async read(offset, length) {
        const found = await container.download(CHECKPOINT_NAME, length, offset).catch(async (error: Error) => {
          // The range is past its end. An empty blob has no range at all, and is still there to be replaced.
          if ((error.cause as Failure | undefined)?.statusCode !== 416) throw error;
          const whole = await container.download(CHECKPOINT_NAME, 0);
          return whole && { ...whole, bytes: Buffer.alloc(0) };
        });
        return found?.bytes && { bytes: found.bytes, version: found.version };
      },
      write: async (bytes, replaces) => (await container.upload(CHECKPOINT_NAME, bytes, replaces)) !== undefined,
    },
  };
}

function blobAreas(container: BlobContainer): AreaStorage {
  const writeOne = async ({ name, replaces, content }: BlobWrite): Promise<boolean> => {
    if (!content) return replaces === undefined || container.delete(name + SUFFIX, replaces);
    const metadata = { ...content.stamp, revision: String(content.stamp.revision) };
    return (await container.upload(name + SUFFIX, content.bytes, replaces, metadata)) !== undefined;
  };
  return {
    async list() {
      const blobs: BlobInfo[] = [];
      // It is made here so that people have somewhere to upload their first areas.
      for await (const { name, properties, metadata } of container.list(1000, true)) {
        const stray = !name.endsWith(SUFFIX);
        blobs.push({
          name: stray ? name : name.slice(0, -SUFFIX.length),
          // A listing leaves out the quotes that a header has.
          version: `"${properties.etag.replaceAll('"', '')}"`,
          digest: properties.contentMD5?.length ? Buffer.from(properties.contentMD5).toString('base64url') : undefined,
          stamp: stampOf(metadata),
          leased: properties.leaseStatus === 'locked',
          stray,
        });
      }
      return blobs;
    },
    async read(name) {
      const found = await container.download(name + SUFFIX, LIMITS.areaTextBytes);
      if (!found) return undefined;
      const { version, bytes, metadata, leased } = found;
      return { name, version, bytes, leased, digest: bytes && digestOf(bytes), stamp: stampOf(metadata) };
    },
    async *others() {
      for await (const { name } of container.list(1000)) {
        const found = name.endsWith(SUFFIX) ? undefined : await container.download(name, LIMITS.areaTextBytes);
        if (found) yield { name, bytes: found.bytes };
      }
    },
    async write(writes) {
      const made = await pMap(writes, writeOne, { concurrency: PARALLEL_CALLS });
      return writes.filter((_, index) => !made[index]).map(({ name }) => name);
    },
  };
}
