import { command } from '../command.js';
import { connect, read } from '../connect.js';
import * as flag from '../flags.js';
import { maskMarked } from '../output/masking.js';
import { pathText, valueLine, valueText } from '../output/values.js';

const WIDEST_COLUMN = 32;

export const search = command({
  usage: 'search <text>',
  summary: 'Find the areas that set a key or hold a value, in any letter case.',
  flags: {
    prefix: flag.prefix,
    limit: flag.wholeNumber('--limit <n>', 'at most this many', [1, 1000]),
    revision: flag.revision,
    json: flag.json,
  },
  examples: ['search db.host', 'search old-db.internal --prefix orders'],
  async run(context, text) {
    const { terminal, flags } = context;
    const { prefix, limit, revision } = flags;
    const result = await read(context, connect(context).search(text, { prefix, limit, revision }));
    maskMarked(context, result.matches);
    const width = Math.min(WIDEST_COLUMN, Math.max(0, ...result.matches.map(({ area }) => area.length)));
    terminal.result(
      result,
      result.matches.map(({ area, path, value }) =>
        valueLine((show) => `${area.padEnd(width)}  ${pathText(path)} = ${valueText(show, path, value)}`),
      ),
    );
    if (result.truncated) terminal.warn('There may be more. Raise --limit, or narrow the search with --prefix.');
    else if (result.matches.length === 0) terminal.note('No area has that in its own keys or values.');
  },
});
