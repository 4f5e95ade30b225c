import { hidingMarked, type Marked } from '../../areas/secrets/derived.js';
import { leavesOf, looksSecret, MASK, masked, secretIn } from '../../areas/secrets/secrets.js';
import type { Json } from '../../base/json.js';
import { fromPointer, toPointer } from '../../base/pointer.js';
import { Problem } from '../../base/problem.js';
import { type Draft, type Fields, parseDraft, textOf } from './draft.js';

/** Gives the value at a path of a config, with its secrets masked. */
export type Mask = (path: string, value: Json) => Json;

/** The service's marks on `rows` tell what a value alone does not. */
export function maskFor(rows: readonly Marked[]): Mask {
  const hide = hidingMarked(rows);
  return (path, value) => masked(fromPointer(path), hide(path, value));
}

/** What to show in place of a draft that holds secrets. It is only to be looked at. */
export function coverOf({ text, base }: Draft, mask: Mask): string | undefined {
  try {
    const fields = parseDraft(text);
    const config: Fields = fields.config === undefined ? {} : { config: mask('', fields.config) };
    const cover = textOf({ ...(masked([], fields) as Fields), ...config });
    return cover === textOf(fields) ? undefined : cover;
  } catch {
    // There is no telling which parts of a text that does not parse are the secrets.
    return looksSecret([], base?.fields) || looksSecret([], text) ? MASK : undefined;
  }
}

/** A mask that was copied from the page would take the place of the secret that it stands for. */
export function refuseMasks(before: Fields | undefined, after: Fields): void {
  const stored = new Set(Array.from(leavesOf([], before), ({ path, value }) => `${toPointer(path)} ${value}`));
  for (const leaf of leavesOf([], after)) {
    const { path, value } = leaf;
    if (typeof value !== 'string' || !value.includes(MASK) || stored.has(`${toPointer(path)} ${value}`)) continue;
    // A whole value is masked also for reasons that lie in other layers.
    if (value !== MASK && !secretIn({ ...leaf, value: value.replaceAll(MASK, 'a1b2c3d4e5f6g7h8') })) continue;
    throw new Problem(
      'invalid_area',
      `${toPointer(path)} holds a mask, ${MASK}, where a secret would be. Show secrets, and copy the value again.`,
    );
  }
}
