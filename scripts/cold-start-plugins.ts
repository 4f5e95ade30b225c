/** Changes to how the Function App and the command are bundled that shorten a start, and change nothing else. */
import { createRequire, isBuiltin } from 'node:module';
import { relative, resolve } from 'node:path';
import type { Plugin } from 'esbuild';

/** Paths go into the hashes in file names, and the same source must give the same package in any folder. */
const portable = (path: string): string => relative('.', path);

/** To import a built-in as ESM, Node reads every export of it, and so loads much that is otherwise left until used. */
export const requireBuiltins: Plugin = {
  name: 'require-builtins',
  setup(build) {
    const namespace = 'builtin';
    // Each importer gets a copy, as a shared one would become a file of its own.
    build.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind, importer }) =>
      kind === 'import-statement' && isBuiltin(path)
        ? { path, namespace, suffix: `?${portable(importer)}` }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace }, ({ path }) => {
      // Marked as pure, the exports that nothing uses are left out, and so are never read.
      const names = Object.keys(createRequire(import.meta.url)(path)).filter((name) => /^[a-z]\w*$/i.test(name));
      const named = names.map(
        (name) => `const _${name} = /* @__PURE__ */ get('${name}'); export { _${name} as ${name} };`,
      );
      const whole = `const builtin = require('${path}'), get = (name) => builtin[name]; export default builtin;`;
      return { contents: [whole, ...named].join('\n') };
    });
  },
};

/** Commander requires `child_process` for commands that are programs of their own, and ours are not. */
export const deferSpawn: Plugin = {
  name: 'defer-spawn',
  setup(build) {
    const namespace = 'deferred-spawn';
    build.onResolve({ filter: /^node:child_process$/, namespace: 'file' }, ({ path, kind }) =>
      kind === 'require-call' ? { path, namespace } : undefined,
    );
    build.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `exports.spawn = (...args) => require('${path}').spawn(...args);`,
    }));
  },
};

/**
 * The bundler makes a file for each set of modules that the same entry points share, and loading dozens of tiny files
 * is slow. If every lazy part imports `core`, which a start needs anyway, all that it needs is in one file.
 */
export const inOneFile = (core: string): Plugin => ({
  name: 'in-one-file',
  setup(build) {
    const source = resolve('src');
    const namespace = 'lazy';
    build.onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) =>
      kind === 'dynamic-import' && resolveDir.startsWith(source)
        ? { path: portable(resolve(resolveDir, path)), namespace }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `import ${JSON.stringify(resolve(core))}; export * from ${JSON.stringify(resolve(path))};`,
      resolveDir: source,
    }));
  },
});
