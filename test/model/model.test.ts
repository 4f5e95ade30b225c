import { expect, it } from 'vitest';
import { someSeed } from '../simulation/seeds.js';
import { loadService } from '../simulation/service.js';
import { Run } from './run.js';

const SEEDS = Number(process.env.MODEL_SEEDS ?? 60);

it(
  `agrees with the model in ${SEEDS} seeds, which between them mix every feature`,
  async () => {
    const service = await loadService();
    const met = new Set<string>();
    for (let seed = 1; seed <= SEEDS; seed++) {
      await new Run(service, seed, met).run().catch((error) => expect.fail(`Seed ${seed} fails.\n${error.message}`));
    }
    expect([...met]).toEqual(
      expect.arrayContaining([
        ...['rename', 'revert', 'rollback', 'rollback of an area'].map((kind) => `move by ${kind}`),
        'move onto a used name',
        'read under a former name',
        'drift with refuse',
        'drift with keep',
        'claim alone',
        'erasure',
        'erasure of a reference',
        ...['conflict', 'missing_parent', 'bad_reference', 'erased', 'still_in_use', 'invalid_flag'],
      ]),
    );
  },
  3000 * SEEDS,
);

it.each([
  ['an alias is no template', 7, 'store/planning/rename.ts', 'area.template &&', 'false &&'],
  ['a revert gives two areas one name', 131, 'store/planning/revert.ts', 'seen.has(name) ||', ''],
  [
    'a rollback of the store records no rename',
    5,
    'store/planning/rollback.ts',
    'area ? renames.placeOf(name) : name',
    'name',
  ],
  ['a rollback takes a parent by its old name', 2, 'store/planning/rollback.ts', 'this.#renames.placeOf(was)', 'was'],
  [
    'an area that has lost its name is taken for its successor',
    8,
    'store/journal/renames.ts',
    'moves.some(({ to }) => to === place)',
    'false',
  ],
  [
    'entries of earlier releases are not searched',
    2,
    'store/journal/renames.ts',
    'this.#unmarked > this.#since',
    'false',
  ],
  [
    'history follows a name that the caller may not read',
    5,
    'store/journal/renames.ts',
    'rights.canRead(nameOf(from))',
    'true',
  ],
  ['a renamed area has no manager', 6, 'store/planning/claims.ts', 'return moved && {', 'return undefined && {'],
  ['files that have caught up are not recorded', 6, 'store/planning/plan.ts', '|| claimed !== undefined', ''],
  ['`true` is another flag than `{enabled: true}`', 5, 'areas/area.ts', '[id, writtenOut(flag)]', '[id, flag]'],
])(
  'disagrees with the model if %s',
  async (_, known, file, from, to) => {
    const broken = await loadService({ file, from, to });
    const disagrees = (seed) =>
      new Run(broken, seed).run().then(
        () => false,
        (error) => error.code === 'ERR_ASSERTION' || Promise.reject(error),
      );
    expect(await someSeed(known, 300, disagrees)).toBe(true);
  },
  180_000,
);
