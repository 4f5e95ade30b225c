/** The same storage, for a service whose entries do not say where the last rename is, as those of earlier releases do not. */
export function unmarked(provider) {
  // As long, so that every offset still holds.
  const without = (bytes) => Buffer.from(Buffer.from(bytes).toString().replaceAll('"renamedAt":', '"forgotten":'));
  const create = (revision, bytes, hint, ...rest) =>
    provider.journal.create(revision, without(bytes), without(Buffer.from(hint, 'base64')).toString('base64'), ...rest);
  return { ...provider, journal: { ...provider.journal, create } };
}
