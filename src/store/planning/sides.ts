/** Areas with their layers before and after a change, for a plan and for the details of a past revision. */
import type { Area } from '../../areas/area.js';
import { mapPaced, type Pause } from '../../base/pause.js';
import { BATCH_BYTES, batches } from '../batches.js';
import type { Documents } from '../journal/documents.js';
import type { Row, Slot } from '../journal/snapshot.js';

/** Layers are listed winner first. A side on which the area does not exist has none. */
export interface Sides<Layer> {
  before: Layer[];
  after: Layer[];
}

interface Loading<T> {
  documents: Pick<Documents, 'loadEach'>;
  pause: Pause;
  /** In bytes. It decides how many areas are held at a time. */
  weightOf(subject: T): number;
  past?: boolean;
  /** The documents that are not stored yet. */
  drafted?: ReadonlyMap<Slot, Area | undefined>;
}

/** Gives `subjects` a batch at a time, with documents in place of their rows. */
export async function* loadSides<T extends Sides<Row>>(
  subjects: readonly T[],
  { documents, pause, weightOf, past, drafted }: Loading<T>,
): AsyncGenerator<(Omit<T, keyof Sides<Row>> & Sides<Area>)[]> {
  const work = await mapPaced(batches(subjects, weightOf, BATCH_BYTES), pause, (batch) => {
    const rows = new Set(batch.flatMap(({ before, after }) => [...before, ...after]));
    return { batch, rows: [...rows].filter((row) => !drafted?.has(row)) };
  });
  for await (const [{ batch }, loaded] of documents.loadEach(work, past)) {
    const areasOf = (layers: Row[]): Area[] => layers.flatMap((row) => loaded.get(row) ?? drafted?.get(row) ?? []);
    yield batch.map((each) => ({ ...each, before: areasOf(each.before), after: areasOf(each.after) }));
  }
}
