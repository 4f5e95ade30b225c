// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
/** Draws the features that callers mix into their writes. */
import type { Area } from '../../src/areas/area.js';
import type { Chance } from '../simulation/chance.js';
import type { Ask } from '../simulation/history.js';

const FLAGS = [
  true,
  false,
  { enabled: true },
  { enabled: false },
  { enabled: true, rollout: 10 },
  { rollout: 50 },
  null,
];

/** Flags in each spelling, references, and `unset`. The flag `shared` can be both in a list and in `flags`. */
export function withFeatures(area: Area, chance: Chance): Area {
  const made = { ...area, config: { ...area.config } };
  if (chance.happens(0.4)) {
    const ids = chance.some(['beta', 'shared'], chance.integer(1, 2));
    made.flags = Object.fromEntries(ids.map((id) => [id, chance.pick(FLAGS)]));
  }
  if (chance.happens(0.15)) {
    const ids = chance.some(['listed', 'shared'], chance.integer(1, 2)).sort();
    made.config.feature_management = { feature_flags: ids.map((id) => ({ id, enabled: chance.happens(0.5) })) };
  }
  if (chance.happens(0.6)) made.config.host = chance.pick(['north', 'south']);
  if (chance.happens(0.3)) {
    made.config.url = 'at-${host}';
    if (chance.happens(0.3)) made.config.link = '${url}';
    made.expand = chance.happens(0.9);
  }
  if (chance.happens(0.25)) made.unset = chance.some(['/host', '/pool', '/url'], chance.integer(1, 2));
  return made;
}

export function flagEdit(name: string, chance: Chance): Ask {
  const change = chance.pick([
    { enabled: true },
    { enabled: false },
    { rollout: 10 },
    { rollout: 30 },
    { rollout: null },
  ]);
  return { kind: 'flag', name, flag: { id: 'beta', ...change } };
}
