/** `concentrate-client`: the root entry of this package, with only the code, types and packages that it reaches. */
import { readFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { join, posix, relative } from 'node:path';
import { build } from 'esbuild';
import manifest from '../../package.json' with { type: 'json' };
import { NODE_BUNDLE } from '../bundle.js';
import { type Files, ROOT } from './files.js';

const README = `# concentrate-client

Reads config from a Concentrate service, and from files, variables and arguments. It has all that
\`${manifest.name}\` exports at its root, without the service, the command or the Azure SDK.

\`\`\`js
import { env, loadConfig, remote } from 'concentrate-client';

const service = remote({ url: 'http://127.0.0.1:7071', area: 'orders-prod' });
const config = await loadConfig([env({ prefix: 'ORDERS_' }), service]);
console.log(config.get('db.pool'));
\`\`\`

To sign in with Microsoft Entra or to resolve Key Vault references, run \`npm install @azure/identity\` and pass one of
its credentials as \`credential\`.

The reference is in Concentrate's repository, in \`docs/loader.md\`.
`;

/** Every file of the package. The types are those of the last build. */
export async function clientFiles(): Promise<Files> {
  const { outputFiles, metafile } = await build({
    ...NODE_BUNDLE,
    absWorkingDir: ROOT,
    entryPoints: ['src/index.ts'],
    outdir: 'dist/lib',
    packages: 'external',
    splitting: true,
    metafile: true,
    write: false,
  });
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports);
  const used = imports.filter(({ external, path }) => external && !isBuiltin(path)).map(({ path }) => `${path}/`);
  const dependencies = Object.entries(manifest.dependencies).filter(([name]) =>
    used.some((path) => path.startsWith(`${name}/`)),
  );
  const { version, license, type, engines, types, exports } = manifest;
  const own = {
    name: 'concentrate-client',
    version,
    description: "Concentrate's config loader and HTTP client, without the service.",
    license,
    type,
    engines,
    main: exports['.'].default,
    types,
    exports: { '.': exports['.'], './package.json': './package.json' },
    dependencies: Object.fromEntries(dependencies),
  };
  return {
    ...Object.fromEntries(outputFiles.map(({ path, contents }) => [relative(ROOT, path), contents])),
    ...(await declarationsFrom(types)),
    LICENSE: await readFile(join(ROOT, 'LICENSE')),
    'README.md': Buffer.from(README),
    'package.json': Buffer.from(`${JSON.stringify(own, null, 2)}\n`),
  };
}

async function declarationsFrom(entry: string): Promise<Files> {
  const files: Files = {};
  const reached = new Set([posix.normalize(entry)]);
  for (const path of reached) {
    const contents = await readFile(join(ROOT, path));
    files[path] = contents;
    for (const [, other] of contents.toString().matchAll(/(?:from |import[ (])['"](\.[^'"]+)\.js['"]/g)) {
      reached.add(posix.join(posix.dirname(path), `${other}.d.ts`));
    }
  }
  return files;
}
