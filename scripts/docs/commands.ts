import { loadCommands } from '../../src/cli/command-table.js';
import { code, table } from './markdown.js';

/** Nearly every command has it, so the page says that once. */
const USUAL = '--json';

export async function commandsTable(): Promise<string> {
  const rows = (await loadCommands()).map(({ usage, summary, flags }) => {
    const names = Object.values(flags).flatMap(({ long }) => (long && long !== USUAL ? long : []));
    return [code(usage), summary, names.map(code).join(' ')];
  });
  return table(['command', 'does', 'flags'], rows);
}
