import { connect, read } from '../connect.js';
import type { Context } from '../context.js';
import { maskMarked } from '../output/masking.js';
import { pathText, valueLine, valueText } from '../output/values.js';

const WIDEST_COLUMN = 32;

export async function search(context: Context, text: string): Promise<void> {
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
}
