import { readdirSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../support/processes.js';
import { blocksOf, readPage } from './pages.js';

const PAGE = readPage('docs/architecture.md');
/** Of types too, and on first use. */
const IMPORT = /(?:\bfrom |^import |\bimport\()'(\.[^']+)'/gm;

const FILES = ['src', 'functions']
  .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((path) => `${top}/${path}`))
  .map((path) => path.replaceAll(sep, '/'))
  .filter((path) => /\.tsx?$/.test(path));

/**
 * The two folders that an import leads between, where their paths part: `store/edits` to `store/writing`, or `http`
 * to `store`. There are none if one file's folder holds the other's.
 */
function arrowOf(file, imported) {
  const [from, to] = [file, imported].map((path) =>
    path
      .replace(/^src\//, '')
      .split('/')
      .slice(0, -1),
  );
  const depth = from.findIndex((folder, at) => folder !== to[at]) + 1;
  if (depth === 0 || depth > to.length) return [];
  return [{ file, from: from.slice(0, depth).join('/'), to: to.slice(0, depth).join('/') }];
}

const IMPORTS = FILES.flatMap((file) =>
  [...readPage(file).matchAll(IMPORT)].flatMap(([, path]) => arrowOf(file, posix.join(posix.dirname(file), path))),
);

const DRAWN = blocksOf(PAGE)
  .find(({ info }) => info === 'mermaid')
  .text.split('\n')
  .flatMap((line) => {
    const folders = line.trim().split(' --> ');
    return folders.slice(1).map((to, at) => ({ from: folders[at], to }));
  });

function reachedFrom(folder, arrows) {
  const reached = new Set([folder]);
  for (const each of reached) for (const { from, to } of arrows) if (from === each) reached.add(to);
  return reached;
}

const inCircles = (arrows) => arrows.filter(({ from, to }) => reachedFrom(to, arrows).has(from));

it('has no folders that import each other, at any depth or by way of others', () => {
  expect(inCircles(IMPORTS)).toEqual([]);
});

it.each([
  ['src/store/writing/x.ts', 'src/store/edits/y.ts'],
  ['src/store/journal/x.ts', 'src/store/erasing/y.ts'],
  ['src/base/node/x.ts', 'src/formats/parse/y.ts'],
])('would notice if %s imported %s', (file, imported) => {
  expect(inCircles([...IMPORTS, ...arrowOf(file, imported)]).map((arrow) => arrow.file)).toContain(file);
});

it('draws a path of arrows for every import between the top folders', () => {
  expect(IMPORTS.filter(({ from, to }) => !from.includes('/') && !reachedFrom(from, DRAWN).has(to))).toEqual([]);
});

it('draws no arrow that no import follows', () => {
  const isFollowed = (arrow) => IMPORTS.some(({ from, to }) => from === arrow.from && to === arrow.to);
  expect(DRAWN.filter((arrow) => !isFollowed(arrow))).toEqual([]);
});

it('says what each folder is for', () => {
  const folders = new Set(FILES.map((file) => posix.dirname(file).split('/').slice(0, 2).join('/')));
  expect([...folders].filter((folder) => folder !== 'src' && !PAGE.includes(`\`${folder}\``))).toEqual([]);
});
