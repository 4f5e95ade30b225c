/**
 * The blob provider for a process that has just started. Loading the SDK would be a third of a cold start, and a read
 * needs only three kinds of GET. So those are sent plainly until something else is asked for, or one of them does not
 * simply succeed. From then on the SDK makes every call, so retries, renewals and errors are handled in one place.
 */
import { namesProxy } from '../../base/node/plain-get.js';
import { DEFAULT_CONTAINER } from '../containers.js';
import type { AreaStorage, JournalStorage, Provider } from '../provider.js';
import type { BlobOptions } from './blob.js';
import { plainAccount } from './plain-account.js';
import { PlainReads } from './plain-reads.js';
import { SignIn } from './sign-in.js';

/** With two of the SDK's calls after it, this fits in the 10 s within which an outage is reported. */
const PATIENCE_MS = 1500;

export async function coldBlobProvider(options: BlobOptions): Promise<Provider> {
  const signIn = options.credential && SignIn.of(options.credential);
  let loading: Promise<Provider> | undefined;
  const sdk = (): Promise<Provider> => {
    loading ??= import('./blob.js').then(({ blobProvider }) => blobProvider({ ...options, credential: signIn }));
    return loading;
  };
  // These are the settings that the SDK takes from the process by itself.
  const get =
    namesProxy(process.env) || process.env.AZURE_LOG_LEVEL
      ? undefined
      : plainAccount(options.storage, signIn, options.signInEarly);
  if (!get) return sdk();

  const reads = new PlainReads(get, options.container ?? DEFAULT_CONTAINER);
  const plainly = <T>(read: (signal: AbortSignal) => Promise<T>, otherwise: () => Promise<T>): Promise<T> =>
    loading ? otherwise() : patiently(read).catch(otherwise);
  const { journal, areas } = deferred(sdk);
  return {
    journal: {
      ...journal,
      newest: () => plainly((signal) => reads.newest(signal), journal.newest),
      read: (...call) =>
        plainly(
          (signal) => reads.entry(...call, signal),
          () => journal.read(...call),
        ),
    },
    areas: {
      ...areas,
      read: (name) =>
        plainly(
          (signal) => reads.area(name, signal),
          () => areas.read(name),
        ),
    },
  };
}

/** An abort alone would not end a wait for the token. */
function patiently<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const controller = new AbortController();
    const timer = setTimeout(() => {
      controller.abort();
      reject(controller.signal.reason);
    }, PATIENCE_MS);
    work(controller.signal)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** Every call of a provider that is loaded by the first of them. */
function deferred(load: () => Promise<Provider>): {
  journal: Required<JournalStorage>;
  areas: Omit<Required<AreaStorage>, 'wasBlank'>;
} {
  return {
    journal: {
      newest: async () => (await load()).journal.newest(),
      read: async (...call) => (await load()).journal.read(...call),
      create: async (...call) => (await load()).journal.create(...call),
      readWhole: async (...call) => (await load()).journal.readWhole(...call),
      overwrite: async (...call) => (await load()).journal.overwrite(...call),
      readMark: async () => (await load()).journal.readMark(),
      writeMark: async (...call) => (await load()).journal.writeMark(...call),
      checkpoint: {
        read: async (...call) => (await load()).journal.checkpoint?.read(...call),
        write: async (...call) => (await (await load()).journal.checkpoint?.write(...call)) ?? false,
      },
    },
    areas: {
      list: async () => (await load()).areas.list(),
      read: async (...call) => (await load()).areas.read(...call),
      write: async (...call) => (await load()).areas.write(...call),
      async *others() {
        yield* (await load()).areas.others?.() ?? [];
      },
    },
  };
}
