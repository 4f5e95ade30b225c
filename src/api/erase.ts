/** The shapes of erasing a text from history. */

/** `path` is within the area's definition, as in `/config/db/password`. With no `area`, it is the revision's message. */
export interface ErasedPlace {
  revision: number;
  area?: string;
  path?: string;
}

export interface EraseResult {
  /** The erasure's own revision. After a dry run, or a call that made none, the store's newest. */
  revision: number;
  /** How many values, descriptions and messages held the text. */
  count: number;
  /** The first of those. */
  places: ErasedPlace[];
  /** Revisions that still hold the text in a key, a name or a number, which cannot be erased. Absent if none does. */
  remaining?: number[];
  /**
   * Past values in which references put the text together from parts, each at the first revision that shows it. The
   * parts are not erased, since only the caller knows which is the secret. Absent if there are none.
   */
  assembled?: Required<ErasedPlace>[];
  /** What to try, if nothing was found or some is `assembled`. */
  advice?: string;
  /** Set if the journal goes on: the `from` of the next call. */
  next?: number;
}
