import { expect, it } from 'vitest';
import { GENERATED_PAGES, regenerate } from '../../scripts/docs/pages.js';
import { readPage } from './pages.js';

it.each(GENERATED_PAGES)('the tables of %s say what the source says', async (page) => {
  const text = readPage(page);
  expect(text, `${page} is out of date. Run "npm run docs".`).toBe(await regenerate(page, text));
});

it('mends a table that differs from the source, and leaves the prose alone', async () => {
  const page = 'docs/settings.md';
  const current = `${await regenerate(page, readPage(page))}\nA new | sentence.\n`;
  const outdated = current.replace(/^\| `PORT` .*\n/m, '').replace(/\d+ MiB \|/, '999 MiB |');

  expect(outdated).not.toBe(current);
  expect(await regenerate(page, outdated)).toBe(current);
  expect(current).toMatch(/A new \| sentence\.\n$/);
});

it('refuses a page that has lost a marker', async () => {
  const text = readPage('docs/cli.md').replace('<!-- /generated:commands -->', '');
  await expect(regenerate('docs/cli.md', text)).rejects.toThrow('docs/cli.md needs "<!-- generated:commands -->"');
});
