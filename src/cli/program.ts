import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { COMMANDS } from './command-table.js';
import type { Flags } from './context.js';
import type { Io } from './io.js';
import { timeout } from './options.js';
import { printable, Terminal } from './output/terminal.js';

const EXAMPLES = ['serve', 'import ./config --name orders', 'get orders-production', 'plan ./areas', 'help apply'];

/** Runs one command line, and gives its exit code. */
export async function runProgram(argv: string[], io: Io): Promise<number> {
  let exitCode = 0;
  const program = new Command('concentrate')
    .description(
      'Configuration that inherits, shows what a change will touch, and refuses one that would break an app.',
    )
    .option('--url <url>', 'the service (default: CONCENTRATE_URL, or http://127.0.0.1:7071)')
    .option('--key <key>', 'its key (default: CONCENTRATE_KEY)')
    .addOption(timeout)
    .option('--show-secrets', 'do not mask values that look like secrets')
    .version(manifest.version)
    .addHelpText('after', examplesText(EXAMPLES))
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => io.stdout.write(text),
      writeErr: (text) => io.stderr.write(printable(text, '\n')),
      // The value of a misspelt flag may be a key.
      outputError: (text, write) => write(text.replace(/^(error: unknown option '[^=]*)=.*'/s, "$1'")),
    })
    .exitOverride();

  // A line that begins with a command's name has no use for the others.
  const named = COMMANDS.filter(({ usage }) => usage.split(' ')[0] === argv[0]);
  for (const { usage, group, summary, options, examples, refusesArguments, load } of named[0] ? named : COMMANDS) {
    const command = program.command(usage).helpGroup(group).description(summary);
    if (refusesArguments) command.allowExcessArguments().allowUnknownOption();
    for (const option of options) command.addOption(option);
    command.addHelpText('after', examplesText(examples)).action(async () => {
      const flags = command.optsWithGlobals<Flags>();
      const handler = await load();
      exitCode = (await handler({ io, flags, terminal: new Terminal(io, flags) }, ...command.args)) ?? 0;
    });
  }

  try {
    await program.parseAsync(argv, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    const { faultLines, faultsOf } = await import('./output/faults.js');
    new Terminal(io, program.opts()).notes(faultLines(faultsOf(error), 'error: '));
    return 1;
  }
}

function examplesText(examples: string[]): string {
  return `\nExamples:\n${examples.map((example) => `  concentrate ${example}`).join('\n')}`;
}
