/**
 * Copies of the present documents in one blob, so that reading a whole store does not take a call for each area.
 *
 * A copy is used only for the very row that it was made from, and only if its own digest fits. So a checkpoint can be
 * incomplete, but never wrong, and deleting it loses nothing. docs/storage.md has the layout.
 */
import pMap from 'p-map';
import { MIB } from '../../base/limits.js';
import { eachPaced } from '../../base/pause.js';
import { type CheckpointStorage, digestOf, PARALLEL_CALLS } from '../../providers/provider.js';
import { batches } from '../batches.js';
import type { Clock } from '../clock.js';
import { inRounds } from '../failures.js';
import { pacer } from '../pace.js';
import { byName, type Row, type Snapshot } from './snapshot.js';
import { cut, isDocumentOf, type Stretch, stretches } from './stretches.js';

const LAYOUT = 1;
const PRELUDE_BYTES = 64;
const MAX_BYTES = 32 * MIB;
/** About what a document's line in the directory takes. */
const LISTED_BYTES = 64;
/** How long an instance goes by the directory that it has read, or by there being none. */
const TRUSTED_MS = 30_000;
/** Each document that it lacks costs a reader one call, and each renewal leaves a blob version behind. */
const [MAY_LACK, MAY_LACK_SHARE] = [8, 0.004];

type Listed = [key: string, length: number, checksum: string];

interface Directory {
  /** Absent if there is no checkpoint. */
  version: string | undefined;
  copies: Map<string, { offset: number; checksum: string }>;
}

type Copy = Row & { row: Row; checksum: string };

type Found<Document> = (row: Row, document: Document) => unknown;

const keyOf = ({ revision, offset, digest }: Row): string => `${revision}:${offset}:${digest}`;
const checksumOf = (bytes: Uint8Array): string => digestOf(bytes).slice(0, 8);

export class Checkpoint {
  readonly #storage: CheckpointStorage;
  readonly #clock: Clock;
  #known: { at: number; directory: Promise<Directory> } | undefined;

  constructor(storage: CheckpointStorage, clock: Clock) {
    this.#storage = storage;
    this.#clock = clock;
  }

  /** Hands over those of these rows' documents that it has. */
  async read(rows: readonly Row[], found: Found<Uint8Array>): Promise<void> {
    if (!(await this.#readOnce(rows, found))) await this.#readOnce(rows, found);
  }

  /** Writes a new one if reading the store would otherwise take many calls more. */
  async renew(
    newest: () => Promise<Snapshot>,
    load: (rows: readonly Row[], found: Found<string>) => Promise<void>,
  ): Promise<void> {
    // The version is read before the snapshot, so that this write fails if an erasure has cleared the checkpoint since.
    const { version, copies } = await this.#directory(true);
    const snapshot = await newest();
    const rows = smallest(snapshot.rows());
    const lacking = rows.filter((row) => !copies.has(keyOf(row))).length;
    if (lacking <= Math.max(MAY_LACK, rows.length * MAY_LACK_SHARE)) return;
    const [listed, lines]: [Listed[], Buffer[]] = [[], []];
    await load(rows, (row, text) => {
      const line = Buffer.from(`${text}\n`);
      listed.push([keyOf(row), line.length - 1, checksumOf(line.subarray(0, -1))]);
      lines.push(line);
    });
    await this.#storage.write(encode(listed, lines), version);
    this.#known = undefined;
  }

  /** Leaves an empty one, even where there was none, so that no write which is under way can land. */
  async clear(): Promise<void> {
    await inRounds(async () => {
      const found = await this.#storage.read(0, PRELUDE_BYTES);
      return this.#storage.write(encode([], []), found?.version);
    });
  }

  /** False if the checkpoint has been replaced since its directory was read. */
  async #readOnce(rows: readonly Row[], found: Found<Uint8Array>): Promise<boolean> {
    const { version, copies } = await this.#directory();
    const wanted = rows.flatMap((row): Copy[] => {
      const copy = copies.get(keyOf(row));
      return copy ? [{ ...row, ...copy, revision: 0, row }] : [];
    });
    const read = async (stretch: Stretch<Copy>): Promise<boolean> => {
      const stored = await this.#storage.read(stretch.offset, stretch.length);
      await eachPaced(stretch.parts, pacer(this.#clock), (copy) => {
        const bytes = cut(stored?.bytes, stretch, copy);
        if (isDocumentOf(copy.row, bytes) && checksumOf(bytes) === copy.checksum) found(copy.row, bytes);
      });
      return stored?.version === version;
    };
    const isSame = (await pMap(stretches(wanted), read, { concurrency: PARALLEL_CALLS })).every(Boolean);
    if (!isSame) this.#known = undefined;
    return isSame;
  }

  #directory(afresh = false): Promise<Directory> {
    const at = this.#clock.now();
    if (afresh || !this.#known || at - this.#known.at > TRUSTED_MS) {
      const directory = readDirectory(this.#storage).catch((error: unknown) => {
        this.#known = undefined;
        throw error;
      });
      this.#known = { at, directory };
    }
    return this.#known.directory;
  }
}

/** As many rows as fit, in name order, which is the order in which whole-store reads ask for them. */
function smallest(rows: readonly Row[]): Row[] {
  const bySize = rows.toSorted((a, b) => a.length - b.length);
  return (batches(bySize, ({ length }) => length + LISTED_BYTES, MAX_BYTES)[0] ?? []).sort(byName);
}

function encode(listed: readonly Listed[], lines: readonly Buffer[]): Buffer {
  const directory = `${JSON.stringify(listed)}\n`;
  const prelude = JSON.stringify({ checkpoint: LAYOUT, directory: directory.length }).padEnd(PRELUDE_BYTES - 1);
  return Buffer.concat([Buffer.from(`${prelude}\n${directory}`), ...lines]);
}

/** One that makes no sense, or has another layout, lists nothing. */
async function readDirectory(storage: CheckpointStorage): Promise<Directory> {
  const first = await storage.read(0, PRELUDE_BYTES);
  const directory: Directory = { version: first?.version, copies: new Map() };
  const { checkpoint, directory: length } = parse<{ checkpoint: number; directory: number }>(first?.bytes) ?? {};
  if (checkpoint !== LAYOUT || !isSize(length)) return directory;
  const listed = parse<Listed[]>((await storage.read(PRELUDE_BYTES, length))?.bytes);
  let offset = PRELUDE_BYTES + length;
  for (const line of Array.isArray(listed) ? listed : []) {
    if (!isSize(line?.[1])) break;
    directory.copies.set(line[0], { offset, checksum: line[2] });
    offset += line[1] + 1;
  }
  return directory;
}

function isSize(value: unknown): value is number {
  return Number.isInteger(value) && Number(value) > 0 && Number(value) <= MAX_BYTES;
}

function parse<T>(bytes: Uint8Array | undefined): T | undefined {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}
