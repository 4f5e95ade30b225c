/** A source's rank is its place in the list. When it loads, and so what it can see, is decided here. */

import type { Source } from '../source.js';
import type { Layer } from './layer.js';

/** A layer is kept as it is, and a source is loaded. */
export type Step = Layer | Source;

/** With `mayWait`, a source that might find more in a fuller config gives no layer. */
type Load = (source: Source, seen: readonly Layer[], mayWait: boolean) => Promise<Layer | undefined>;

interface Turn {
  source: Source;
  place: number;
  /** The place of the lowest source that it sees. Past the end of the list, it waits for all the others. */
  reach: number;
}

export async function loadInOrder(steps: readonly Step[], load: Load): Promise<Layer[]> {
  const layers = steps.map((step) => ('load' in step ? undefined : step));
  const loaded = (reach: number): Layer[] => layers.slice(0, reach + 1).filter((layer) => layer !== undefined);
  const tryEach = async (turns: readonly Turn[], mayWait: boolean): Promise<Turn[]> => {
    const waiting: Turn[] = [];
    // Of two that reach equally far the lower goes first, so that the higher can see it.
    for (const turn of turns.toSorted((a, b) => a.reach - b.reach || b.place - a.place)) {
      const seen = loaded(turn.reach);
      const layer = await load(turn.source, seen, mayWait && seen.length < steps.length - 1);
      layers[turn.place] = layer;
      if (!layer) waiting.push({ ...turn, reach: steps.length });
    }
    return waiting;
  };
  const names = steps.map((step) => ('load' in step ? step : step.source).name);
  const turns = steps.flatMap((source, place) =>
    'load' in source ? { source, place, reach: reachOf(source, place, names) } : [],
  );
  const early = turns.filter(({ reach }) => reach < steps.length);
  let waiting = [...(await tryEach(early, true)), ...turns.filter((turn) => !early.includes(turn))];
  // One of them may bring what another is waiting for. When none does, waiting is over.
  for (let progress = true; waiting.length > 0; ) {
    const left = await tryEach(waiting, progress);
    [waiting, progress] = [left, left.length < waiting.length];
  }
  return loaded(steps.length);
}

/** The layers that the one at `place` sees when it is read again in order to be saved. */
export function seenBy(layers: readonly Layer[], place: number): Layer[] {
  return layers.filter(({ source }, at) => at < place || (at > place && layers[place]?.saw.includes(source.name)));
}

function reachOf({ late }: Source, place: number, names: readonly string[]): number {
  if (!late) return place;
  const named = typeof late === 'string' ? names.indexOf(late) : -1;
  return named < 0 ? names.length : Math.max(place, named);
}
