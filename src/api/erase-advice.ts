import type { EraseResult } from './erase.js';

/** The result, with what to try if the text may well still be in history. `from` is the first revision that it covers. */
export function withAdvice({ advice: _, ...result }: EraseResult, from = 1): EraseResult {
  if (result.assembled) {
    const advice =
      'References put the text together from parts in some past values, which still show it. Erase the secret part alone, or the string as its definition has it, with its references.';
    return { ...result, advice };
  }
  if (result.count > 0 || result.next !== undefined) return result;
  const advice = `Nothing was found${from > 1 ? ` from revision ${from} on` : ''}. Try the secret part alone, exactly as it was stored: in the same case, and without the quotes or escapes of a file or a URL.`;
  return { ...result, advice };
}
