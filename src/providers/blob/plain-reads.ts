import type { IncomingHttpHeaders } from 'node:http';
import { LIMITS } from '../../base/limits.js';
import { entryName, journalContainer, revisionOfEntry } from '../containers.js';
import { type AreaBlob, digestOf, type JournalStorage } from '../provider.js';
import type { AccountGet } from './plain-account.js';
import { stampOf } from './stamp.js';

/** An entry's name and its hint, which is base64, have nothing that XML would escape. */
const FIRST_BLOB = /<Blob><Name>([\w.-]+)<\/Name>.*<index>([\w+/=]+)<\/index>.*<\/EnumerationResults>/s;

interface Range {
  headers: IncomingHttpHeaders;
  bytes: Buffer;
  isWhole: boolean;
}

/** The calls of a cold read. Each gives what the SDK's would, or throws if the answer is anything but the usual one. */
export class PlainReads {
  readonly #get: AccountGet;
  readonly #areas: string;
  readonly #journal: string;

  constructor(get: AccountGet, container: string) {
    this.#get = get;
    this.#areas = encodeURIComponent(container);
    this.#journal = journalContainer(this.#areas);
  }

  async newest(signal: AbortSignal): ReturnType<JournalStorage['newest']> {
    const path = `${this.#journal}?comp=list&maxresults=1&restype=container&include=metadata`;
    const { status, body } = await this.#get(path, {}, signal);
    const [, name = '', hint] = FIRST_BLOB.exec(body.toString()) ?? [];
    const revision = revisionOfEntry(name);
    if (status !== 200 || revision === undefined) throw new Error('The listing does not begin with an entry.');
    return { revision, hint };
  }

  async entry(revision: number, offset: number, length: number, signal: AbortSignal): Promise<Buffer | undefined> {
    return (await this.#range(`${this.#journal}/${entryName(revision)}`, offset, length, signal))?.bytes;
  }

  /** It asks for a range, since anybody may have put a blob of any size there. */
  async area(name: string, signal: AbortSignal): Promise<AreaBlob | undefined> {
    const found = await this.#range(`${this.#areas}/${encodeURIComponent(name)}.json`, 0, LIMITS.areaTextBytes, signal);
    if (!found) return undefined;
    const { headers, bytes, isWhole } = found;
    if (!isWhole || !headers.etag) throw new Error('The answer is not a whole blob.');
    const metadata = Object.entries(headers).flatMap(([header, value]) =>
      header.startsWith('x-ms-meta-') ? [[header.slice('x-ms-meta-'.length), value]] : [],
    );
    const leased = headers['x-ms-lease-status'] === 'locked';
    const stamp = stampOf(Object.fromEntries(metadata));
    return { name, version: headers.etag, bytes, leased, digest: digestOf(bytes), stamp };
  }

  async #range(path: string, offset: number, length: number, signal: AbortSignal): Promise<Range | undefined> {
    const asked = { 'x-ms-range': `bytes=${offset}-${offset + length - 1}` };
    const { status, headers, body } = await this.#get(path, asked, signal);
    // A proxy's 404, or a missing container, is no missing blob.
    if (status === 404 && headers['x-ms-error-code'] === 'BlobNotFound') return undefined;
    const size = Number(headers['content-range']?.split('/')[1]);
    const end = Math.min(offset + length, size);
    const fits = headers['content-range'] === `bytes ${offset}-${end - 1}/${size}` && body.length === end - offset;
    if (status !== 206 || !fits) throw new Error('The answer is not the range that was asked for.');
    return { headers, bytes: body, isWhole: body.length === size };
  }
}
