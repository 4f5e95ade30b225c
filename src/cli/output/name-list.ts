import type { Line, Tone } from './terminal.js';

const WIDTH = 100;
export const MOST_NAMES = 40;

/** `lead` and the names after it, wrapped, and cut short if there are very many. */
export function nameLines(lead: string, names: readonly string[], tone?: Tone, most = MOST_NAMES): Line[] {
  const shown = names.slice(0, most);
  const rest = names.length - shown.length;
  const words = shown.map((name, at) => (at < shown.length - 1 ? `${name},` : name));
  const indent = ' '.repeat(lead.length - lead.trimStart().length + 4);
  const lines = [lead];
  for (const [at, word] of [...words, ...(rest > 0 ? [`and ${rest} more`] : [])].entries()) {
    const longer = `${lines.at(-1)} ${word}`;
    if (at > 0 && longer.length > WIDTH) lines.push(indent + word);
    else lines[lines.length - 1] = longer;
  }
  return lines.map((text) => ({ text, tone }));
}
