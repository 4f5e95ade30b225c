import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import type { JsonObject } from '../../base/json.js';
import { messageOf, quote } from '../../base/problem.js';
import { envValue } from '../../formats/render/env.js';
import { variablesOf } from '../../formats/render/variables.js';
import { type Context, command } from '../command.js';
import { warnOfRenamedKeys } from '../output/variable-names.js';
import { CONFIG_FLAGS, startWithConfig } from '../run-config.js';

const PASSED_ON: NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'];

const START_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such program',
  EACCES: 'it may not be run',
  E2BIG: "the config is too large for this system's environment",
};

export const run = command({
  usage: 'run <name> <command...>',
  summary: "Run a command with an area's values in its environment.",
  flags: CONFIG_FLAGS,
  examples: [
    'run orders-prod -- node server.js',
    'run orders-prod -- printenv db__host',
    'run orders-prod --key-vault --cache-file /var/cache/orders.json -- node server.js',
  ],
  async run(context, name, program, ...args) {
    const { exitCode } = await startWithConfig(context, name, (config) =>
      start(context, program, args, environmentOf(context, config)),
    );
    return exitCode;
  },
});

/** Resolves once the program runs. */
async function start(
  { io }: Context,
  program: string,
  args: string[],
  env: NodeJS.ProcessEnv,
): Promise<{ exitCode: Promise<number> }> {
  let child: ReturnType<typeof spawn> | undefined;
  const passOn = (signal: NodeJS.Signals): void => {
    // A terminal sends these two to the child itself, and many programs take a second one as "quit at once".
    const fromKeyboard = (signal === 'SIGINT' || signal === 'SIGQUIT') && io.stdin.isTTY;
    if (!fromKeyboard) child?.kill(signal);
  };
  const stopPassing = (): void => {
    for (const signal of PASSED_ON) io.signals.off(signal, passOn);
  };
  for (const signal of PASSED_ON) io.signals.on(signal, passOn);
  try {
    child = spawn(program, args, { env, cwd: io.cwd, stdio: 'inherit' });
    await once(child, 'spawn');
  } catch (error) {
    stopPassing();
    const reason = START_FAULTS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
    throw new Error(`Could not start ${quote(program)}: ${reason}.`);
  }
  const exited = once(child, 'exit') as Promise<[number | null, NodeJS.Signals]>;
  return { exitCode: exited.then(([code, signal]) => code ?? 128 + constants.signals[signal]).finally(stopPassing) };
}

function environmentOf(context: Context, config: JsonObject): NodeJS.ProcessEnv {
  const variables = Array.from(variablesOf(config, 'run'), ([name, leaf]) => [name, envValue(leaf)]);
  warnOfRenamedKeys(context, config, 'run');
  return { ...context.io.env, ...Object.fromEntries(variables) };
}
