import type { JournalStorage, Mark } from '../../providers/provider.js';
import { inRounds } from '../failures.js';

export type MarkContent = Omit<Mark, 'version'>;

type Change = (mark: MarkContent) => MarkContent | undefined | Promise<MarkContent | undefined>;

/** Reads and writes the mark. A write is conditional on the version last seen, so none undoes another instance's. */
export class Marker {
  readonly #storage: JournalStorage;
  #seen: Mark | undefined;

  constructor(storage: JournalStorage) {
    this.#storage = storage;
  }

  get seen(): MarkContent {
    const { revision = 0, progress, repairs } = this.#seen ?? {};
    return { revision, progress, repairs };
  }

  async read(): Promise<MarkContent> {
    this.#seen = await this.#storage.readMark();
    return this.seen;
  }

  /** `change` gives nothing to leave the mark as it is. `contested` is a write made after another instance's. */
  update(change: Change): Promise<'written' | 'contested' | 'left'> {
    return inRounds(async (round) => {
      const next = await change(this.seen);
      if (!next) return 'left';
      if (await this.#write(next)) return round === 0 ? 'written' : 'contested';
      await this.read();
      return false;
    });
  }

  /** Asks for a turn: rewriting the mark is how an instance that writes without pause learns of another. */
  async knock(): Promise<void> {
    const mark = await this.read();
    if (this.#seen) await this.#write(mark);
  }

  async #write({ revision, ...notes }: MarkContent): Promise<boolean> {
    const written = await this.#storage.writeMark(revision, this.#seen?.version, notes);
    this.#seen = written ?? this.#seen;
    return written !== undefined;
  }
}
