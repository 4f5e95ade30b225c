import { plural, printable } from './terminal.js';

/** Puts users' text where it can neither format, link nor mention anyone. Past `most` characters, `command` has the rest. */
export function fenced(lines: string[], language: string, most: number, command = 'plan'): string {
  let room = most;
  const kept = lines
    .map((line) => printable(line))
    .filter((line) => {
      room -= line.length + 1;
      return room >= 0;
    });
  const body = kept.join('\n');
  const fence = '`'.repeat((body.match(/^ *`+/gm) ?? []).reduce((most, run) => Math.max(most, run.length + 1), 3));
  const cut = lines.length - kept.length;
  const notice = cut > 0 ? `\nCut short by ${plural(cut, 'line')}. Run \`concentrate ${command}\` to see all.\n` : '';
  return `${fence}${language}\n${body}\n${fence}\n${notice}`;
}
