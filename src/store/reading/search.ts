import type { Match, SearchResult } from '../../api/types.js';
import type { Area } from '../../areas/area.js';
import { FLAGS_KEYS, listIn } from '../../areas/flags/list.js';
import { merge, resolvePaced } from '../../areas/merge.js';
import { foldCase } from '../../areas/names.js';
import { isLabelled } from '../../areas/secrets/derived.js';
import { SecretMarks, withMarks } from '../../areas/secrets/marks.js';
import { MIB } from '../../base/limits.js';
import { nestedAt, toPointer, valueAt } from '../../base/pointer.js';
import { isProblem } from '../../base/problem.js';
import { type Leaf, leavesOf } from '../../formats/render/flatten.js';
import type { Row, Snapshot } from '../journal/snapshot.js';
import { pacer } from '../pace.js';
import type { Store } from '../store.js';

const MAX_BYTES = 2 * MIB;

interface OwnValue extends Leaf {
  /** The keys above `path`, where plans and explanations show it. */
  under: readonly string[];
  /** For a part of a flag: the flag's id, and the keys within it. */
  byId?: readonly (string | number)[] | undefined;
}

const folded = (text: string): string => foldCase(text.normalize('NFC'));

/** The own values of these areas whose key or value holds `text`. A key may be written with dots, colons or slashes. */
export async function search(
  store: Store,
  snapshot: Snapshot,
  rows: readonly Row[],
  text: string,
  limit: number,
): Promise<SearchResult> {
  const sought = folded(text);
  const separators = ['.', ':', '/', '__'].filter((separator, at) => at === 0 || sought.includes(separator));
  const isIn = (keys: readonly (string | number)[]): boolean =>
    separators.some((separator) => folded((separator === '/' ? '/' : '') + keys.join(separator)).includes(sought));
  // A flag is also found as results and plans name it, but a word of that prefix alone would find every flag.
  const prefixes = [['flags'], FLAGS_KEYS].filter((prefix) => !isIn(prefix));
  const fits = ({ path, value, byId }: OwnValue): boolean =>
    folded(typeof value === 'string' ? value : JSON.stringify(value)).includes(sought) ||
    isIn(path) ||
    (byId !== undefined && prefixes.some((prefix) => isIn([...prefix, ...byId])));

  const pause = pacer(store.clock);
  const result: SearchResult = { matches: [] };
  let bytes = 0;
  /** False once the result is full. */
  const look = async (area: Area): Promise<boolean> => {
    let marks: SecretMarks | undefined;
    for (const leaf of ownValues(area)) {
      const paused = pause();
      if (paused) await paused;
      if (!fits(leaf)) continue;
      if (result.matches.length === limit || bytes > MAX_BYTES) return false;
      const { value } = leaf;
      const path = toPointer([...leaf.under, ...leaf.path]);
      if (isLabelled(path)) marks ??= await marksFor(store, snapshot, area);
      const match: Match = withMarks({ area: area.area, path, value }, marks?.labelled(path, value) ?? []);
      result.matches.push(match);
      bytes += JSON.stringify(match).length;
    }
    return true;
  };
  const skipIfTooLarge = (error: unknown): true => {
    if (!isProblem(error, 'too_large')) throw error;
    result.truncated = true;
    return true;
  };
  for await (const areas of store.documents.inBatches(rows)) {
    for (const area of areas) if (!(await look(area).catch(skipIfTooLarge))) return { ...result, truncated: true };
  }
  return result;
}

/** The name beside a value may be inherited. */
async function marksFor({ resolver, mode, clock }: Store, snapshot: Snapshot, area: Area): Promise<SecretMarks> {
  const merged = await resolvePaced(await resolver.layers(snapshot, [area.area]), mode, pacer(clock));
  return SecretMarks.of(area.flags ? merge(merged, nestedAt(FLAGS_KEYS, area.flags)) : merged);
}

function* ownValues({ config, flags }: Area): Generator<OwnValue> {
  const listed = listIn(config);
  for (const { path, value } of leavesOf(config)) {
    const isListed = listed && FLAGS_KEYS.every((key, at) => path[at] === key);
    const id = isListed && valueAt(listed[Number(path[FLAGS_KEYS.length])], ['id']);
    // Spreading the leaf here would make a search several times slower.
    yield {
      path,
      value,
      under: [],
      byId: typeof id === 'string' ? [id, ...path.slice(FLAGS_KEYS.length + 1)] : undefined,
    };
  }
  for (const leaf of leavesOf(flags ?? {})) {
    const isShort = leaf.path.length === 1 && typeof leaf.value === 'boolean';
    yield { ...leaf, under: FLAGS_KEYS, byId: isShort ? [...leaf.path, 'enabled'] : leaf.path };
  }
}
