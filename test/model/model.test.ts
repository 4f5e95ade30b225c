import { expect, it } from 'vitest';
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
        'erasure',
        'erasure of a reference',
        ...['conflict', 'missing_parent', 'bad_reference', 'erased', 'still_in_use', 'invalid_flag'],
      ]),
    );
  },
  3000 * SEEDS,
);

it.each([
  ['an alias is no template', 'store/planning/rename.ts', 'area.template &&', 'false &&'],
  ['a revert gives two areas one name', 'store/planning/revert.ts', 'seen.has(name) ||', ''],
  [
    'a rollback of the store records no rename',
    'store/planning/rollback.ts',
    'area ? renames.placeOf(name) : name',
    'name',
  ],
  ['a rollback takes a parent by its old name', 'store/planning/rollback.ts', 'this.#renames.placeOf(was)', 'was'],
  [
    'an area that has lost its name is taken for its successor',
    'store/journal/renames.ts',
    'moves.some(({ to }) => to === place)',
    'false',
  ],
  ['entries of earlier releases are not searched', 'store/journal/renames.ts', 'this.#unmarked > this.#since', 'false'],
  [
    'history follows a name that the caller may not read',
    'store/journal/renames.ts',
    'rights.canRead(nameOf(from))',
    'true',
  ],
  ['`true` is another flag than `{enabled: true}`', 'areas/area.ts', '[id, writtenOut(flag)]', '[id, flag]'],
])(
  'disagrees with the model if %s',
  async (_, file, from, to) => {
    const broken = await loadService({ file, from, to });
    const everySeed = async () => {
      for (let seed = 1; seed <= 300; seed++) await new Run(broken, seed).run();
    };
    await expect(everySeed()).rejects.toMatchObject({ code: 'ERR_ASSERTION' });
  },
  180_000,
);
