import type { Command } from './command.js';
import { get, watch } from './commands/get.js';

/**
 * In the order of the help. A command's file loads only when it is needed, but for `get`'s, which scripts run the most.
 * The general help needs them all, so a handler takes what is large, such as the store, by `await import()`.
 */
const GROUPS: Record<string, Record<string, () => Promise<Command>>> = {
  'Reading:': {
    list: async () => (await import('./commands/read.js')).list,
    get: async () => get,
    explain: async () => (await import('./commands/read.js')).explain,
    search: async () => (await import('./commands/search.js')).search,
    diff: async () => (await import('./commands/read.js')).compare,
    graph: async () => (await import('./commands/graph.js')).graph,
    history: async () => (await import('./commands/history.js')).history,
    show: async () => (await import('./commands/history.js')).show,
    watch: async () => watch,
  },
  'Writing:': {
    set: async () => (await import('./commands/write.js')).set,
    patch: async () => (await import('./commands/patch.js')).patch,
    promote: async () => (await import('./commands/patch.js')).promote,
    flag: async () => (await import('./commands/flag.js')).setFlag,
    rename: async () => (await import('./commands/write.js')).rename,
    remove: async () => (await import('./commands/write.js')).remove,
    revert: async () => (await import('./commands/write.js')).revert,
    rollback: async () => (await import('./commands/write.js')).rollback,
    erase: async () => (await import('./commands/erase.js')).erase,
  },
  'Areas as files:': {
    validate: async () => (await import('./commands/validate.js')).validate,
    plan: async () => (await import('./commands/plan.js')).plan,
    apply: async () => (await import('./commands/plan.js')).apply,
    drift: async () => (await import('./commands/drift.js')).drift,
    import: async () => (await import('./commands/import.js')).importConfig,
    export: async () => (await import('./commands/export.js')).exportAreas,
  },
  'Running:': {
    serve: async () => (await import('./commands/serve.js')).serveUntilStopped,
    run: async () => (await import('./commands/run.js')).run,
    types: async () => (await import('./commands/types.js')).types,
    key: async () => (await import('./commands/key.js')).makeKey,
    whoami: async () => (await import('./commands/read.js')).whoami,
  },
};

/** The command of that name, or all of them if there is none such. */
export function loadCommands(wanted?: string): Promise<(Command & { group: string })[]> {
  const all = Object.entries(GROUPS).flatMap(([group, commands]) =>
    Object.entries(commands).map(([name, load]) => ({ name, group, load })),
  );
  const named = all.filter(({ name }) => name === wanted);
  return Promise.all((named[0] ? named : all).map(async ({ group, load }) => ({ ...(await load()), group })));
}
