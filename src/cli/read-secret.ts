import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import type { Context } from './command.js';

/** Standard input without its final line end. On a terminal, one line that is not echoed. */
export async function readSecret({ io }: Context, prompt: string): Promise<string> {
  if (!io.stdin.isTTY) return decoded(await buffer(io.stdin)).replace(/\r?\n$/, '');
  // With no output, the line editor takes the terminal's echo away and gives none of its own.
  const editor = createInterface({ input: io.stdin, terminal: true, historySize: 0 });
  io.stderr.write(prompt);
  const lines: string[] = [];
  await new Promise((resolve) => {
    editor.on('close', resolve).on('line', (line) => {
      lines.push(line);
      // The rest of a paste must not be left for the question, or for the shell.
      setTimeout(() => editor.close(), PASTE_MS);
    });
  });
  io.stderr.write('\n');
  const [first, ...more] = lines;
  if (first === undefined) throw new Error('Stopped before a text was given.');
  if (more.join('') || editor.line) throw new Error('The text has several lines. Give it from a file, with < FILE.');
  return first;
}

const PASTE_MS = 50;

function decoded(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new Error('Standard input is not UTF-8, so the text would not be found. Save it as UTF-8.');
  }
}
