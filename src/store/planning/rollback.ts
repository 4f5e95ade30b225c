/** Puts one area, or the store, back as it was at a revision. What did not exist then is removed. */
import type { Warning } from '../../api/types.js';
import { areasByName, withParents } from '../../areas/area.js';
import { areaNotFound } from '../../areas/layers.js';
import { parseArea } from '../../areas/parse-area.js';
import { Problem } from '../../base/problem.js';
import type { Caller, Rights } from '../caller.js';
import { nameOf, Renames } from '../journal/renames.js';
import type { Row, Snapshot } from '../journal/snapshot.js';
import { pacer } from '../pace.js';
import type { Store } from '../store.js';
import { requireNotErased } from './erased.js';
import { nameOfParent, placeOfParent } from './past-parents.js';
import type { Edit, Intent } from './plan.js';

/** Areas get their former names back, and the revision records that, so that they can be followed through it. */
export async function storeRollback(store: Store, revision: number, { log }: Caller): Promise<Intent> {
  const renames = new Renames(store.journal, revision);
  const survey = async (now: Snapshot): Promise<{ then: Snapshot; names: string[] }> => {
    const then = await store.at(revision, now);
    const names = [...now.slots()].filter((slot) => slot.revision > revision).map(({ name }) => name);
    await renames.follow(
      names.filter((name) => then.row(name)),
      now,
    );
    return { then, names };
  };
  await store.readAhead(log, survey);
  return async (now) => {
    const { then, names } = await survey(now);
    const areas = areasByName(await store.documents.loadIfRoom(then.rowsOf(names), true));
    const pause = pacer(store.clock);
    const edits: Edit[] = [];
    for (const name of names) {
      const area = areas.get(name);
      const place = area ? renames.placeOf(name) : name;
      if (area) await requireNotErased(store, { row: then.row(name), area }, area, now, place);
      edits.push({ name, area, from: place === name ? undefined : place });
      await pause();
    }
    return edits;
  };
}

/** The area keeps its name, and so do its parents. */
export class AreaRollback {
  readonly #store: Store;
  readonly #name: string;
  readonly #revision: number;
  readonly #rights: Rights;
  readonly #renames: Renames;
  /** The definition to go back to, as the last plan found it. */
  source: Row | undefined;

  constructor(store: Store, name: string, revision: number, rights: Rights) {
    this.#store = store;
    this.#name = name;
    this.#revision = revision;
    this.#rights = rights;
    this.#renames = new Renames(store.journal, revision);
  }

  /** Finds `source`. True if that is this area's own, and not only of the same name. */
  readonly survey = async (now: Snapshot): Promise<{ then: Snapshot; isOwn: boolean }> => {
    const [name, rights] = [this.#name, this.#rights];
    const then = await this.#store.at(this.#revision, now);
    if (!now.slot(name)) throw areaNotFound(name);
    await this.#renames.follow([name], now);
    const { place, byName, ended } = this.#renames.pastOf(name, rights);
    if (ended === 'hidden') {
      throw new Problem(
        'forbidden',
        `Since revision ${this.#revision}, ${name} was renamed from an area that ${rights.name} may not read. Choose a later revision, or ask for a wider grant.`,
      );
    }
    const own = byName || ended ? undefined : then.row(place);
    this.source = own ?? then.row(name);
    await this.#renames.follow(this.source?.parents ?? [], now);
    return { then, isOwn: own !== undefined };
  };

  readonly intent: Intent = async (now) => {
    const { then, isOwn } = await this.survey(now);
    const [store, name, rights, row] = [this.#store, this.#name, this.#rights, this.source];
    if ((now.slot(name)?.revision ?? 0) <= this.#revision) return [];
    const [past] = await store.documents.load(row ? [row] : [], true);
    if (!row || !past) return [{ name, area: undefined }];

    const child = now.row(name);
    const present = (was: string): string => {
      const place = placeOfParent({ was, place: this.#renames.placeOf(was) }, child, now);
      return nameOfParent({ was, place }, child ?? { name, parents: [] }, now, rights);
    };
    const area = parseArea({ ...withParents(past, present), area: name });
    await requireNotErased(store, { row, area: past }, area, now);
    if (isOwn)
      return [{ name, area, warning: row.name !== name && then.row(name) ? this.#notNamesake(row) : undefined }];

    const place = this.#renames.placeOf(name);
    if (place === name) return [{ name, area }];
    // With both gone, it is that area which comes back.
    if (!child && !now.row(place) && rights.canWrite(nameOf(place))) return [{ name, area, from: place }];
    return [{ name, area, warning: this.#copied(now.row(place) && rights.canRead(place) ? place : undefined) }];
  };

  #notNamesake(own: Row): Warning {
    const [name, revision] = [this.#name, this.#revision];
    return this.#warning(
      `${name} goes back to what it was as ${own.name}. The ${name} of revision ${revision} was another area.`,
    );
  }

  #copied(presentName: string | undefined): Warning {
    const [name, revision] = [this.#name, this.#revision];
    const now = presentName === undefined ? '' : `, which is now ${presentName}`;
    return this.#warning(`${name} gets a copy of the ${name} of revision ${revision}. That was another area${now}.`);
  }

  #warning(message: string): Warning {
    return { code: 'name_reused', area: this.#name, path: '', message };
  }
}
