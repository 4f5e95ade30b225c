import type { EraseResult } from '../api/erase.js';
import { withAdvice } from '../api/erase-advice.js';
import { LIMITS } from '../base/limits.js';
import type { EraseOptions, WriteOptions } from './client-types.js';
import type { Answer } from './transport.js';

type Send = (from: number | undefined, options: WriteOptions) => Promise<Answer<EraseResult>>;

/** A long journal takes several calls. This makes them, and adds up their results. */
export async function eraseAll(send: Send, { onProgress, ...options }: EraseOptions): Promise<Answer<EraseResult>> {
  let answer = await send(undefined, options);
  while (answer.value.next !== undefined) {
    const { next, revision, count, places, remaining = [], assembled = [] } = answer.value;
    onProgress?.(next - 1, revision);
    // The call before may have made a revision of its own.
    const { value, ...about } = await send(next, { ...options, expectRevision: undefined });
    const left = [...remaining, ...(value.remaining ?? [])].slice(0, LIMITS.areasInRefusal);
    const sum = { count: count + value.count, places: [...places, ...value.places].slice(0, LIMITS.areasInRefusal) };
    const later = (value.assembled ?? []).filter(
      ({ area, path }) => !assembled.some((known) => known.area === area && known.path === path),
    );
    const shown = [...assembled, ...later].slice(0, LIMITS.areasInRefusal);
    const unerased = { ...(left.length > 0 && { remaining: left }), ...(shown.length > 0 && { assembled: shown }) };
    answer = { ...about, value: withAdvice({ ...value, ...sum, ...unerased }) };
  }
  return answer;
}
