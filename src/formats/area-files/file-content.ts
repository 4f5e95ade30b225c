/** What an area file has to hold, once some of its areas are changed, added or taken out. */
import { basename, extname } from 'node:path';
import { type Area, sameArea } from '../../areas/area.js';
import { type FoundFile, readBytes } from '../../base/node/find-files.js';
import { encodedLike } from '../edit/encoded-like.js';
import { formatOfFile } from '../parse/parse.js';
import { render } from '../render/render.js';
import { updatedText } from './area-source.js';
import { type AreaFile, parseAreaFile } from './read-areas.js';

/** A file that may be in the folder already: its `content`, or why it has none. */
export interface Present extends FoundFile {
  content?: AreaFile;
  fault?: string;
}

export interface Target {
  name: string;
  /** Absent to take it out. */
  area?: Area;
  file: Present;
  /** The file that has the area under its former name. */
  former?: Present | undefined;
}

/** `targets` are all for one file. Gives nothing if that would be left with no area. */
export async function contentFor(
  targets: Target[],
  warn: (text: string) => void,
): Promise<string | Uint8Array | undefined> {
  const [{ name, area, file, former }] = targets as [Target];
  const { content } = file;
  if (targets.filter((target) => !target.area).length === content?.areas.length) return undefined;
  const copy = area && former && (await copyFor(area, former, file));
  if (copy) return copy;
  const edited = content && (await updatedText(content, new Map(targets.map(({ name, area }) => [name, area]))));
  if (edited !== undefined) return encodedLike(readBytes(file), edited);
  if (!area) throw new Error(`${file.label} could not be updated in place. Take ${name} out of it by hand.`);
  if (content && content.areas.length > 1) {
    throw new Error(`${file.label} could not be updated in place. Give ${name} a file of its own.`);
  }
  if (content) warn(`${file.label} could not be updated in place, and loses any comments.`);
  return render({ ...area }, formatOfFile(file.path) === 'yaml' ? 'yaml' : 'json');
}

/** A copy of `former`, with its comments, if that can hold just this area: by the copy's name, or with `area` changed. */
async function copyFor(area: Area, former: Present, copy: FoundFile): Promise<string | Uint8Array | undefined> {
  const [old, another] = former.content?.areas ?? [];
  if (!former.content || !old || another || extname(former.path) !== extname(copy.path)) return undefined;
  const name = basename(copy.path, extname(copy.path));
  for (const wanted of [{ ...area, area: old.area }, area]) {
    const text = await updatedText(former.content, new Map([[old.area, wanted]]));
    const bytes = encodedLike(readBytes(former), text ?? '');
    const read = await parseAreaFile(Buffer.from(bytes), copy.label, () => {}, undefined, name).catch(() => undefined);
    if (read?.areas.length === 1 && sameArea(read.areas[0] as Area, area)) return bytes;
  }
  return undefined;
}
