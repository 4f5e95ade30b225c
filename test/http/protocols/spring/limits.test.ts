import { expect, test } from 'vitest';
import { NO_PAUSE } from '../../../../src/base/pause.js';
import { overlaid } from '../../../../src/http/protocols/spring/properties.js';

test.each([
  [8, 200_000],
  [64, 25_000],
])('layers that are %i deep are refused at %i properties, before the rest are made', async (depth, most) => {
  const path = Array(depth).fill('a');
  let made = 0;
  function* layer() {
    for (let at = 0; at < most * 0.6; at++, made++) yield { name: 'a', path, value: 0, place: 0 };
  }
  await expect(overlaid([layer(), layer()], NO_PAUSE)).rejects.toMatchObject({ code: 'too_large' });
  expect(made).toBe(most);
});
