import type { Stamp } from '../provider.js';

export function stampOf(metadata: Record<string, string> | undefined): Stamp | undefined {
  const { store, revision, digest } = metadata ?? {};
  return store && revision && digest ? { store, revision: Number(revision), digest } : undefined;
}
