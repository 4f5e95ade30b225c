import { expect, it } from 'vitest';
import { follow } from './follow.js';
import { readPage } from './pages.js';

const FENCE = '```';
const fenced = (info, ...lines) => [`${FENCE}${info}`, ...lines, FENCE, ''].join('\n');
const STARTED = fenced('console terminal=service', '$ npm start', '…', 'Ctrl-C stops it.');

it.each([
  ['docs/tutorial.md', '', 'node tutorial/app.mjs'],
  ['docs/testing-apps.md', '', 'node --test files.test.mjs embedded.test.mjs'],
  ['docs/modelling.md', STARTED, 'concentrate explain cart-live'],
  ['docs/git.md', STARTED, 'concentrate export config --manager platform'],
  ['README.md', STARTED, 'node app.mjs'],
])('the commands of %s print what it shows', { timeout: 120_000 }, async (page, before, oneCommand) => {
  // In a checkout, only the full package can be imported by name. test/install covers the other.
  const markdown = readPage(page).replaceAll("from 'concentrate-client'", "from 'concentrate-config'");
  expect(await follow(before + markdown)).toContain(oneCommand);
});

it.each([
  ['prints something else', '$ echo 1', '2'],
  ['prints more', '$ echo 1; echo 2', '1'],
  ['fails', '$ false', '…'],
  ['succeeds where an error is shown', '$ echo error: no', 'error: no'],
])('notices a command that %s', async (_, command, output) => {
  await expect(follow(fenced('console', command, output))).rejects.toThrow(command.slice(2));
});
