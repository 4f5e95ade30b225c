import { LIMITS, MIB } from '../../base/limits.js';
import { mapPaced, type Pause } from '../../base/pause.js';
import { Problem } from '../../base/problem.js';

/** Joins a text for each item. Where each names its whole path, the result can be far larger than the config. */
export async function spellOut<T>(
  items: Iterable<T>,
  pause: Pause,
  textOf: (item: T) => string,
  between = '',
): Promise<string> {
  let length = 0;
  const texts = await mapPaced(items, pause, (item) => {
    const text = textOf(item);
    length += text.length;
    if (length > LIMITS.spelledOutBytes) throw tooLongSpelledOut();
    return text;
  });
  return texts.join(between);
}

export function tooLongSpelledOut(): Problem {
  const limit = `${LIMITS.spelledOutBytes / MIB} MiB`;
  return new Problem(
    'too_large',
    `With every value's path spelled out, this config is past the limit of ${limit}. Read it as JSON, or shorten its keys.`,
  );
}
