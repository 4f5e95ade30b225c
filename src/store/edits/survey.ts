/** Finds what differs between the area blobs and a settled snapshot. */
import pMap from 'p-map';
import { parseName } from '../../areas/names.js';
import { LIMITS, MIB } from '../../base/limits.js';
import { Problem, quote } from '../../base/problem.js';
import { type AreaBlob, type AreaStorage, type BlobInfo, PARALLEL_CALLS } from '../../providers/provider.js';
import type { Snapshot } from '../journal/snapshot.js';
import type { Fault } from '../planning/context.js';
import type { Edit } from '../planning/plan.js';
import { agrees, byAreaName, isLeftover } from '../writing/area-blobs.js';
import { missingFrom } from '../writing/repairs.js';

export interface Survey {
  edits: Edit[];
  faults: Fault[];
  leftovers: BlobInfo[];
  /** The areas that have no blob. */
  missing: string[];
  /** By area, a key for each blob that seemed to differ. It stands for that version of the blob beside that row. */
  pairs: Map<string, string>;
}

/** `alike` are the `pairs` of an earlier survey that turned out to be no change. They are not downloaded again. */
export async function survey(
  areas: AreaStorage,
  snapshot: Snapshot,
  alike: ReadonlyMap<string, string>,
): Promise<Survey> {
  const blobs = await areas.list();
  const found: Survey = {
    edits: [],
    faults: [],
    leftovers: blobs.filter((blob) => isLeftover(blob, snapshot)),
    missing: missingFrom(byAreaName(blobs), snapshot),
    pairs: new Map(),
  };
  const pairOf = ({ name, version }: BlobInfo): string => `${version} ${snapshot.row(name)?.digest}`;
  const examine = async (listed: BlobInfo | AreaBlob): Promise<void> => {
    try {
      checkName(listed);
      const isKnown = alike.get(listed.name) === pairOf(listed);
      // A local provider lists the content too, and would read all its areas again for each one.
      const blob = isKnown ? undefined : 'bytes' in listed ? listed : await areas.read(listed.name);
      if (blob && !agrees(blob.name, blob, snapshot)) found.edits.push(await editOf(blob));
      if (blob || isKnown) found.pairs.set(listed.name, pairOf(blob ?? listed));
    } catch (problem) {
      if (!(problem instanceof Problem) || problem.status >= 500) throw problem;
      found.faults.push({ area: listed.name, problem });
    }
  };
  const differing = blobs.filter((blob) => blob.stray || !agrees(blob.name, blob, snapshot));
  await pMap(differing, examine, { concurrency: PARALLEL_CALLS });
  return found;
}

function checkName({ name, stray }: BlobInfo): void {
  if (stray) throw new Problem('invalid_area', `${quote(name)} does not end in ".json". Rename it, or move it away.`);
  if (parseName(name) !== name) throw new Problem('invalid_area', `${quote(name)} is not in Unicode NFC. Rename it.`);
}

async function editOf({ name, bytes, digest }: AreaBlob): Promise<Edit> {
  const source = `${name}.json`;
  if (!bytes || !digest) {
    throw new Problem('too_large', `${source} is past the limit of ${LIMITS.areaBytes / MIB} MiB an area. Split it.`);
  }
  const [{ parseValue }, { parseArea }] = await Promise.all([
    import('../../formats/parse/parse.js'),
    import('../../areas/parse-area.js'),
  ]);
  return { name, area: parseArea(await parseValue(bytes, { format: 'json', source }), name), found: digest };
}
