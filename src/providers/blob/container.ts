import type { Readable } from 'node:stream';
import type { BlobItem, BlobRequestConditions, ContainerClient } from '@azure/storage-blob';
import { MIB } from '../../base/limits.js';
import { CALL_TIMEOUT_MS } from '../provider.js';
import { call, codeOf, type Failure } from './call.js';

/** A full page of a listing is slow, and still has to fail within the 10 s in which an outage is reported. */
const PAGE_TIMEOUT_MS = 9000;
const TIMEOUT_MS_PER_MIB = 1000;

const NO_BLOB = ['BlobNotFound'];
const NO_CONTAINER = ['ContainerNotFound'];
// A condition on a missing blob gives a 404 in Azure, and a 412 in Azurite.
const CONFLICT = ['BlobAlreadyExists', 'ConditionNotMet', 'BlobNotFound'];

export interface Download {
  version: string;
  metadata: Record<string, string>;
  leased: boolean;
  /** Absent if there were more than `limit`. */
  bytes: Buffer | undefined;
}

export interface ContainerOptions {
  /** A missing container counts as empty, and an upload makes it. Otherwise it is an outage. */
  optional: boolean;
  /** Waited for before a call's deadline begins. */
  ready?: (() => Promise<unknown>) | undefined;
}

/** One container. Every call has a deadline, and every failure that is not an answer becomes an outage. */
export class BlobContainer {
  readonly #client: ContainerClient;
  readonly #options: ContainerOptions;
  readonly #missing: string[];

  constructor(client: ContainerClient, options: ContainerOptions) {
    this.#client = client;
    this.#options = options;
    this.#missing = options.optional ? [...NO_BLOB, ...NO_CONTAINER] : NO_BLOB;
  }

  readonly #call: typeof call = async (timeoutMs, run) => {
    await this.#options.ready?.();
    return call(timeoutMs, run);
  };

  download(name: string, limit: number, offset?: number): Promise<Download | undefined> {
    return this.#call(CALL_TIMEOUT_MS, async (abortSignal, allow) => {
      const range = offset === undefined ? undefined : limit;
      const blob = this.#client.getBlobClient(name);
      const response = await blob.download(offset, range, { abortSignal }).catch(on(this.#missing, undefined));
      if (!response) return undefined;
      const body = response.readableStreamBody as Readable;
      const found = {
        version: response.etag ?? '',
        metadata: response.metadata ?? {},
        leased: response.leaseStatus === 'locked',
      };
      const size = response.contentLength ?? 0;
      if (size > limit) {
        body.on('error', () => {}).destroy();
        return { ...found, bytes: undefined };
      }
      allow(timeoutFor(size));
      return { ...found, bytes: Buffer.concat(await body.toArray()) };
    });
  }

  /** Gives the new version, or `undefined` if the blob's version is not `replaces`. */
  upload(
    name: string,
    bytes: Uint8Array,
    replaces: string | undefined,
    metadata: Record<string, string> = {},
  ): Promise<string | undefined> {
    const conditions: BlobRequestConditions = replaces === undefined ? { ifNoneMatch: '*' } : { ifMatch: replaces };
    const blobHTTPHeaders = { blobContentType: name.endsWith('.json') ? 'application/json' : 'application/jsonl' };
    const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    return this.#call(timeoutFor(bytes.length), async (abortSignal) => {
      const options = { abortSignal, conditions, metadata, blobHTTPHeaders };
      const put = async (): Promise<string | undefined> =>
        (await this.#client.getBlockBlobClient(name).upload(body, body.length, options)).etag;
      return put()
        .catch(async (error: Failure) => {
          if (!this.#options.optional || !NO_CONTAINER.includes(codeOf(error) ?? '')) throw error;
          await this.#client.createIfNotExists({ abortSignal });
          return put();
        })
        .catch(on(CONFLICT, undefined));
    });
  }

  /** False if the blob's version is not `replaces`. */
  delete(name: string, replaces: string): Promise<boolean> {
    return this.#call(CALL_TIMEOUT_MS, (abortSignal) =>
      this.#client
        .getBlobClient(name)
        .delete({ abortSignal, conditions: { ifMatch: replaces }, deleteSnapshots: 'include' })
        .then(() => true, on([...this.#missing, ...CONFLICT], false)),
    );
  }

  /** Blobs in name order. With `make`, an optional container that is missing is made. */
  async *list(maxPageSize: number, make = false): AsyncGenerator<BlobItem> {
    let continuationToken: string | undefined;
    do {
      const page = await this.#call(maxPageSize === 1 ? CALL_TIMEOUT_MS : PAGE_TIMEOUT_MS, async (abortSignal) => {
        const blobs = this.#client.listBlobsFlat({ abortSignal, includeMetadata: true });
        const result = await blobs
          .byPage({ maxPageSize, continuationToken })
          .next()
          .catch(on(this.#missing, undefined));
        if (!result && make) await this.#client.createIfNotExists({ abortSignal });
        return result?.done === false ? result.value : undefined;
      });
      yield* page?.segment.blobItems ?? [];
      continuationToken = page?.continuationToken;
    } while (continuationToken);
  }
}

function timeoutFor(bytes: number): number {
  return CALL_TIMEOUT_MS + Math.floor(bytes / MIB) * TIMEOUT_MS_PER_MIB;
}

/** Goes by storage's own codes: a proxy's 404 is no missing blob, and a lease's 412 is no lost race. */
function on<T>(codes: readonly string[], result: T): (error: Failure) => T {
  return (error) => {
    if (codes.includes(codeOf(error) ?? '')) return result;
    throw error;
  };
}
