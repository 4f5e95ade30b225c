import { defineConfig } from 'vitest/config';

/** These suites need more than Node, so each has its own command and stays out of `npm test`. */
const separate = ['browser', 'dotnet', 'install', 'redis'];
/** The part of `npm test` that another Node can change: processes, sockets, TLS, the heap, `vm` and text decoding. */
const runtime = [
  'test/{client,host,providers}/**/*.test.ts',
  'test/deploy/{cold-*,identity,operating,package}.test.ts',
  'test/{formats/parse,http/overload,loader/sources}/*.test.ts',
  'test/http/{function-app,serve}.test.ts',
  'test/{cli,loader}/{process,run-*}.test.ts',
  'test/store/planning/schemas.test.ts',
];
const shared = {
  testTimeout: 60_000,
  hookTimeout: 120_000,
  setupFiles: 'test/support/each-file.ts',
  unstubEnvs: true,
  restoreMocks: true,
};
const withAzurite = { ...shared, globalSetup: 'test/support/global-setup.ts' };
// Loading the Azure SDK again for each file would take a third of the run.
const main = { ...withAzurite, isolate: false, exclude: separate.map((name) => `test/${name}/**`) };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { ...main, name: 'main', include: ['test/**/*.test.ts'] } },
      { test: { ...main, name: 'runtime', include: runtime } },
      ...separate.map((name) => ({
        test: {
          ...(name === 'dotnet' ? withAzurite : shared),
          name,
          include: [`test/${name}/**/*.test.ts`],
          fileParallelism: false,
        },
      })),
    ],
  },
});
