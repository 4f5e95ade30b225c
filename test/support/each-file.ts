import { afterAll, vi } from 'vitest';
import { steps } from './file-end.js';

afterAll(async () => {
  vi.useRealTimers();
  const failures = [];
  for (const step of steps.splice(0).reverse()) await (async () => step())().catch((error) => failures.push(error));
  if (failures.length > 0) throw failures[0];
});
