/** Which page has which generated tables, and how they are put in. */
import { commandsTable } from './commands.js';
import { errorsTable } from './errors.js';
import { limitsTable, queuesTable } from './limits.js';
import { routesTable } from './routes.js';
import { settingsTable } from './settings.js';

const TABLES: Record<string, Record<string, () => string | Promise<string>>> = {
  'docs/cli.md': { commands: commandsTable },
  'docs/http-api.md': { routes: routesTable, errors: errorsTable },
  'docs/settings.md': { settings: settingsTable, limits: limitsTable, queues: queuesTable },
};

export const GENERATED_PAGES = Object.keys(TABLES);

/** The page's text, with a current table between each pair of markers. */
export async function regenerate(page: string, text: string): Promise<string> {
  let result = text;
  for (const [name, make] of Object.entries(TABLES[page] ?? {})) {
    const [open, close] = [`<!-- generated:${name} -->`, `<!-- /generated:${name} -->`];
    const [start, end] = [result.indexOf(open), result.indexOf(close)];
    if (start < 0 || end < start) throw new Error(`${page} needs "${open}" and then "${close}" around that table.`);
    result = `${result.slice(0, start)}${open}\n\n${await make()}\n\n${result.slice(end)}`;
  }
  return result;
}
