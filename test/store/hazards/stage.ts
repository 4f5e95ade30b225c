import { blobProvider } from '../../../src/server.js';
import { inProcess } from '../../support/api.js';
import { atFileEnd } from '../../support/file-end.js';
import { newStorage, storageProxy } from '../../support/storage.js';

/** A new store on Azurite. Its instances check for changes at every read, unless they are told otherwise. */
export function newStage() {
  const storage = newStorage();
  const start = (provider = blobProvider(storage), options = {}) => inProcess({ provider, maxStaleMs: 0, ...options });
  return {
    storage,
    start,
    /** An instance whose calls go through a proxy of its own. */
    async startProxied() {
      const proxy = await storageProxy();
      atFileEnd(proxy.close);
      return Object.assign(start(blobProvider({ storage: proxy.storage, container: storage.container })), { proxy });
    },
    /** An instance that can be held at a call to the areas container, for longer than any timeout. */
    startPausable(options = {}) {
      const provider = blobProvider(storage);
      return Object.assign(start(provider, options), {
        pauseBefore: (method) => pause(provider.areas, method, 'before'),
        pauseAfter: (method) => pause(provider.areas, method, 'after'),
      });
    },
    authors: async () => (await start().read('/history')).map(({ author }) => author),
    blobConfig: async (name) => JSON.parse(await storage.download(`${name}.json`)).config,
  };
}

/** Resolves, at the next call of `method`, with a function that lets the call go on. */
function pause(target, method, when) {
  const real = target[method];
  return new Promise((reached) => {
    target[method] = async (...args) => {
      target[method] = real;
      const result = when === 'after' ? await real(...args) : undefined;
      await new Promise((resume) => reached(resume));
      return when === 'after' ? result : real(...args);
    };
  });
}

export const ENTRY_WRITE = /^PUT .*-journal\/.*\.jsonl$/;
export const MARK_WRITE = /^PUT .*-journal\/mark\.json$/;
export const BLOB_WRITE = /^(PUT|DELETE) \/(?![^/]*-journal\/)[^/]*\/.*\.json$/;
