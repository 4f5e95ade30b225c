/** Decides when a request has to look for edits that were made behind the service's back. */
import { areaNotFound } from '../../areas/layers.js';
import { MIB } from '../../base/limits.js';
import { Cache } from '../cache.js';
import type { Caller, Log } from '../caller.js';
import type { Parts } from '../parts.js';
import { unknownWhileStale, type View } from '../reading/tracker.js';
import { writtenAt } from '../writing/area-blobs.js';
import type { Reconciler } from './reconcile.js';

/** How long readers do not look again for a name that had no blob. A client that polls a 404 must stay cheap. */
const MISS_MS = 60_000;

interface Look {
  at: number;
  /** Of the blob that somebody uploaded under this name. */
  version: string | undefined;
}

export class Uploads {
  readonly #parts: Parts;
  readonly #reconciler: Reconciler;
  readonly #looks = new Cache<Look>(MIB);
  #editToken: string | undefined;

  constructor(parts: Parts, reconciler: Reconciler) {
    this.#parts = parts;
    this.#reconciler = reconciler;
  }

  /** Reconciles a store whose provider tells of an edit, and otherwise one that has no journal yet. */
  async takeIn(log: Log): Promise<void> {
    const { provider, tracker } = this.#parts;
    const token = await provider.local?.editToken();
    if (token === undefined ? tracker.snapshot.revision > 0 : token === this.#editToken) return;
    await this.#reconcile(log);
    this.#editToken = token;
  }

  /**
   * A present view in which all these areas exist. A name that the index lacks may be a blob that somebody uploaded,
   * so it is looked for, and taken in, before it is called missing.
   */
  async require(view: View, names: readonly string[], caller: Caller): Promise<View> {
    const name = names.find((name) => !view.snapshot.row(name));
    if (name === undefined) return view;
    if (view.staleSeconds !== undefined) throw unknownWhileStale(name);
    const uploaded = await this.lookFor(name, caller.log);
    const { snapshot } = this.#parts.tracker;
    if (snapshot.row(name)) return this.require({ snapshot }, names, caller);
    throw (uploaded && this.#reconciler.broken(name, caller.rights)) || areaNotFound(name);
  }

  /** True if somebody has uploaded a blob of this name, which a reconcile has then judged. */
  async lookFor(name: string, log: Log, again = false): Promise<boolean> {
    const { provider, tracker, clock, maxStaleMs } = this.#parts;
    if (provider.local) return this.#reconciler.isRejected(name);
    const last = this.#looks.get(name);
    const isThere = last?.version !== undefined || this.#reconciler.isRejected(name);
    if (last && !again && clock.now() - last.at < (isThere ? maxStaleMs : MISS_MS)) return isThere;
    const look = async (): Promise<Look> => {
      const blob = await provider.areas.read(name);
      const version = blob && writtenAt(blob, tracker.snapshot) === undefined ? blob.version : undefined;
      if (version === undefined) this.#reconciler.forget(name);
      else if (again || version !== last?.version) await this.#reconcile(log);
      return this.#looks.set(name, { at: clock.now(), version }, 0);
    };
    return (await this.#looks.share(name, look)).version !== undefined;
  }

  #reconcile(log: Log): Promise<unknown> {
    return this.#parts.writes.inTurn(() => this.#reconciler.runAside({ log, forReader: true }));
  }
}
