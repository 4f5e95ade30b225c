import { expect, it } from 'vitest';
import { inProcess } from '../../support/api.js';

it('lists every affected area, but stops giving differences once they pass the budget', async () => {
  const service = inProcess();
  const children = Array.from({ length: 30 }, (_, n) => ({ area: `child${10 + n}`, extend: 'base' }));
  await service.set({ area: 'base' }, ...children, { area: 'unaffected', extend: 'base', config: { text: 'own' } });
  const { affected, truncated } = await service.set({ area: 'base', config: { text: 'x'.repeat(512 * 1024) } });
  expect(affected.map(({ area }) => area)).toEqual(['base', ...children.map(({ area }) => area)]);
  expect(affected.map(({ diff }) => diff.length)).toEqual([...Array(16).fill(1), ...Array(15).fill(0)]);
  expect(truncated).toBe(15);
});
