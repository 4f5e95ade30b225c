import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import pMap from 'p-map';
import { type Area, areasByName, sameArea } from '../areas/area.js';
import { groupBy } from '../base/group-by.js';
import { childOf, type FoundFile, findFiles, onDisk } from '../base/node/find-files.js';
import { messageOf } from '../base/problem.js';
import { contentFor, type Present, type Target } from '../formats/area-files/file-content.js';
import { isAreaFile, readAreaFile } from '../formats/area-files/read-areas.js';
import type { Context, ContextWith } from './command.js';
import type { Flag } from './flags.js';

const AT_ONCE = 5;
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d) *(?:\.|$)/i;
const LONGEST_STEM_BYTES = 200;

export interface WrittenFiles {
  /** Every file that holds one of the areas. */
  files: string[];
  /** Those that had to be written. */
  changed: string[];
  /** Those that were left with no area. Absent if there are none. */
  deleted?: string[];
}

export interface Writing {
  /** May keep parts of the area that a file had. */
  over?(area: Area, old: Area | undefined): Area;
  /** Asked of each other area that the files hold. If so, it is taken out of them. */
  isGone?(area: Area): Promise<boolean>;
  /** Asked of each that is gone. Its file, with the comments, then becomes that area's. */
  renamedTo?(name: string): Promise<string | undefined>;
  /** The files' other areas are not left over. A new file has the format that most of them have. */
  isPartial?: true;
}

/**
 * Makes a folder hold `areas`, each once. An area that a file has already is updated there, and the rest of that file
 * stays as it is.
 */
export async function writeAreas(
  context: Context<{ format: Flag<'json' | 'yaml'>; prefix: Flag<string> }>,
  areas: Area[],
  dir: string,
  { over = (area) => area, isGone, renamedTo, isPartial }: Writing,
): Promise<WrittenFiles> {
  const { format } = context.flags;
  const folder = { path: resolve(context.io.cwd, dir), label: dir };
  onDisk(folder, (path) => mkdirSync(path, { recursive: true }));
  const present = await Promise.all(findFiles(folder).filter(isAreaFile).map(opened));
  const held = heldIn(present);
  const unreadable = present.filter(({ fault }) => fault);
  const mostlyYaml = present.filter(({ content }) => content?.format === 'yaml').length > present.length / 2;
  const usual = isPartial && mostlyYaml ? 'yaml' : 'json';

  const wanted = areasByName(areas);
  const prefix = context.flags.prefix?.normalize('NFC') ?? '';
  const others = [...held.values()]
    .map(({ area }) => area)
    .filter(({ area }) => !wanted.has(area) && area.startsWith(prefix));
  const ask = async (area: Area): Promise<string[]> => ((await isGone?.(area)) ? [area.area] : []);
  const gone = new Set((await pMap(others, ask, { concurrency: AT_ONCE })).flat());
  const renamed = new Map(
    await pMap(gone, async (name) => [await renamedTo?.(name), held.get(name)] as const, { concurrency: AT_ONCE }),
  );
  const strays = [...held.values()].filter(({ area }) => {
    const now = wanted.get(area.area);
    if (now) return !sameArea(now, area) && isAlias(now);
    return isPartial ? gone.has(area.area) : area.area.startsWith(prefix);
  });

  const faults: Error[] = [];
  const targets = areas.map((given): Target & { area: Area; current: boolean } => {
    const name = given.area;
    const old = held.get(name);
    const area = over(given, old?.area);
    // A broken file with the area's name is most likely its own, which must not get a twin.
    const broken = unreadable.find(({ path }) => basename(path, extname(path)) === name);
    const former = old
      ? undefined
      : (renamed.get(name) ?? strays.find((stray) => sameArea({ ...stray.area, area: name }, area)))?.file;
    const extension = format || !former ? `.${format ?? usual}` : extname(former.path);
    const named = (suffix: string): FoundFile =>
      childOf(former ? folderOf(former) : folder, stemOf(name) + suffix + extension);
    // A pipeline has nobody to move another file out of the way.
    const file: Present = old?.file ?? broken ?? named(isPartial && existsSync(named('').path) ? '.area' : '');
    const fault = (text: string, cause = ''): number =>
      faults.push(new Error(`${file.label} ${text}. Move it away, or use an empty folder. ${cause}`.trimEnd()));
    if (!old && existsSync(file.path)) fault(`holds something other than the area ${name}`, file.fault);
    if (old && format && format !== file.content?.format) fault(`holds ${name} already, in another format`);
    return { name, area, file, former, current: old !== undefined && sameArea(old.area, area) };
  });
  const removals = [...held].flatMap(([name, { file }]) => (gone.has(name) ? [{ name, file }] : []));

  const writes: [FoundFile, string | Uint8Array | undefined][] = [];
  const outdated: Target[] = [...targets.filter(({ current }) => !current), ...removals];
  for (const group of groupBy(outdated, ({ file }) => file.path).values()) {
    await contentFor(group, context.terminal.warn).then(
      (content) => writes.push([(group[0] as Target).file, content]),
      (error: Error) => faults.push(error),
    );
  }
  if (faults.length > 0) throw new AggregateError(faults, 'No file was written.');
  // A renamed area's new file is there before its old one goes.
  for (const [file, content] of writes) if (content !== undefined) onDisk(file, (path) => writeFileSync(path, content));
  for (const [file, content] of writes) if (content === undefined) onDisk(file, (path) => rmSync(path));

  const homes = new Map([...targets, ...removals].map(({ name, file }) => [name, file]));
  if (!isPartial) warnOfLeftovers(context, dir, present, homes);
  const labels = (exist: boolean): string[] =>
    writes.flatMap(([{ label }, content]) => ((content !== undefined) === exist ? label : []));
  const [changed, deleted] = [labels(true), labels(false)];
  return {
    files: [...new Set(targets.map(({ file }) => file.label))],
    changed,
    ...(deleted.length > 0 && { deleted }),
  };
}

function isAlias(area: Area): boolean {
  return typeof area.extend === 'string' && Object.keys(area.config).length === 0;
}

/** An area that was renamed goes beside the file that had it under its former name. */
function folderOf({ path, label }: FoundFile): FoundFile {
  return { path: dirname(path), label: dirname(label) };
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
