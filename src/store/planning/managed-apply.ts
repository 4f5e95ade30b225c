/**
 * An apply of a manager's files. Like any intent, it is judged against the very snapshot that its commit follows, so no
 * write can slip in between the check for drift and the commit.
 */
import type { Drifted, ManagedResult, OnDrift } from '../../api/managers.js';
import { type Area, areasByName, sameArea } from '../../areas/area.js';
import { eachPaced, mapPaced } from '../../base/pause.js';
import type { Rights } from '../caller.js';
import { lastWritesOf } from '../journal/last-writes.js';
import { byName, type Snapshot } from '../journal/snapshot.js';
import { pacer } from '../pace.js';
import type { Store } from '../store.js';
import { fingerprintOf, isAsApplied } from './claims.js';
import { driftProblem } from './drift-problem.js';
import { apply } from './intents.js';
import type { Edit, Intent } from './plan.js';

export interface Managing {
  manager: string;
  onDrift: OnDrift;
  /** Set to prune: the manager's areas whose names begin so are removed, unless they are set. */
  prunes: string | undefined;
}

export class ManagedApply {
  readonly #store: Store;
  readonly #rights: Rights;
  readonly #set: readonly Area[];
  readonly #remove: readonly string[];
  readonly #managing: Managing;
  /** As the last plan found them. */
  findings: Pick<ManagedResult, 'drifted' | 'overwritten'> = {};

  constructor(store: Store, rights: Rights, set: readonly Area[], remove: readonly string[], managing: Managing) {
    this.#store = store;
    this.#rights = rights;
    this.#set = set;
    this.#remove = remove;
    this.#managing = managing;
  }

  readonly intent: Intent = async (snapshot) => {
    const { manager, onDrift } = this.#managing;
    const edits = (await this.#editsOf(snapshot)).map((edit) => ({ ...edit, manager })).sort(byName);
    const drifted = await this.#driftedAmong(edits, snapshot);
    // Keeping is for a change that the files will catch up with. Two managers' files never would.
    const refused = drifted.filter(({ belongsTo }) => onDrift === 'refuse' || (onDrift === 'keep' && belongsTo));
    if (refused.length > 0) throw driftProblem(manager, refused);
    this.findings = drifted.length === 0 ? {} : onDrift === 'keep' ? { drifted } : { overwritten: drifted };
    const kept = new Set(this.findings.drifted?.map(({ area }) => area));
    return edits.filter(({ name }) => !kept.has(name));
  };

  async #editsOf(snapshot: Snapshot): Promise<Edit[]> {
    const { manager, prunes } = this.#managing;
    const { canRead, canWrite } = this.#rights;
    const named = new Set([...this.#set.map(({ area }) => area), ...this.#remove]);
    // One that somebody else has removed counts too: it is news that the files agree.
    const isPruned = (name: string): boolean =>
      snapshot.row(name) ? canRead(name) : canWrite(name) && !isAsApplied(snapshot, name, manager);
    const owned = new Set(snapshot.claimedBy(manager));
    const pruned = [...owned].filter(
      (name) => prunes !== undefined && name.startsWith(prunes) && !named.has(name) && isPruned(name),
    );
    const removals = [...this.#remove.filter((name) => owned.has(name)), ...pruned];
    const others = this.#remove.filter((name) => !owned.has(name));
    return [
      ...(await apply(this.#store, this.#set, others)(snapshot)),
      ...removals.map((name) => ({ name, area: undefined })),
    ];
  }

  async #driftedAmong(edits: readonly Edit[], snapshot: Snapshot): Promise<Drifted[]> {
    const { documents, journal, clock } = this.#store;
    const { manager } = this.#managing;
    const pause = pacer(clock);
    const rivalOf = (name: string): string | undefined => {
      const claim = snapshot.claim(name);
      return claim?.file && claim.manager !== manager ? claim.manager : undefined;
    };
    // A name that another manager has pruned is free.
    const isInDoubt = ({ name }: Edit): boolean =>
      snapshot.slot(name) !== undefined &&
      !isAsApplied(snapshot, name, rivalOf(name) ? manager : snapshot.claim(name)?.manager);
    const inDoubt = edits.filter(isInDoubt);
    const files = areasByName(inDoubt.flatMap(({ area }) => area ?? []));
    const equal = new Set(inDoubt.flatMap(({ name, area }) => (area || snapshot.row(name) ? [] : name)));
    for await (const areas of documents.inBatches(snapshot.rowsOf(files.keys()))) {
      await eachPaced(areas, pause, (area) => sameArea(area, files.get(area.area) ?? area) && equal.add(area.area));
    }
    const slots = inDoubt.flatMap(({ name }) => (equal.has(name) && !rivalOf(name) ? [] : (snapshot.slot(name) ?? [])));
    return mapPaced(await lastWritesOf(journal, slots), pause, (write): Drifted => {
      const [claim, belongsTo] = [snapshot.claim(write.area), rivalOf(write.area)];
      const fileChanged = claim?.manager === manager && claim.file !== fingerprintOf(files.get(write.area));
      return {
        ...write,
        ...(!snapshot.row(write.area) && { removed: true }),
        ...(fileChanged && { fileChanged }),
        ...(belongsTo !== undefined && { belongsTo }),
      };
    });
  }
}
