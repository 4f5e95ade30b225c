import type { Chance } from './chance.js';

/**
 * What a storage call can suffer. It can `fail` with no effect, be `slow` to nearly its timeout, take effect `late`
 * after its caller gave up, `lose` its reply, be sent twice (`resend`), or `stop` its instance and perhaps still land.
 */
export const FAULTS = ['fail', 'slow', 'late', 'lose', 'resend', 'stop'] as const;

export type Scenario = ReturnType<typeof drawScenario>;

/** Each seed has only some kinds of trouble, since one kind in plenty can hide what another would show. */
export function drawScenario(seed: number, chance: Chance) {
  const faults = FAULTS.filter(() => chance.happens(0.6));
  return {
    seed,
    instances: chance.integer(2, 4),
    requests: chance.integer(30, 60),
    /** Few names make writes collide. */
    names: ['a', 'b', 'c', 'd', 'e', 'f'].slice(0, chance.integer(3, 6)),
    /** Many more areas, so that the index is written in full, blobs are listed, and an apply records its progress. */
    wide: chance.happens(0.3),
    maxStaleMs: chance.pick([0, 200, 1000, 1000, 5000]),
    tinyCache: chance.happens(0.25),
    /** The most that one way of a healthy call takes. */
    latencyMs: chance.pick([2, 10, 25]),
    faults,
    faultRate: faults.length === 0 ? 0 : chance.pick([0, 0.02, 0.06, 0.15]),
    /** Many calls are slow, so that replies overtake each other. */
    sluggish: chance.happens(0.25),
    outages: chance.happens(0.35),
    restarts: chance.happens(0.5),
    outsideEdits: chance.happens(0.15),
    /** Secrets are written, taken out, and erased. */
    secrets: chance.happens(0.3),
    /** The share of calls that storage answers with ServerBusy, all through the storm. */
    throttling: chance.pick([0, 0, 0, 0, 0.15, 0.3]),
    /** Somebody deletes all or most of the blobs by mistake. */
    bulkDeletion: chance.happens(0.3),
    /** What befalls the journal when all else is over. */
    journalAccident: chance.pick([undefined, undefined, undefined, 'deleted', 'restored'] as const),
  };
}
