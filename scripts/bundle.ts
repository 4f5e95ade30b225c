import type { BuildOptions } from 'esbuild';
import { requireBuiltins } from './cold-start-plugins.js';

export const NODE_BUNDLE: BuildOptions = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'esm',
  // jsonc-parser's `main` loads its parts in a way that no bundler can follow.
  mainFields: ['module', 'main'],
  logLevel: 'warning',
};

/** A Function App that needs no `node_modules`. What is imported dynamically becomes a file that loads on first use. */
export const APP_BUNDLE: BuildOptions = {
  ...NODE_BUNDLE,
  splitting: true,
  outExtension: { '.js': '.mjs' },
  // The Functions worker supplies this module, through `require`.
  external: ['@azure/functions-core'],
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  minify: true,
  plugins: [requireBuiltins],
};
