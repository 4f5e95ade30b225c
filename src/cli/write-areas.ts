import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { type Area, areasByName, sameArea } from '../areas/area.js';
import { groupBy } from '../base/group-by.js';
import { childOf, type FoundFile, findFiles, onDisk, readBytes } from '../base/node/find-files.js';
import { messageOf } from '../base/problem.js';
import { updatedText } from '../formats/area-files/area-source.js';
import { type AreaFile, isAreaFile, parseAreaFile, readAreaFile } from '../formats/area-files/read-areas.js';
import { encodedLike } from '../formats/edit/encoded-like.js';
import { formatOfFile } from '../formats/parse/parse.js';
import { render } from '../formats/render/render.js';
import type { Context, ContextWith } from './command.js';
import type { Flag } from './flags.js';

const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d) *(?:\.|$)/i;
const LONGEST_STEM_BYTES = 200;

/** A file that is in the folder already: its `content`, or why it has none. */
interface Present extends FoundFile {
  content?: AreaFile;
  fault?: string;
}

export interface WrittenFiles {
  /** Every file that holds one of the areas. */
  files: string[];
  /** Those that had to be written. */
  changed: string[];
}

/**
 * Makes a folder hold `areas`, each once. An area that a file has already is updated there, and the rest of that file
 * stays as it is. `over` may keep parts of the area that the file had.
 */
export async function writeAreas(
  context: Context<{ format: Flag<'json' | 'yaml'>; prefix: Flag<string> }>,
  areas: Area[],
  dir: string,
  over: (area: Area, old: Area | undefined) => Area = (area) => area,
): Promise<WrittenFiles> {
  const { format } = context.flags;
  const folder = { path: resolve(context.io.cwd, dir), label: dir };
  onDisk(folder, (path) => mkdirSync(path, { recursive: true }));
  const present = await Promise.all(findFiles(folder).filter(isAreaFile).map(opened));
  const held = heldIn(present);
  const unreadable = present.filter(({ fault }) => fault);

  const wanted = areasByName(areas);
  const prefix = context.flags.prefix?.normalize('NFC') ?? '';
  const strays = [...held.values()].filter(({ area }) => {
    const now = wanted.get(area.area);
    return now ? !sameArea(now, area) && isAlias(now) : area.area.startsWith(prefix);
  });

  const faults: Error[] = [];
  const targets = areas.map((given) => {
    const name = given.area;
    const old = held.get(name);
    const area = over(given, old?.area);
    // A broken file with the area's name is most likely its own, which must not get a twin.
    const broken = unreadable.find(({ path }) => basename(path, extname(path)) === name);
    const former = old ? undefined : strays.find((stray) => sameArea({ ...stray.area, area: name }, area))?.file;
    const file: Present = old?.file ?? broken ?? newFile(folder, name, format, former);
    const fault = (text: string, cause = ''): number =>
      faults.push(new Error(`${file.label} ${text}. Move it away, or use an empty folder. ${cause}`.trimEnd()));
    if (!old && existsSync(file.path)) fault(`holds something other than the area ${name}`, file.fault);
    if (old && format && format !== file.content?.format) fault(`holds ${name} already, in another format`);
    return { area, file, former, current: old !== undefined && sameArea(old.area, area) };
  });

  const writes: [FoundFile, string | Uint8Array][] = [];
  const outdated = targets.filter(({ current }) => !current);
  for (const group of groupBy(outdated, ({ file }) => file.path).values()) {
    const [{ file, area, former }] = group as [(typeof group)[number]];
    const { content } = file;
    const edited = content && (await updatedText(content, areasByName(group.map(({ area }) => area))));
    if (former && (await standsFor(area, former, file))) writes.push([file, readBytes(former)]);
    else if (edited !== undefined) writes.push([file, encodedLike(readBytes(file), edited)]);
    else if (content && content.areas.length > 1) {
      faults.push(new Error(`${file.label} could not be updated in place. Give ${area.area} a file of its own.`));
    } else {
      if (content) context.terminal.warn(`${file.label} could not be updated in place, and loses any comments.`);
      writes.push([file, await render({ ...area }, formatOfFile(file.path) === 'yaml' ? 'yaml' : 'json')]);
    }
  }
  if (faults.length > 0) throw new AggregateError(faults, 'No file was written.');
  for (const [file, content] of writes) onDisk(file, (path) => writeFileSync(path, content));

  warnOfLeftovers(context, dir, present, new Map(targets.map(({ area, file }) => [area.area, file])));
  return { files: [...new Set(targets.map(({ file }) => file.label))], changed: writes.map(([{ label }]) => label) };
}

function isAlias(area: Area): boolean {
  return typeof area.extend === 'string' && Object.keys(area.config).length === 0;
}

/** An area that was renamed goes beside the file that had it under its former name. */
function newFile(root: FoundFile, name: string, format: string | undefined, former: FoundFile | undefined): FoundFile {
  const folder = former ? { path: dirname(former.path), label: dirname(former.label) } : root;
  return childOf(folder, stemOf(name) + (former && !format ? extname(former.path) : `.${format ?? 'json'}`));
}

/** True if a copy of `former`, with its comments, would hold just this area: it would take its name from the copy's. */
async function standsFor(area: Area, former: FoundFile, copy: FoundFile): Promise<boolean> {
  if (extname(former.path) !== extname(copy.path)) return false;
  const name = basename(copy.path, extname(copy.path));
  const read = await parseAreaFile(readBytes(former), copy.label, () => {}, undefined, name).catch(() => undefined);
  return read?.areas.length === 1 && sameArea(read.areas[0] as Area, area);
}

function opened(file: FoundFile): Promise<Present> {
  return readAreaFile(file, () => {}).then(
    (content) => ({ ...file, content }),
    (error: unknown) => ({ ...file, fault: messageOf(error) }),
  );
}

/** Of two files with one area, the one nearer the top counts. */
function heldIn(files: Present[]): Map<string, { area: Area; file: Present }> {
  const deepestFirst = files.toSorted((a, b) => dirname(b.path).length - dirname(a.path).length);
  return new Map(
    deepestFirst.flatMap((file) => (file.content?.areas ?? []).map((area) => [area.area, { area, file }])),
  );
}

function warnOfLeftovers(
  context: ContextWith<'prefix'>,
  dir: string,
  present: Present[],
  homes: Map<string, FoundFile>,
): void {
  const prefix = context.flags.prefix?.normalize('NFC') ?? '';
  for (const file of present) {
    const names = file.content?.areas.map(({ area }) => area).filter((name) => name.startsWith(prefix));
    const left = names?.filter((name) => homes.get(name) !== file);
    if (left?.length === 0) continue;
    const what = left ? `and still holds ${left.join(', ')}, which applying ${dir} would store` : 'and cannot be read';
    context.terminal.warn(
      `${file.label} was there before ${what}. ${file.fault ?? 'Delete what is no longer wanted.'}`,
    );
  }
}

/** The file names its area inside, so its own name may bend to what disks allow. No area starts with `_`. */
function stemOf(name: string): string {
  if (WINDOWS_DEVICE.test(name)) return `_${name}`;
  if (Buffer.byteLength(name) <= LONGEST_STEM_BYTES) return name;
  return `_${[...name].slice(0, 40).join('')}-${createHash('sha256').update(name).digest('hex').slice(0, 16)}`;
}
