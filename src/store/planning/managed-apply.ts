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
import { hasFileChanged, isAsApplied, rivalOf } from './claims.js';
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
    const { journal, clock } = this.#store;
    const { manager, onDrift } = this.#managing;
    const files = areasByName(this.#set);
    const names = await this.#writtenByOthers(edits, snapshot, files);
    // A parent cannot be pruned from under an area that stays as it is, so it goes with that area.
    const removed = new Set(edits.flatMap(({ name, area }) => (area || onDrift === 'overwrite' ? [] : name)));
    const neededBy = new Map<string, string>();
    for (const name of names) {
      for (const parent of snapshot.row(name)?.parents.filter((each) => removed.has(each) && !names.has(each)) ?? []) {
        names.add(parent);
        neededBy.set(parent, name);
      }
    }
    const slots = [...names].sort().flatMap((name) => snapshot.slot(name) ?? []);
    return mapPaced(await lastWritesOf(journal, slots, this.#rights), pacer(clock), (write): Drifted => {
      const { area } = write;
      const [claim, belongsTo] = [snapshot.claim(area), rivalOf(snapshot, area, manager)];
      return {
        ...write,
        ...(!snapshot.row(area) && { removed: true }),
        ...(claim?.manager === manager && hasFileChanged(claim, files.get(area)) && { fileChanged: true }),
        ...(belongsTo !== undefined && { belongsTo }),
        ...(neededBy.has(area) && { neededBy: neededBy.get(area) }),
      };
    });
  }

  /** Those that are another manager's, and those that differ from their files and were last written by no manager. */
  async #writtenByOthers(edits: readonly Edit[], snapshot: Snapshot, files: Map<string, Area>): Promise<Set<string>> {
    const { documents, clock } = this.#store;
    const all = edits.map(({ name }) => name);
    const found = new Set(all.filter((name) => rivalOf(snapshot, name, this.#managing.manager)));
    const inDoubt = all.filter(
      (name) => snapshot.slot(name) && !isAsApplied(snapshot, name, snapshot.claim(name)?.manager),
    );
    for (const name of inDoubt) if (files.has(name) !== (snapshot.row(name) !== undefined)) found.add(name);
    for await (const areas of documents.inBatches(snapshot.rowsOf(inDoubt.filter((name) => !found.has(name))))) {
      await eachPaced(
        areas,
        pacer(clock),
        (area) => sameArea(area, files.get(area.area) ?? area) || found.add(area.area),
      );
    }
    return found;
  }
}
