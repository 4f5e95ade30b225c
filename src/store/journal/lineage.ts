/**
 * Makes sure that the journal in storage is still the one that this instance has been reading.
 *
 * Somebody may delete it, put an older copy in its place, or begin another there. Revision numbers would then mean two
 * things, so an instance that finds its own last entry gone neither reads nor writes the journal until that is back.
 */
import { isProblem, type Problem } from '../../base/problem.js';
import { type JournalStorage, unavailable } from '../../providers/provider.js';
import { damaged, decodeLine, decodePrelude, type Header, idOf, PRELUDE_BYTES } from './entry.js';
import { Snapshot } from './snapshot.js';

export class Lineage {
  readonly #storage: JournalStorage;
  readonly #onReturn: () => void;
  #lost: number | undefined;
  /** The newest revision that this instance knows. */
  last = Snapshot.empty;

  /** `onReturn` must drop what is cached, since some of it may have been read from the other journal. */
  constructor(storage: JournalStorage, onReturn: () => void) {
    this.#storage = storage;
    this.#onReturn = onReturn;
  }

  /** What is wrong, while the journal lacks this instance's last revision. */
  get problem(): Problem | undefined {
    if (this.#lost === undefined) return undefined;
    return unavailable(
      `the journal no longer has revision ${this.#lost} as this instance read it, so it was deleted or replaced. Restore it. Restart the service only to go on from the journal as it is now.`,
    );
  }

  get intact(): boolean {
    return this.#lost === undefined;
  }

  /** Throws unless storage holds the very entry that `last` was made from. */
  async confirm(): Promise<void> {
    const { revision, id } = this.last;
    if (revision === 0) return;
    const found = await this.#idAt(revision).catch((error: unknown) => {
      if (!isProblem(error, 'journal_damaged')) throw error;
    });
    if (found !== id) {
      this.#lost = Math.max(revision, this.#lost ?? 0);
    } else if (this.#lost !== undefined && revision >= this.#lost) {
      this.#lost = undefined;
      this.#onReturn();
    }
    if (!this.intact) throw this.problem;
  }

  async read(revision: number, offset: number, length: number): Promise<Uint8Array | undefined> {
    if (!this.intact) throw this.problem;
    return this.#storage.read(revision, offset, length);
  }

  /** The error for an entry that is not as the index says. That is no damage if the whole journal is another. */
  async damaged(revision: number): Promise<Problem> {
    await this.confirm();
    return damaged(revision);
  }

  async #idAt(revision: number): Promise<string | undefined> {
    const first = await this.#storage.read(revision, 0, PRELUDE_BYTES);
    if (!first) return undefined;
    const { id, offset, length } = decodePrelude(Buffer.from(first), revision);
    if (id !== undefined) return id;
    const line = new TextDecoder().decode(await this.#storage.read(revision, offset, length));
    const { index } = decodeLine<Partial<Header>>(line, revision);
    return index && idOf(index);
  }
}
