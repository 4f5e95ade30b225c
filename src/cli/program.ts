import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { loadCommands } from './command-table.js';
import { GLOBAL } from './flags.js';
import type { Io } from './io.js';
import { printable, Terminal } from './output/terminal.js';

const EXAMPLES = ['serve', 'import ./config --name orders', 'get orders-production', 'plan ./areas', 'help apply'];

/** Runs one command line, and gives its exit code. */
export async function runProgram(argv: string[], io: Io): Promise<number> {
  let exitCode = 0;
  const program = new Command('concentrate').description(
    'Configuration that inherits, shows what a change will touch, and refuses one that would break an app.',
  );
  for (const flag of Object.values(GLOBAL)) program.addOption(flag);
  program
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

  try {
    // A line that names a command has no use for the others.
    for (const described of await loadCommands(program.parseOptions(argv).operands[0])) {
      const command = program.command(described.usage).helpGroup(described.group).description(described.summary);
      if (described.refusesArguments) command.allowExcessArguments().allowUnknownOption();
      for (const flag of Object.values(described.flags)) command.addOption(flag);
      command.addHelpText('after', examplesText(described.examples)).action(async () => {
        const flags = command.optsWithGlobals();
        exitCode = (await described.run({ io, flags, terminal: new Terminal(io, flags) }, ...command.args)) ?? 0;
      });
    }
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
